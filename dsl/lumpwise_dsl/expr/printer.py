"""Expressions and names in `.lump` syntax."""

import re
from collections.abc import Container, Iterable
from typing import NamedTuple

from lumpwise_dsl.expr.builtins import COMPARISONS, CONSTANTS
from lumpwise_dsl.expr.walks import Node, fold

# A letter or `_`, then letters, digits and subscripts. Superscripts are left out: `x²` is no name.
_NOT_IN_NAMES = "²³¹¼½¾⁰ⁱ⁴-ⁿ"
NAME_PATTERN = rf"[^\W\d₀-₉{_NOT_IN_NAMES}][^\W{_NOT_IN_NAMES}]*"
_PLAIN_NAME = re.compile(NAME_PATTERN)
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")

_OR, _AND, _COMPARISON, _SUM, _NEGATIVE, _PRODUCT, _POWER, _ATOM = range(8)
_INFIX = {"or": _OR, "and": _AND} | dict.fromkeys(COMPARISONS, _COMPARISON)


class Printed(NamedTuple):
    """`level` is how tightly the text binds. For `-x` and `1/x`, `operand` is the text after the operator."""

    text: str
    level: int = _ATOM
    operand: str = ""


def format_expression(expr: Node, declared: Container[str] = ()) -> str:
    """Text that parses back to `expr`. A constant whose name is `declared` is written `pi()`."""
    return fold(expr, lambda node, args: _format_node(node, args, declared)).text


def format_expressions(exprs: Iterable[Node], declared: Container[str] = ()) -> list[str]:
    """As `format_expression` for each, printing shared parts once: a rate is in several derivatives."""
    done: dict[Node, Printed] = {}
    return [fold(expr, lambda node, args: _format_node(node, args, declared), done).text for expr in exprs]


def format_name(name: str) -> str:
    """The name, in backticks where it needs them. Inside, a backtick is doubled and controls are escaped."""
    if name != "time" and _PLAIN_NAME.fullmatch(name):
        return name
    return "`" + escape_controls(name.replace("`", "``").replace("\\u{", "\\u{5c}u{")) + "`"


def escape_controls(text: str) -> str:
    """The text with each control character written like `\\u{a}`."""
    return _CONTROL.sub(lambda found: f"\\u{{{ord(found[0]):x}}}", text)


def format_arithmetic(node: Node, args: list[Printed], power: str = "^") -> Printed:
    """A sum, product, negative, reciprocal or power, which nearly all languages write alike."""
    match node.kind:
        case "negative":
            operand = _bracket(args[0], _PRODUCT)
            return Printed(f"-{operand}", _NEGATIVE, operand)
        case "reciprocal":
            operand = _bracket(args[0], _POWER)
            return Printed(f"1/{operand}", _PRODUCT, operand)
        case "power":
            return Printed(_bracket(args[0], _ATOM) + power + _bracket(args[1], _ATOM), _POWER)
        case "sum":
            return Printed(_chain(node, args, _NEGATIVE, " + ", "negative", " - "), _SUM)
    return Printed(_chain(node, args, _PRODUCT, "*", "reciprocal", "/"), _PRODUCT)


def _format_node(node: Node, args: list[Printed], declared: Container[str]) -> Printed:
    match node.kind:
        case "number":
            return Printed(node.text)
        case "name":
            return Printed(format_name(node.text))
        case "time":
            return Printed("time")
        case "call" if node.text in _INFIX and len(args) == 2:
            level = _INFIX[node.text]
            return Printed(f" {node.text} ".join(_bracket(arg, level + 1) for arg in args), level)
        case "call" if node.text in CONSTANTS and node.text not in declared:
            return Printed(node.text)
        case "call":
            return Printed(f"{format_name(node.text)}({', '.join(arg.text for arg in args)})")
    return format_arithmetic(node, args)


def _chain(node: Node, args: list[Printed], level: int, operator: str, inverse: str, undo: str) -> str:
    pieces = [_bracket(args[0], level)]
    for arg, printed in zip(node.args[1:], args[1:], strict=True):
        pieces.append(undo + printed.operand if arg.kind == inverse else operator + _bracket(printed, level))
    return "".join(pieces)


def _bracket(printed: Printed, level: int) -> str:
    return printed.text if printed.level >= level else f"({printed.text})"
