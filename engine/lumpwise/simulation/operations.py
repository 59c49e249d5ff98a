"""Every operation of an expression, on CasADi's scalars."""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

import casadi
from casadi import SX

Scalar = Any  # an `SX` of one element

CONSTANT_VALUES = {"pi": math.pi, "inf": math.inf, "nan": math.nan}

# Several times as fast as Python's operators on `SX`, and building a solver is mostly these calls.
_add, _subtract, _multiply, _power, _less, _at_most, _equal, _unequal = (
    partial(SX.binary, getattr(casadi, f"OP_{code}"))
    for code in ("ADD", "SUB", "MUL", "POW", "LT", "LE", "EQ", "NE")
)
_ZERO, _ONE = SX(0), SX(1)


def _divide(above: Scalar, below: Scalar) -> Scalar:
    # CasADi would simplify any quotient by a constant zero to NaN, and `exp(-1/0)` is 0.
    if below.is_zero():
        return _multiply(above, SX(math.inf))
    return SX.binary(casadi.OP_DIV, above, below)


def _piecewise(*args: Scalar) -> Scalar:
    result = args[-1] if len(args) % 2 else SX(math.nan)
    for index in reversed(range(1, len(args), 2)):
        result = casadi.if_else(args[index], args[index - 1], result)
    return result


def _quotient(above: Scalar, below: Scalar) -> Scalar:
    ratio = _divide(above, below)
    return casadi.if_else(ratio < 0, casadi.ceil(ratio), casadi.floor(ratio))


def _factorial(x: Scalar) -> Scalar:
    """CasADi has no gamma function. This is Stirling's series at `x + 20`, brought back by the recurrence."""
    z = x + 20
    series = (1 / 12 - (1 / 360 - (1 / 1260 - 1 / (1680 * z**2)) / z**2) / z**2) / z
    divisor = reduce(_multiply, (x + step for step in range(1, 21)))
    logarithm = (z + 0.5) * casadi.log(z) - z + math.log(math.tau) / 2 + series
    value = casadi.sign(divisor) * casadi.exp(logarithm - casadi.log(casadi.fabs(divisor)))
    return casadi.if_else(x == casadi.floor(x), casadi.floor(value + 0.5), value)


def _chain(combine: Callable[[Scalar, Scalar], Scalar]) -> Callable[..., Scalar]:
    return lambda *args: reduce(combine, args)


def _logical(combine: Callable[[Scalar, Scalar], Scalar]) -> Callable[..., Scalar]:
    return lambda *args: reduce(combine, (_unequal(arg, _ZERO) for arg in args))


def _trigonometric() -> dict[str, Callable[..., Scalar]]:
    def family(base: str, reciprocal: str) -> dict[str, Callable[..., Scalar]]:
        forward, backward = getattr(casadi, base), getattr(casadi, f"a{base}")
        return {
            base: forward,
            f"a{base}": backward,
            reciprocal: lambda x: _divide(_ONE, forward(x)),
            f"a{reciprocal}": lambda x: backward(_divide(_ONE, x)),
        }

    operations: dict[str, Callable[..., Scalar]] = {}
    for base, reciprocal in (("sin", "csc"), ("cos", "sec"), ("tan", "cot")):
        operations |= family(base, reciprocal) | family(f"{base}h", f"{reciprocal}h")
    return operations


def fraction(above: Sequence[Scalar], below: Sequence[Scalar]) -> Scalar:
    """A true division, since `49*(1/49)` is below 1 in floating point, and `floor` would show it."""
    numerator = reduce(_multiply, above) if above else _ONE
    return _divide(numerator, reduce(_multiply, below)) if below else numerator


# The built-ins by name, and the rest of arithmetic by its kind of node.
OPERATIONS: dict[str, Callable[..., Scalar]] = {
    "sum": _chain(_add),
    "negative": partial(SX.unary, casadi.OP_NEG),
    "power": _power,
    "<": _less,
    "<=": _at_most,
    ">": lambda left, right: _less(right, left),
    ">=": lambda left, right: _at_most(right, left),
    "==": _equal,
    "!=": _unequal,
    "not": partial(_equal, _ZERO),
    "and": _logical(casadi.logic_and),
    "or": _logical(casadi.logic_or),
    "xor": _logical(_unequal),
    "min": _chain(casadi.fmin),
    "max": _chain(casadi.fmax),
    "piecewise": _piecewise,
    "abs": casadi.fabs,
    "floor": casadi.floor,
    "ceil": casadi.ceil,
    "quotient": _quotient,
    "rem": lambda above, below: _subtract(above, _multiply(below, _quotient(above, below))),
    "factorial": _factorial,
    "exp": casadi.exp,
    "log": casadi.log,
    "log10": casadi.log10,
    "log2": lambda x: casadi.log(x) / math.log(2),
    "sqrt": casadi.sqrt,
    **_trigonometric(),
}
