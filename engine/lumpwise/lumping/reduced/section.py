"""Rewriting the original's expressions in the macro-variables, keeping names where they survive."""

from functools import cached_property
from graphlib import TopologicalSorter

from lumpwise.lumping.reduced.basis import Basis
from lumpwise.lumping.reduced.factors import Writer
from lumpwise.lumping.reduced.tidy import numeric_value, tidy_node
from lumpwise.lumping.reduction import linear_combination
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.algebra.terms import Terms
from lumpwise.proof.linear_forms import linear_form
from lumpwise.proof.system import System
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.expr.graph import TIME, ZERO, Expr, call, name, names_in, substitute
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.limits import CANCELLING_SECONDS
from lumpwise_dsl.model.dependencies import Dependencies
from lumpwise_dsl.model.inliner import Inliner, callable_functions, formulas
from lumpwise_dsl.model.table import rates_of
from lumpwise_dsl.model.traversal import formulas_outside

_LONG_DEFINITION = 20


class SingularError(Exception):
    """A part that should have cancelled is undefined, or means something else, with the other states at zero."""


class Section:
    """`formulas` holds the rewritten definitions, formulas and sizes that still mean what they meant."""

    def __init__(self, system: System, basis: Basis) -> None:
        self._system, self._basis = system, basis
        model, normalize = system.model, system.normalize
        self._functions = {function.name: function for function in model.functions}
        self._inline = Inliner({}, callable_functions(model))
        self._replaced = {
            state: basis.section.get(state, ZERO) for state in system.states if state not in basis.untouched
        }
        # None marks what is singular.
        self._done: dict[Expr, Expr | None] = {}
        self._pulled_back: dict[Expr, Expr] = {}
        self._parameters = {parameter.name for parameter in model.parameters}
        self._observed = {o.value.text for o in model.observables if o.value.kind == "name"}
        self._named = formulas(model).keys()
        self._compartments = {compartment.name for compartment in model.compartments}
        self.formulas: dict[str, Expr] = {}
        expansions = {key: value for key, value in normalize.expansions.items() if key not in normalize.bound}
        for key in _idle_definitions(system):
            expansions.pop(key, None)
        uses = {
            key: sorted(expansions.keys() & names_in(self._inline(value)))
            for key, value in expansions.items()
        }
        for key in TopologicalSorter(uses).static_order():
            if key in basis.forms:
                continue  # A definition that has become a macro-variable.
            value = self._rewrite(expansions[key])
            if value is not None and self._keeps_name(key, expansions[key], value):
                self.formulas[key] = value
            else:
                self._done[name(key)] = value

    def __call__(self, expr: Expr) -> Expr:
        """Raises SingularError."""
        result = self._done.get(expr) or self._rewrite(expr)
        if result is None:
            raise SingularError
        return result

    def is_regular(self, expr: Expr) -> bool:
        return (self._done.get(expr) or self._rewrite(expr)) is not None

    def cancelled(self, terms: Terms) -> Expr:
        """In lowest terms, a function of the macro-variables holds nothing that could be singular."""
        try:
            return self._plainly(Writer(self._system.algebra, Budget(CANCELLING_SECONDS)).lowest_terms(terms))
        except OutOfBudgetError:
            message = f"cancelling the terms of a reduced equation is beyond the limit of {CANCELLING_SECONDS} seconds"
            raise model_error("limit", message) from None

    def _plainly(self, expr: Expr) -> Expr:
        """For an expression in states and free parameters that is known to have nothing singular."""

        def combine(node: Expr, args: list[Expr]) -> Expr:
            return tidy_node(node, args) if args else self._rewrite(node) or node

        return fold(expr, combine)

    def is_zero(self, constant: Expr) -> bool:
        return constant is ZERO or (numeric_value(constant) is None and not self._system.normalize(constant))

    def _keeps_name(self, key: str, before: Expr, after: Expr) -> bool:
        if key not in self._named or not self._survives(before, after):
            return False
        if key in self._observed and not linear_form(self._system, self._system.normalize(before)):
            return True  # Only by its name can a definition with a constant part be observed.
        if key in self._parameters:
            # With one name for each constant, the terms of merged species come together.
            is_alias = before.kind == "name" and len(self._basis.untouched) < len(self._basis.forms)
            return not is_alias and bool(names_in(self._inline(after)))
        return (
            key in self._compartments
            or after is before
            or (bool(after.args) and numeric_value(after) is None)
        )

    def _rewrite(self, expr: Expr) -> Expr | None:
        return fold(expr, self._combine, self._done)

    def _combine(self, node: Expr, given: list[Expr | None]) -> Expr | None:
        if node.kind == "name":
            return self._replaced.get(node.text, node)
        if node.kind == "call" and node.text in self._functions and self._body_changes(node):
            return self._rewrite(self._inline(node))
        args = [arg for arg in given if arg is not None]
        if len(args) < len(given):
            return self._taken_branch(node, given)
        if tuple(args) == node.args:
            return node
        try:
            result = tidy_node(node, args)
        except ZeroDivisionError:
            return None
        if node.kind == "call" and node.text not in BUILTINS:
            written_out = self._rewrite(self._inline(node))
            return written_out if written_out is None or written_out is ZERO else result
        # A denominator or an opaque call that means something else now could be singular where it was not.
        exponent = numeric_value(args[1]) if node.kind == "power" else 0
        is_polynomial = exponent is not None and exponent.denominator == 1 and exponent >= 0
        if node.kind in ("call", "reciprocal") or not is_polynomial:
            return result if self._survives(node, result) else None
        return result

    def _body_changes(self, node: Expr) -> bool:
        """Whether the function mentions a name of the model that is replaced. If so, it is written out."""
        mentioned = map(name, names_in(self._inline(call(node.text, [TIME] * len(node.args)))))
        return any(self._rewrite(other) is not other for other in mentioned)

    def _taken_branch(self, node: Expr, given: list[Expr | None]) -> Expr | None:
        """With values for the parameters, `piecewise(a/k, k > 0, b)` is `b` though `a/0` is singular."""
        if node.kind == "call" and node.text == "piecewise":
            for value, condition in zip(given[::2], given[1::2], strict=False):
                truth = None if condition is None else numeric_value(condition)
                if truth != 0:
                    return None if truth is None else value
            return given[-1] if len(given) % 2 else None
        return None

    def _survives(self, before: Expr, after: Expr) -> bool:
        if before is after:
            return True
        normalize = self._system.normalize
        try:
            pulled_back = normalize(substitute(after, self._macros, self._pulled_back))
            return normalize.canonical.equal(normalize(before), pulled_back)
        except ZeroDivisionError:
            return False

    @cached_property
    def _macros(self) -> dict[str, Expr]:
        forms = self._basis.forms.items()
        return {key: linear_combination(form) for key, form in forms if key not in self._basis.untouched}


def _idle_definitions(system: System) -> set[str]:
    """The long ones that no other part uses, such as sums to plot. They would be rewritten only to be dropped."""
    model = system.model
    values = {definition.name: definition.value for definition in model.definitions}
    idle = {key for key, value in values.items() if len(value.args) > _LONG_DEFINITION}
    idle -= {observable.value.text for observable in model.observables}
    if not idle:
        return idle
    roots = rates_of(model.reactions)
    roots |= {*system.symbolic_counts, *formulas_outside(model, ("reactions", "definitions"))}
    roots |= {value for key, value in values.items() if key not in idle}
    return idle.difference(each.text for each in Dependencies(values, model.functions).reached(roots))
