"""Expressions in the infix notation of another tool or language."""

from collections.abc import Callable
from typing import NamedTuple

from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.expr.printer import Printed, format_arithmetic
from lumpwise_dsl.expr.walks import fold


class Notation(NamedTuple):
    """`number` writes a number node. `call` writes a function applied to its written arguments, as something
    that needs no brackets around it.
    """

    power: str
    number: Callable[[Expr], str]
    call: Callable[[str, list[str]], str]


def in_notation(expr: Expr, notation: Notation) -> str:
    """The expression, whose names must be legal there. Time is written `time`.

    Tools disagree on `-x^2`, `a^b^c` and `a^-b`, so these always get brackets.
    """
    return fold(expr, lambda node, args: _write(node, args, notation)).text


def plain_number(node: Expr) -> str:
    """The author's spelling, with one digit or more on each side of a point, and no leading zeros."""
    digits, mark, exponent = node.text.partition("e" if "e" in node.text else "E")
    whole, point, fraction = digits.partition(".")
    return (whole.lstrip("0") or "0") + (point and f".{fraction or 0}") + mark + exponent


def _write(node: Expr, args: list[Printed], notation: Notation) -> Printed:
    match node.kind:
        case "number":
            return Printed(notation.number(node))
        case "name" | "time":
            return Printed(node.text or "time")
        case "call":
            return Printed(notation.call(node.text, [arg.text for arg in args]))
    written = format_arithmetic(node, args, notation.power)
    if node.kind == "negative" and _begins_with_power(node.args[0]):
        return written._replace(text=f"-({written.operand})")
    return written


def _begins_with_power(expr: Expr) -> bool:
    return (expr.args[0] if expr.kind == "product" else expr).kind == "power"
