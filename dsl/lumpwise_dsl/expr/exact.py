"""The exact value of an expression, where it is a rational number."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from lumpwise_dsl import limits
from lumpwise_dsl.expr.graph import Expr, Rational
from lumpwise_dsl.expr.walks import fold

_EXACT: dict[str, Callable[..., Rational]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "not": operator.not_,
    "and": lambda *args: all(args),
    "or": lambda *args: any(args),
    "xor": lambda *args: sum(map(bool, args)) % 2,
    "min": lambda *args: min(args),
    "max": lambda *args: max(args),
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
}
_SPECIAL_VALUES = {
    ("exp", 0): 1,
    ("log", 1): 0,
    ("log10", 1): 0,
    ("log2", 1): 0,
    ("sin", 0): 0,
    ("cos", 0): 1,
}


def exact_value(expr: Expr, values: Mapping[str, Rational] | None = None) -> Rational | None:
    """None when `expr` holds another name or an irrational part. Raises ZeroDivisionError at a pole."""
    if expr.kind == "number":
        return expr.value

    def evaluate(node: Expr, args: list[Rational | None]) -> Rational | None:
        if node.kind == "name":
            return values.get(node.text) if values else None
        known = [arg for arg in args if arg is not None]
        return None if len(known) < len(args) else exact_node(node, known)

    return fold(expr, evaluate)


def exact_call(function: str, args: Sequence[Rational]) -> Rational | None:
    """A built-in's value, where it is plainly rational."""
    if function in _EXACT:
        return +_EXACT[function](*args)
    if function == "sqrt":
        return exact_power(args[0], Fraction(1, 2))
    if function == "piecewise":
        chosen = (value for value, condition in zip(args[::2], args[1::2], strict=False) if condition)
        return next(chosen, args[-1] if len(args) % 2 else None)
    if len(args) == 1 and args[0].denominator == 1:
        return _SPECIAL_VALUES.get((function, args[0].numerator))
    return None


def exact_power(base: Rational, exponent: Rational) -> Rational | None:
    if base == 1 or (base == 0 and exponent > 0):
        return base
    if exponent.denominator == 2 and base > 0:
        root = Fraction(math.isqrt(base.numerator), math.isqrt(base.denominator))
        return exact_power(root, exponent.numerator) if root * root == base else None
    if exponent.denominator != 1:
        return None
    limits.check_bits((bit_size(base) - 1) * abs(exponent.numerator))
    return Fraction(base) ** exponent.numerator


def exact_node(node: Expr, args: list[Rational]) -> Rational | None:
    """The value of a node whose arguments have these values, where it is rational."""
    match node.kind:
        case "number":
            return node.value
        case "sum" | "product":
            combine = operator.add if node.kind == "sum" else operator.mul
            result = args[0]
            for arg in args[1:]:
                result = combine(result, arg)
                limits.check_bits(bit_size(result))
            return result
        case "negative":
            return -args[0]
        case "reciprocal":
            return 1 / Fraction(args[0])
        case "power":
            return exact_power(*args)
        case "call":
            return exact_call(node.text, args)
    return None


def bit_size(value: Rational) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())
