"""Values of functions at a real point, as balls that are certain to hold them. Opaque calls get their true value."""

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from flint import arb, ctx, fmpq

from lumpwise.proof.algebra.normalizer import POWER
from lumpwise.proof.algebra.terms import Algebra, Terms

# FLINT's `arb`. A comparison of two is true only when it is certain, and an undefined value is not `is_finite`.
Ball = Any

_BITS = 256
_UNDEFINED, _UNDECIDED = arb("nan"), arb(0.5, 0.5)


class RealPoint:
    """`leaf` gives the value of each state, parameter and input, and of time."""

    def __init__(self, algebra: Algebra, leaf: Callable[[int], Ball]) -> None:
        self._algebra, self._leaf = algebra, leaf
        self._values: dict[int, Ball] = {}

    def value(self, terms: Terms) -> Ball:
        with ctx.workprec(_BITS):
            for index in self._algebra.atoms_in([terms]):
                if index not in self._values:
                    self._values[index] = self._atom(index)
            return self._sum(terms)

    def may_vanish(self, terms: Terms) -> bool:
        value = self.value(terms)
        return bool(value.is_finite() and value.contains(0))

    def _atom(self, index: int) -> Ball:
        kind, label, args, _ = self._algebra.atoms[index]
        if kind == "sum":
            return self._sum(args[0])
        return _call(label, [self._sum(arg) for arg in args]) if kind == "call" else self._leaf(index)

    def _sum(self, terms: Terms) -> Ball:
        result = arb(0)
        for monomial, coefficient in terms.items():
            term = arb(fmpq(coefficient))
            for atom, exponent in self._algebra.monomials[monomial]:
                term *= _integer_power(self._values[atom], exponent)
            result += term
        return result


def _integer_power(base: Ball, exponent: int) -> Ball:
    if exponent < 0:
        return 1 / _integer_power(base, -exponent)
    # FLINT's own power is undefined for a ball around zero.
    return arb(0, base.abs_upper() ** exponent) if base.contains(0) else base**exponent


def _call(function: str, args: Sequence[Ball]) -> Ball:
    if function == "piecewise":
        for value, condition in zip(args[::2], args[1::2], strict=False):
            if not condition.is_zero():
                return value if condition != 0 else _UNDEFINED
        return args[-1] if len(args) % 2 else _UNDEFINED
    if not all(arg.is_finite() for arg in args):
        return _UNDEFINED
    if function in _COMPARISONS:
        holds, fails = _COMPARISONS[function]
        return arb(1) if holds(*args) else arb(0) if fails(*args) else _UNDECIDED
    if function in _LOGIC:
        is_decided = all(arg.is_zero() or arg != 0 for arg in args)
        return arb(int(_LOGIC[function]([arg != 0 for arg in args]))) if is_decided else _UNDECIDED
    if function in _OTHERS:
        return _OTHERS[function](*args)
    # What is left are elementary functions, which FLINT spells as we do, but for the inverses of sec, csc and cot.
    if function[1:4] in _INVERSES:
        return getattr(1 / args[0], f"a{_INVERSES[function[1:4]]}{function[4:]}")()
    return getattr(args[0], function)()


def _quotient(left: Ball, right: Ball) -> Ball:
    return (left / right).sgn() * abs(left / right).floor()


_COMPARISONS = {
    "<": (operator.lt, operator.ge),
    "<=": (operator.le, operator.gt),
    ">": (operator.gt, operator.le),
    ">=": (operator.ge, operator.lt),
    "==": (operator.eq, operator.ne),
    "!=": (operator.ne, operator.eq),
}
_LOGIC: dict[str, Callable[[list[bool]], bool]] = {
    "and": all,
    "or": any,
    "xor": lambda truths: sum(truths) % 2 == 1,
    "not": lambda truths: not truths[0],
}
_INVERSES = {"sec": "cos", "csc": "sin", "cot": "tan"}
_OTHERS: dict[str, Callable[..., Ball]] = {
    POWER: lambda base, exponent: base if base.is_zero() and exponent > 0 else base**exponent,
    "pi": arb.pi,
    "inf": lambda: _UNDEFINED,
    "nan": lambda: _UNDEFINED,
    "abs": abs,
    "log10": lambda value: value.log_base(10),
    "log2": lambda value: value.log_base(2),
    "factorial": lambda value: (value + 1).gamma(),
    "min": lambda *args: reduce(arb.min, args),
    "max": lambda *args: reduce(arb.max, args),
    "quotient": _quotient,
    "rem": lambda left, right: left - right * _quotient(left, right),
}
