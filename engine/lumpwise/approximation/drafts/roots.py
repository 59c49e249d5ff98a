"""Solving one equation for one name, without multiplying out what does not depend on it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from lumpwise.approximation.drafts.consequences import at_zero
from lumpwise_dsl.expr.graph import (
    ONE,
    ZERO,
    Expr,
    add,
    call,
    multiply,
    name,
    number,
    rebuild,
    reciprocal,
    substitute,
)
from lumpwise_dsl.expr.walks import fold, walk
from lumpwise_dsl.model import Function

# Coefficients, from the constant one up.
Polynomial = tuple[Expr, ...]


class UnsolvableError(Exception):
    """The equation has no solution of the kind that was asked for."""


class _Ratio(NamedTuple):
    above: Polynomial
    below: Counter[Polynomial]


def opened(expr: Expr, unknown: str, functions: Mapping[str, Function]) -> Expr:
    """`expr` with the calls written out whose arguments depend on the unknown."""

    def visit(node: Expr, args: list[tuple[Expr, bool]]) -> tuple[Expr, bool]:
        if not any(depends for _, depends in args):
            return node, node is name(unknown)
        values = [value for value, _ in args]
        if node.kind == "call" and (function := functions.get(node.text)):
            body = substitute(function.body, dict(zip(function.arguments, values, strict=True)))
            return opened(body, unknown, functions), True
        return rebuild(node, values), True

    return fold(expr, visit)[0]


def exact_root(net: Expr, unknown: str) -> Expr:
    """Where `net` falls through zero. Its numerator must be linear or quadratic. Raises UnsolvableError."""
    match quotient(net, unknown)[0]:
        case (constant, slope):
            return _divided(constant, minus(slope))
        case (constant, slope, bend) if constant is ZERO:
            return call("max", [ZERO, _divided(slope, minus(bend))])
        case (constant, slope, bend) if slope is ZERO:
            return call("sqrt", [_divided(constant, minus(bend))])
        case (constant, slope, bend):
            # Unlike the textbook's form, this one holds where `bend` is zero.
            two, loss = number(2), minus(slope)
            return two * constant / (loss + call("sqrt", [loss**two - number(4) * bend * constant]))
    raise UnsolvableError


def improved_root(net: Expr, unknown: str, guess: Expr) -> Expr:
    """Production over the rate constant of loss, both taken at the `guess`. Raises UnsolvableError."""
    dependent, at_guess = _dependent(net, unknown), dict[Expr, Expr]()

    def guessed(node: Expr) -> Expr:
        return at_zero(node, {unknown}, {}) if guess is ZERO else substitute(node, {unknown: guess}, at_guess)

    lines: dict[Expr, tuple[Expr, Expr]] = {name(unknown): (ZERO, ONE)}
    try:
        for node in (node for node in walk([net]) if node in dependent and node.args):
            parts = [lines.get(arg) or (arg, ZERO) for arg in node.args]
            sloped = [index for index, (_, slope) in enumerate(parts) if slope is not ZERO]
            if node.kind in ("sum", "negative"):
                lines[node] = rebuild(node, [a for a, _ in parts]), rebuild(node, [b for _, b in parts])
            elif node.kind == "product" and sloped:
                kept = min(sloped, key=lambda index: parts[index][0] is not ZERO)
                rest = [guessed(arg) for index, arg in enumerate(node.args) if index != kept]
                lines[node] = _product([parts[kept][0], *rest]), _product([parts[kept][1], *rest])
            elif node.kind == "power" and node.args[0] is name(unknown) and guess is not ZERO:
                lines[node] = ZERO, guessed(node) / guess
            else:
                lines[node] = guessed(node), ZERO
    except ZeroDivisionError:
        raise UnsolvableError from None
    constant, slope = lines.get(net, (net, ZERO))
    return _divided(constant, minus(slope))


def quotient(expr: Expr, unknown: str) -> tuple[Polynomial, list[Polynomial]]:
    """The numerator, of degree 2 at most, and the factors of the denominator. Raises UnsolvableError."""
    dependent = _dependent(expr, unknown)
    ratios = {name(unknown): _Ratio((ZERO, ONE), Counter())}

    def ratio(node: Expr) -> _Ratio:
        return ratios.get(node) or _Ratio((node,), Counter())

    for node in (node for node in walk([expr]) if node in dependent and node.args):
        ratios[node] = _combined(node, [ratio(arg) for arg in node.args])
    return ratio(expr).above, list(ratio(expr).below.elements())


def minus(expr: Expr) -> Expr:
    return add(-term for term in expr.args) if expr.kind == "sum" else -expr


def _dependent(expr: Expr, unknown: str) -> set[Expr]:
    found = {name(unknown)}
    for node in walk([expr]):
        if not found.isdisjoint(node.args):
            found.add(node)
    return found


def _combined(node: Expr, args: Sequence[_Ratio]) -> _Ratio:
    below: Counter[Polynomial] = Counter()
    match node.kind:
        case "negative":
            return _Ratio(tuple(map(minus, args[0].above)), args[0].below)
        case "reciprocal":
            return _cancelled([*args[0].below.elements()], Counter([args[0].above]))
        case "product":
            return _cancelled([arg.above for arg in args], sum((arg.below for arg in args), below))
        case "power" if node.args[1].kind == "number" and node.args[1].value == 2:
            return _cancelled([args[0].above] * 2, args[0].below + args[0].below)
        case "sum":
            for arg in args:
                below |= arg.below
            terms = [_multiplied([arg.above, *(below - arg.below).elements()]) for arg in args]
            return _Ratio(_trimmed([add(column) for column in zip_longest(*terms, fillvalue=ZERO)]), below)
    raise UnsolvableError


def _cancelled(above: list[Polynomial], below: Counter[Polynomial]) -> _Ratio:
    shared = Counter(above) & below
    return _Ratio(_multiplied([*(Counter(above) - shared).elements()]), below - shared)


def _multiplied(factors: Sequence[Polynomial]) -> Polynomial:
    if sum(len(factor) - 1 for factor in factors) > 2:
        raise UnsolvableError
    result: Polynomial = (ONE,)
    for factor in factors:
        terms: list[list[Expr]] = [[] for _ in range(len(result) + len(factor) - 1)]
        for i, left in enumerate(result):
            for j, right in enumerate(factor):
                terms[i + j].append(_product([left, right]))
        result = _trimmed([add(parts) for parts in terms])
    return result


def _trimmed(coefficients: list[Expr]) -> Polynomial:
    while len(coefficients) > 1 and coefficients[-1] is ZERO:
        coefficients.pop()
    return tuple(coefficients)


def _product(factors: Sequence[Expr]) -> Expr:
    return ZERO if ZERO in factors else multiply(factors)


def _divided(above: Expr, below: Expr) -> Expr:
    if below is ZERO:
        raise UnsolvableError
    return _product([above, reciprocal(below)])
