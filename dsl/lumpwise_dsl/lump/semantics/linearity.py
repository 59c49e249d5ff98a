"""Observables that are surely not linear in the species.

A linear form `f` has `f(0) = 0` and `f(a) + f(b) = 2*f((a + b)/2)`, and ignores time. Exact values that break
one of these rules settle the matter. Where none is found, the engine has the last word.
"""

import random
from collections.abc import Iterator, Mapping

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Diagnostic, ModelError
from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.expr.exact import bit_size, exact_node
from lumpwise_dsl.expr.graph import TIME, Expr, Rational
from lumpwise_dsl.expr.printer import format_expression
from lumpwise_dsl.expr.walks import fold, walk
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.dependencies import Dependencies, named_values
from lumpwise_dsl.model.inliner import Inliner, callable_functions

_LINEAR = "an observable is a sum of species with constant coefficients, like `A + 2*B/K`"
_TERM_SHOWN = 60
# This runs on every keystroke. What is larger is left to the engine.
_MOST_NODES = 5_000
_MOST_INNER_CALLS = 12


def find_nonlinear_observables(model: Model) -> Iterator[Diagnostic]:
    """The model has no cycles. An observable that reaches an unknown name is left alone."""
    species = {one.name for one in model.species}
    doubtful = [
        (index, observable.value)
        for index, observable in enumerate(model.observables)
        if not all(_is_plain(term, species) for term in _terms(observable.value))
    ]
    if not doubtful:
        return
    inline = _inliner(model, [value for _, value in doubtful])
    if inline is None:
        return
    # A fixed species may be a coefficient, or be observed itself.
    fixed = {one.name for one in model.species if one.fixed} - {ode.species for ode in model.odes}
    declared = model.declared_names()
    lets = {definition.name for definition in model.definitions}
    work = 0
    for index, value in doubtful:
        try:
            form = inline(value)
            nodes = list(walk([form]))
            work += len(nodes)
            if work > _MOST_NODES:
                return
            if not all(_is_known(node, declared) for node in nodes):
                continue
            # A `let` that is observed by its name may have a constant part, as `total - E` has.
            is_let = value.kind == "name" and value.text in lets
            reason = _reason(form, species, fixed, is_let or model.parameter_mode == "states")
        except ZeroDivisionError:
            continue
        except ModelError:
            return
        if reason:
            message = f"this observable is not linear in the species: {reason}"
            yield Diagnostic("nonlinear-observable", message, hint=_LINEAR, subject=("observable", index))


def _is_plain(term: Expr, species: set[str]) -> bool:
    """Whether it is a species, or a number times one."""
    *factors, last = term.args if term.kind == "product" else (term,)
    return last.kind == "name" and last.text in species and all(f.kind == "number" for f in factors)


def _inliner(model: Model, roots: list[Expr]) -> Inliner | None:
    """Puts in the declared values too: what fails for them fails in every parameter mode."""
    values = named_values(model)
    reached = Dependencies(values, model.functions).reached(roots)
    needed = {each.text: values[each.text] for each in reached if each.kind == "name" and each.text in values}
    called = {each.text for each in reached if each.kind == "call"}
    inner = (node for f in model.functions if f.name in called for node in walk([f.body]))
    inner_calls = sum(node.kind == "call" and node.text not in BUILTINS for node in inner)
    if len(needed) > _MOST_NODES or inner_calls > _MOST_INNER_CALLS:
        return None
    return Inliner(needed, callable_functions(model))


def _is_known(node: Expr, declared: set[str]) -> bool:
    return node.text in declared if node.kind == "name" else node.kind != "call" or node.text in BUILTINS


def _terms(expr: Expr) -> tuple[Expr, ...]:
    return expr.args if expr.kind == "sum" else (expr,)


def _reason(form: Expr, species: set[str], fixed: set[str], allows_constant: bool) -> str:
    chance = random.Random(0)
    leaves = [node for node in walk([form]) if node.kind in ("name", "time")]
    base = {leaf: chance.randint(2, 200) for leaf in leaves}
    free = [leaf for leaf in leaves if leaf.text in species and leaf.text not in fixed]
    # One step leads to negative values, where `abs` and `max` show their corners.
    step = {leaf: base[leaf] + chance.randint(1, 200) for leaf in free}
    opaque: dict[tuple[object, ...], int] = {}

    def values_at(point: Mapping[Expr, int]) -> dict[Expr, Rational]:
        known: dict[Expr, Rational] = {**base, **point}
        fold(form, lambda node, args: _evaluate(node, args, opaque, chance), known)
        return known

    middle = values_at({})
    if TIME in base and values_at({TIME: base[TIME] + 201})[form] != middle[form]:
        return "it depends on `time`"
    low, high = (values_at({leaf: base[leaf] + sign * step[leaf] for leaf in free}) for sign in (-1, 1))
    bent = [part for part in (*_terms(form), form) if low[part] + high[part] != 2 * middle[part]]
    if form in bent:
        shown = _shown(bent[0])
        return f"it holds `{shown}`" if shown else "it holds a product, a quotient or a function of species"
    if not allows_constant and values_at({leaf: 0 for leaf in leaves if leaf.text in species})[form]:
        return "it has a constant term"
    return ""


def _shown(term: Expr) -> str:
    size = fold(term, lambda node, sizes: len(node.text) + 1 + sum(sizes))
    return format_expression(term) if size <= _TERM_SHOWN else ""


def _evaluate(
    node: Expr, args: list[Rational], opaque: dict[tuple[object, ...], int], chance: random.Random
) -> Rational:
    value = exact_node(node, args)
    if value is None:
        # As in the engine, a function such as `exp` stands for any function.
        return opaque.setdefault((node.text, *args), chance.randint(2, 10**6))
    limits.check_bits(bit_size(value))
    return value
