"""Simplification that keeps the look of an expression: its order, its names and its numbers' spelling."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from lumpwise.lumping.reduced.factors import Writer, scaled_product
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Algebra
from lumpwise_dsl.expr.exact import exact_call, exact_power
from lumpwise_dsl.expr.graph import ZERO, Expr, Rational, add, multiply, number, power, rebuild, written_size

# A number times bases to integer powers.
Parts = tuple[Rational, dict[Expr, int]]

_CANCELLED_SIZE = 400


def tidy_node(node: Expr, args: Sequence[Expr]) -> Expr:
    """`node` with new arguments, each already tidy. Raises ZeroDivisionError."""
    if node.kind == "sum":
        return tidy_sum(args)
    result = rebuild(node, args)
    if node.kind == "call":
        numbers = [value for value in map(numeric_value, args) if value is not None]
        value = exact_call(node.text, numbers) if len(numbers) == len(args) else None
        return result if value is None else number(value)
    # A power whose exponent has become 1 is its base, which is tidy already.
    return result if node.kind == "power" and result.kind != "power" else tidy_product([result])


def tidy_product(factors: Iterable[Expr]) -> Expr:
    """Multiplies the numbers and cancels equal factors. Raises ZeroDivisionError."""
    whole = multiply(factors)
    if not whole.args:
        return whole
    parts, count = _parts(whole)
    is_tidy = count == len(parts[1]) + (abs(parts[0]) != 1) and parts[0] and not _starts_below(whole)
    return whole if is_tidy else _join(parts)


def _starts_below(product: Expr) -> bool:
    """Whether it reads like `1/K*3`."""
    factors = (product.args[0] if product.kind == "negative" else product).args
    return (
        len(factors) > 1 and factors[0].kind == "reciprocal" and any(f.kind != "reciprocal" for f in factors)
    )


def tidy_sum(terms: Iterable[Expr]) -> Expr:
    """Collects like terms."""
    whole = add(terms)
    if whole.kind != "sum":
        return whole
    groups: dict[frozenset[tuple[Expr, int]], list[tuple[Expr, Parts]]] = {}
    for term in whole.args:
        parts = _parts(term)[0]
        groups.setdefault(frozenset(parts[1].items()), []).append((term, parts))
    return add(
        group[0][0] if len(group) == 1 else _join((sum(parts[0] for _, parts in group), group[0][1][1]))
        for group in groups.values()
    )


def tidy_combination(pairs: Iterable[tuple[Expr, Expr]]) -> Expr:
    """The sum of coefficient times value, with each coefficient spread over a value's terms."""
    return tidy_sum(
        tidy_product([coefficient, term])
        for coefficient, value in pairs
        for term in (value.args if value.kind == "sum" else [value])
    )


def shortest(expr: Expr) -> Expr:
    """`expr` in lowest terms and in factors, if that is clearly shorter. Calls and names stay closed."""
    return Shortener().shortest(expr)


class Shortener:
    """`shortest` for many rates, which may be a few large coefficients times this name or that."""

    def __init__(self) -> None:
        self._sizes: dict[Expr, int] = {}
        self._lowest: dict[Expr, Expr] = {}

    def shortest(self, expr: Expr) -> Expr:
        size = written_size(expr, self._sizes)
        if not 4 < size <= _CANCELLED_SIZE:
            return expr
        try:
            # Most rates stay as they are, and the part that they share is enough to show it.
            for cancel in (self._around_names, self._lowest_terms):
                if written_size(cancelled := cancel(expr), self._sizes) >= 0.8 * size:
                    return expr
        except OutOfBudgetError:
            return expr
        return cancelled

    def _around_names(self, expr: Expr) -> Expr:
        """As short as `_lowest_terms`, which is left only the factors that are no plain names or numbers."""
        if expr.kind != "product":
            return self._lowest_terms(expr)
        names = [factor for factor in expr.args if not factor.args]
        return tidy_product([*names, self._lowest_terms(multiply(f for f in expr.args if f.args))])

    def _lowest_terms(self, expr: Expr) -> Expr:
        if expr not in self._lowest:
            algebra = Algebra([])
            terms = Normalizer(Canonical(algebra), {}, {}, {})(expr)
            self._lowest[expr] = Writer(algebra, Budget(None, words=20_000)).lowest_terms(terms)
        return self._lowest[expr]


def numeric_value(expr: Expr) -> Rational | None:
    """The value of a tidy expression that is a number."""
    if expr.kind == "number":
        return expr.value
    if expr.kind in ("name", "sum", "call"):
        return None
    scale, bases = _parts(expr)[0]
    return None if bases else scale


def _parts(expr: Expr) -> tuple[Parts, int]:
    """Also the number of factors that were written."""
    scale: Rational = 1
    bases: dict[Expr, int] = {}
    count = 0
    stack = [(expr, 1)]
    while stack:
        node, exponent = stack.pop()
        if node.kind == "product":
            stack += [(arg, exponent) for arg in reversed(node.args)]
        elif node.kind == "negative":
            scale = -scale if exponent % 2 else scale
            stack.append((node.args[0], exponent))
        elif node.kind == "reciprocal":
            # `1/(1/x)` is worth rewriting, though nothing in it cancels.
            count += exponent < 0
            stack.append((node.args[0], -exponent))
        elif node.kind == "power" and node.args[1].kind == "number" and node.args[1].value.denominator == 1:
            count += node.args[0].kind in ("number", "product", "reciprocal", "negative")
            stack.append((node.args[0], exponent * node.args[1].value.numerator))
        elif node.kind == "number":
            count += 1
            scale *= node.value if exponent == 1 else exact_power(Fraction(node.value), exponent) or 0
        else:
            count += 1
            bases[node] = bases.get(node, 0) + exponent
    return (scale, {base: exponent for base, exponent in bases.items() if exponent}), count


def _join(parts: Parts) -> Expr:
    scale, bases = parts
    if not scale:
        return ZERO
    above = [power(base, number(exponent)) for base, exponent in bases.items() if exponent > 0]
    below = [power(base, number(-exponent)) for base, exponent in bases.items() if exponent < 0]
    return scaled_product(scale, above, below)
