"""A model's exact numbers, for tools that compute with doubles."""

import sys
from dataclasses import replace
from fractions import Fraction
from math import prod

from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.expr.graph import Expr, literal, multiply, rebuild
from lumpwise_dsl.expr.walks import fold, walk
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.traversal import all_formulas, mapped

_ROUNDED = "Quotients of numbers too large for floating point were rounded to 17 digits."
# Two numbers below this can be multiplied without overflow.
_LARGE = 10**150


def for_export(model: Model, target: str) -> Model:
    """`with_quotients_rounded`. Raises ModelError if a number is left that `target` would turn into 0 or infinity."""
    model = with_quotients_rounded(model)
    for node in _numbers(model):
        if node.value and not _fits(node.value):
            shown = node.text if len(node.text) <= 40 else f"{node.text[:20]}…"
            hint = "its numbers are doubles, from about 1e-308 to 1e308"
            raise model_error("cannot-export", f"the number {shown} cannot be written in {target}", hint)
    return model


def with_quotients_rounded(model: Model) -> Model:
    """An exact coefficient of ordinary size can be a quotient of numbers with hundreds of digits.

    Each such quotient becomes the nearest double, and a caveat says so.
    """
    if not any(node.value > _LARGE for node in _numbers(model)):
        return model
    rounded = mapped(model, {"expression": rounded_quotients, "body": rounded_quotients})
    return model if rounded == model else replace(rounded, caveats=(*model.caveats, _ROUNDED))


def rounded_quotients(expr: Expr) -> Expr:
    return fold(expr, _round)


def _numbers(model: Model) -> list[Expr]:
    return [node for node in walk(all_formulas(model)) if node.kind == "number"]


def _round(node: Expr, args: list[Expr]) -> Expr:
    if node.kind != "product":
        return rebuild(node, args)
    above = [arg for arg in args if arg.kind == "number"]
    below = [arg for arg in args if arg.kind == "reciprocal" and arg.args[0].value]
    values = [arg.value for arg in above], [arg.args[0].value for arg in below]
    if not (above and below) or max(*values[0], *values[1]) <= _LARGE:
        return rebuild(node, args)
    quotient = Fraction(prod(values[0]), prod(values[1]))
    if not _fits(quotient):
        return rebuild(node, args)
    numbers = {*above, *below}
    return multiply([literal(repr(float(quotient))), *(arg for arg in args if arg not in numbers)])


def _fits(value: int | Fraction) -> bool:
    return sys.float_info.min <= value <= sys.float_info.max
