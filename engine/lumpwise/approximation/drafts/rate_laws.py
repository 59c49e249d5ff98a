"""Writing a solved formula, and a rate that uses it, in their familiar forms."""

from collections.abc import Mapping
from contextlib import suppress

from lumpwise.approximation.drafts import Draft
from lumpwise.approximation.drafts.roots import UnsolvableError, quotient
from lumpwise.lumping.reduced.factors import Writer
from lumpwise.lumping.reduced.tidy import tidy_node
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Algebra
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import ZERO, Expr, add, call, multiply, name, names_in, written_size
from lumpwise_dsl.expr.rate_laws import factors_of
from lumpwise_dsl.expr.walks import fold, walk
from lumpwise_dsl.model.inliner import Inliner

_CANCELLED_SIZE = 400
_LAW_SIZE = 40


def simplified(formula: Expr) -> Expr:
    """Tidy, and in lowest terms where that is shorter."""
    try:
        tidy = fold(formula, _tidied)
        lowest = _lowest_terms(tidy)
    except ZeroDivisionError:
        return formula
    return (
        lowest
        if len(list(walk([lowest]))) < len(list(walk([tidy]))) or written_size(lowest) < written_size(tidy)
        else tidy
    )


def as_michaelis_menten(rate: Expr, draft: Draft, solved: Mapping[str, Expr]) -> Expr:
    """The rate as `mm(S, Vmax, Km)` with a constant `Km`, if species at quasi-steady state make it that."""
    if draft.balances.keys().isdisjoint(draft.memo.names(rate)):
        return rate
    volumes = {compartment.name for compartment in draft.frame.compartments}
    outside = [factor for factor in factors_of(rate) if factor.kind == "name" and factor.text in volumes]
    inside = multiply(factor for factor in factors_of(rate) if factor not in outside)
    # A pool stays a name unless it is solved for together with the balances.
    opened = {
        k: value
        for k, value in solved.items()
        if k in draft.balances or draft.balances.keys() & draft.pools.get(k, {}).keys()
    }
    with suppress(ModelError, ZeroDivisionError):
        whole = _lowest_terms(Inliner(opened, {})(inside))
        if written_size(whole) > _LAW_SIZE:
            return rate
        varying = {*draft.states, *draft.lets, *solved}
        for substrate in (key for key in names_in(whole) if key in varying):
            with suppress(UnsolvableError):
                above, below = quotient(whole, substrate)
                below = [factor for factor in below if len(factor) > 1]
                if len(above) == 2 and above[0] is ZERO and len(below) == 1 and len(below[0]) == 2:
                    half = _lowest_terms(below[0][0] / below[0][1])
                    if varying.isdisjoint(names_in(half)):
                        symbol = name(substrate)
                        maximum = _lowest_terms(whole * (half + symbol) / symbol)
                        return multiply(
                            [
                                *outside,
                                call("mm", [symbol, _in_order(maximum, draft), _in_order(half, draft)]),
                            ]
                        )
    return rate


def _tidied(node: Expr, args: list[Expr]) -> Expr:
    if not args:
        return node
    tidy = tidy_node(node, args)
    if tidy.kind == "sum" and all(term.kind == "negative" for term in tidy.args):
        return -add(term.args[0] for term in tidy.args)
    return tidy


def _lowest_terms(expr: Expr) -> Expr:
    if written_size(expr) > _CANCELLED_SIZE:
        return expr
    algebra = Algebra([])
    try:
        return Writer(algebra, Budget(None, words=20_000)).lowest_terms(
            Normalizer(Canonical(algebra), {}, {}, {})(expr)
        )
    except (OutOfBudgetError, ModelError):
        return expr


def _in_order(expr: Expr, draft: Draft) -> Expr:
    """Parameters in the order of their declaration, and before all else."""
    places = {parameter.name: place for place, parameter in enumerate(draft.frame.parameters)}

    def place(node: Expr) -> tuple[bool, bool, int]:
        first = min((places.get(key, len(places)) for key in names_in(node)), default=-1)
        return node.kind in ("negative", "reciprocal"), bool(node.args) and node.kind == "sum", first

    return fold(
        expr,
        lambda node, args: (
            tidy_node(node, sorted(args, key=place) if node.kind in ("sum", "product") else args)
            if args
            else node
        ),
    )
