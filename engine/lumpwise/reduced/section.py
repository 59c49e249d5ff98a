"""Rewriting the original's expressions in the macro-variables, keeping names where they survive."""

from collections.abc import Iterable
from graphlib import TopologicalSorter

from lumpwise.reduced.basis import Basis
from lumpwise.reduced.tidy import numeric_value, tidy_node
from lumpwise.reduction import MacroVariable
from lumpwise.system import System
from lumpwise.usage import reachable_names
from lumpwise_dsl.expressions import ZERO, Expr, fold, name, substitute, walk
from lumpwise_dsl.functions import BUILTINS
from lumpwise_dsl.inlining import Inliner, callable_functions, formulas


class SingularError(Exception):
    """A part that should have cancelled is undefined, or means something else, with the other states at zero."""


class Section:
    """`formulas` holds the rewritten definitions, formulas and sizes that still mean what they meant."""

    def __init__(self, system: System, basis: Basis) -> None:
        self._system = system
        model = system.model
        self._macros = {
            variable: MacroVariable(variable, form, ZERO).definition
            for variable, form in basis.forms.items()
            if variable not in basis.untouched
        }
        self._pulled: dict[Expr, Expr] = {}
        # None marks what is singular.
        self._done: dict[Expr, Expr | None] = {
            name(state): basis.section.get(state, ZERO)
            for state in system.states
            if state not in basis.untouched
        }
        self._functions = callable_functions(model)
        named = formulas(model)
        meanings = {
            key: value
            for key, value in system.normalize.meanings.items()
            if key not in system.normalize.bound
        }
        replaced = {node.text for node in self._done} | (meanings.keys() - named.keys())
        # A function that mentions a replaced name is written out: its body is not ours to change.
        opened = {
            f.name: f
            for f in model.functions
            if (reachable_names(model, [f.body]) - set(f.arguments)) & (replaced | named.keys())
        }
        self._open = Inliner({}, opened) if opened else None
        self._inline = Inliner({}, self._functions)
        self.formulas: dict[str, Expr] = {}
        compartments = {compartment.name for compartment in model.compartments}
        parameters = {parameter.name for parameter in model.parameters}
        for key in self._in_order(meanings):
            value = self._rewrite(meanings[key])
            is_alias = key in parameters and meanings[key].kind == "name" and bool(self._macros)
            if key in self._macros:
                self._done[name(key)] = name(key)
            elif value is None or key not in named or is_alias or not self._survives(meanings[key], value):
                self._done[name(key)] = value
            elif (
                key in compartments or value is meanings[key] or (value.args and numeric_value(value) is None)
            ):
                is_value = key in parameters and model.parameter_mode == "values" and not _names(value)
                if is_value:
                    self._done[name(key)] = value
                else:
                    self.formulas[key] = value
            else:
                self._done[name(key)] = value

    def __call__(self, expr: Expr) -> Expr:
        """Raises SingularError."""
        result = self._rewrite(expr)
        if result is None:
            raise SingularError
        return result

    def plainly(self, expr: Expr) -> Expr:
        """For an expression in states and free parameters that is known to have nothing singular."""

        def combine(node: Expr, args: list[Expr]) -> Expr:
            return tidy_node(node, args) if args else self._done.get(node) or node

        return fold(expr, combine)

    def is_zero(self, constant: Expr) -> bool:
        return constant is ZERO or (numeric_value(constant) is None and not self._system.normalize(constant))

    def _rewrite(self, expr: Expr) -> Expr | None:
        return fold(expr if self._open is None else self._open(expr), self._combine, self._done)

    def _combine(self, node: Expr, given: list[Expr | None]) -> Expr | None:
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
            written_out = fold(self._inline(node), self._combine, self._done)
            return written_out if written_out is None or written_out is ZERO else result
        exponent = numeric_value(args[1]) if node.kind == "power" else 0
        is_opaque = node.kind == "call" or exponent is None or exponent.denominator != 1
        return result if not is_opaque or self._survives(node, result) else None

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
            pulled_back = normalize(substitute(after, self._macros, self._pulled))
            return normalize.canonical.equal(normalize(before), pulled_back)
        except ZeroDivisionError:
            return False

    def _in_order(self, meanings: dict[str, Expr]) -> Iterable[str]:
        uses = {key: _names(self._inline(value)) & meanings.keys() for key, value in meanings.items()}
        return TopologicalSorter({key: sorted(needed) for key, needed in uses.items()}).static_order()


def _names(expr: Expr) -> set[str]:
    return {node.text for node in walk([expr]) if node.kind == "name"}
