"""Expressions in the infix notation of another tool or language."""

from collections.abc import Callable
from typing import NamedTuple

from lumpwise_dsl.expressions import Expr, fold

_SUM, _NEGATIVE, _PRODUCT, _POWER, _ATOM = range(5)


class Notation(NamedTuple):
    """`number` writes a number node. `call` writes a function applied to its written arguments, as something
    that needs no brackets around it.
    """

    power: str
    number: Callable[[Expr], str]
    call: Callable[[str, list[str]], str]


class _Written(NamedTuple):
    """For `-x` and `1/x`, `operand` is the text after the operator."""

    text: str
    level: int
    operand: str = ""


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


def _write(node: Expr, args: list[_Written], notation: Notation) -> _Written:
    match node.kind:
        case "number":
            return _Written(notation.number(node), _ATOM)
        case "name":
            return _Written(node.text, _ATOM)
        case "time":
            return _Written("time", _ATOM)
        case "negative":
            operand, negated = _bracket(args[0], _PRODUCT), node.args[0]
            first = negated.args[0] if negated.kind == "product" else negated
            return _Written(f"-({operand})" if first.kind == "power" else f"-{operand}", _NEGATIVE, operand)
        case "reciprocal":
            operand = _bracket(args[0], _POWER)
            return _Written(f"1/{operand}", _PRODUCT, operand)
        case "power":
            return _Written(_bracket(args[0], _ATOM) + notation.power + _bracket(args[1], _ATOM), _POWER)
        case "sum":
            rest = (
                f" - {arg.operand}" if arg.operand and arg.level == _NEGATIVE else f" + {arg.text}"
                for arg in args[1:]
            )
            return _Written(args[0].text + "".join(rest), _SUM)
        case "product":
            rest = (f"/{arg.operand}" if arg.operand else f"*{_bracket(arg, _PRODUCT)}" for arg in args[1:])
            return _Written(_bracket(args[0], _PRODUCT) + "".join(rest), _PRODUCT)
    return _Written(notation.call(node.text, [arg.text for arg in args]), _ATOM)


def _bracket(written: _Written, level: int) -> str:
    return written.text if written.level >= level else f"({written.text})"
