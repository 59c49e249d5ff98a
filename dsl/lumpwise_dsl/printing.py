"""Expressions and names in `.lump` syntax."""

import re
from collections.abc import Container

from lumpwise_dsl.expressions import Expr, fold
from lumpwise_dsl.functions import COMPARISONS, CONSTANTS

# A letter or `_`, then letters, digits and subscripts. Superscripts are left out: `x²` is no name.
_NOT_IN_NAMES = "²³¹¼½¾⁰ⁱ⁴-ⁿ"
NAME_PATTERN = rf"[^\W\d₀-₉{_NOT_IN_NAMES}][^\W{_NOT_IN_NAMES}]*"
_PLAIN_NAME = re.compile(NAME_PATTERN)

_OR, _AND, _COMPARISON, _SUM, _NEGATIVE, _PRODUCT, _POWER, _ATOM = range(8)
_INFIX = {"or": _OR, "and": _AND} | dict.fromkeys(COMPARISONS, _COMPARISON)

# A node's text, how tightly it binds, and for `-x` and `1/x` the text that follows the operator.
_Printed = tuple[str, int, str]


def format_expression(expr: Expr, declared: Container[str] = ()) -> str:
    """Text that parses back to `expr`. A constant whose name is `declared` is written `pi()`."""
    return fold(expr, lambda node, args: _format_node(node, args, declared))[0]


def format_name(name: str) -> str:
    """The name, in backticks where it needs them. A backtick inside is doubled."""
    if name != "time" and _PLAIN_NAME.fullmatch(name):
        return name
    return "`" + name.replace("`", "``") + "`"


def _format_node(node: Expr, args: list[_Printed], declared: Container[str]) -> _Printed:
    match node.kind:
        case "number":
            return node.text, _ATOM, ""
        case "name":
            return format_name(node.text), _ATOM, ""
        case "time":
            return "time", _ATOM, ""
        case "negative":
            operand = _bracket(args[0], _PRODUCT)
            return f"-{operand}", _NEGATIVE, operand
        case "reciprocal":
            operand = _bracket(args[0], _POWER)
            return f"1/{operand}", _PRODUCT, operand
        case "power":
            return f"{_bracket(args[0], _ATOM)}^{_bracket(args[1], _ATOM)}", _POWER, ""
        case "sum":
            return _chain(node, args, _NEGATIVE, " + ", "negative", " - "), _SUM, ""
        case "product":
            return _chain(node, args, _PRODUCT, "*", "reciprocal", "/"), _PRODUCT, ""
    if node.text in _INFIX and len(args) == 2:
        level = _INFIX[node.text]
        return f" {node.text} ".join(_bracket(arg, level + 1) for arg in args), level, ""
    if node.text in CONSTANTS and node.text not in declared:
        return node.text, _ATOM, ""
    return f"{format_name(node.text)}({', '.join(arg[0] for arg in args)})", _ATOM, ""


def _chain(node: Expr, args: list[_Printed], level: int, operator: str, inverse: str, undo: str) -> str:
    pieces = [_bracket(args[0], level)]
    for arg, printed in zip(node.args[1:], args[1:], strict=True):
        pieces.append(undo + printed[2] if arg.kind == inverse else operator + _bracket(printed, level))
    return "".join(pieces)


def _bracket(printed: _Printed, level: int) -> str:
    return printed[0] if printed[1] >= level else f"({printed[0]})"
