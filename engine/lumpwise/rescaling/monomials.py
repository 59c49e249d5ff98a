"""Products of powers, written the same way each time."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from lumpwise.lumping.reduced.factors import scaled_product
from lumpwise.lumping.reduced.tidy import numeric_value
from lumpwise_dsl.expr.graph import Expr, Rational, call, names_in, number, power

Powers = dict[Expr, Rational]


def product_of(factors: Iterable[tuple[Expr, Rational]], order: Mapping[str, int]) -> Expr:
    """Each base to its exponent, with like bases collected. `order` ranks the names."""
    scale, powers = powers_of(factors)
    bases = sorted(powers, key=lambda base: min((order.get(key, 0) for key in names_in(base)), default=0))
    above = [_power(base, powers[base]) for base in bases if powers[base] > 0]
    below = [_power(base, -powers[base]) for base in bases if powers[base] < 0]
    return scaled_product(scale, above, below)


def powers_of(factors: Iterable[tuple[Expr, Rational]]) -> tuple[Rational, Powers]:
    """A number, and the other bases with their exponents. A fractional exponent is for positive bases only."""
    scale: Rational = 1
    powers: Powers = {}
    stack = list(factors)[::-1]
    while stack:
        node, exponent = stack.pop()
        inner = _exponent(node)
        if node.kind == "product":
            stack += [(arg, exponent) for arg in reversed(node.args)]
        elif inner is not None and (inner.denominator == 1 or node.args[0].kind == "name"):
            stack.append((node.args[0], exponent * inner))
        elif node.kind == "negative" and exponent.denominator == 1:
            scale = -scale if exponent % 2 else scale
            stack.append((node.args[0], exponent))
        elif node.kind == "number" and exponent.denominator == 1:
            scale *= Fraction(node.value) ** int(exponent)
        else:
            powers[node] = powers.get(node, 0) + exponent
    return scale, {base: exponent for base, exponent in powers.items() if exponent}


def _exponent(node: Expr) -> Rational | None:
    """That of a power of the node's first argument."""
    if node.kind == "reciprocal":
        return -1
    if node.kind == "call" and node.text == "sqrt":
        return Fraction(1, 2)
    return numeric_value(node.args[1]) if node.kind == "power" else None


def _power(base: Expr, exponent: Rational) -> Expr:
    return call("sqrt", [base]) if exponent == Fraction(1, 2) else power(base, number(exponent))
