"""Expressions and names in `.lump` syntax."""

import re
from collections.abc import Container, Sequence
from typing import NamedTuple

from lumpwise_dsl.expr.builtins import COMPARISONS, CONSTANTS
from lumpwise_dsl.expr.walks import Node, fold
from lumpwise_dsl.memo import Memo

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
    return _word(expr) or Printer(declared).text(expr)


def format_expressions(exprs: Sequence[Node], declared: Container[str] = ()) -> list[str]:
    """As `format_expression` for each, printing shared parts once: a rate is in several derivatives."""
    return list(map(Printer(declared).text, exprs))


class Printer:
    """It prints each node once. `word` gives the text of a name or a number, and else none."""

    def __init__(self, declared: Container[str]) -> None:
        self._declared = declared
        self._done: dict[Node, Printed] = {}
        self._terms: dict[Node, str] = {}
        self.word = Memo(_word).__getitem__

    def text(self, expr: Node) -> str:
        return without_first_sign(self.signed(expr)) if expr.kind == "sum" else self._printed(expr).text

    def signed(self, term: Node) -> str:
        """What a term adds to the text of a sum: ` + a*b`, or ` - a*b`."""
        known = self._terms
        if term.kind == "sum":
            return "".join([known.get(arg) or self.signed(arg) for arg in term.args])
        sign, unsigned = (" - ", term.args[0]) if term.kind == "negative" else (" + ", term)
        if unsigned.kind == "product" and "" not in (factors := [*map(self.word, unsigned.args)]):
            text = "*".join(factors)
        else:
            text = (
                _bracket(self._printed(term), _NEGATIVE) if term is unsigned else self._printed(term).operand
            )
        known[term] = sign + text
        return known[term]

    def _printed(self, root: Node) -> Printed:
        return fold(root, self._combine, self._done)

    def _combine(self, node: Node, args: list[Printed]) -> Printed:
        if node.kind == "name" or node.kind == "number":
            return Printed(_word(node))
        if node.text or not args:
            return _format_named(node, args, self._declared)
        return format_arithmetic(node, args)


def without_first_sign(terms: str) -> str:
    """A sum's text, from its `signed` terms."""
    return terms[3:] if terms[1] == "+" else "-" + terms[3:]


def _word(node: Node) -> str:
    """The text of a name or a number, and else none."""
    return format_name(node.text) if node.kind == "name" else node.text if node.kind == "number" else ""


def format_name(name: str) -> str:
    """The name, in backticks where it needs them. Inside, a backtick is doubled and controls are escaped."""
    if name != "time" and (name.isidentifier() if name.isascii() else _PLAIN_NAME.fullmatch(name)):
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


def _format_named(node: Node, args: list[Printed], declared: Container[str]) -> Printed:
    match node.kind:
        case "time":
            return Printed("time")
        case "call" if node.text in _INFIX and len(args) == 2:
            level = _INFIX[node.text]
            return Printed(f" {node.text} ".join(_bracket(arg, level + 1) for arg in args), level)
        case "call" if node.text in CONSTANTS and node.text not in declared:
            return Printed(node.text)
    return Printed(f"{format_name(node.text)}({', '.join(arg.text for arg in args)})")


def _chain(node: Node, args: list[Printed], level: int, operator: str, inverse: str, undo: str) -> str:
    pieces = []
    for index, arg in enumerate(node.args):
        printed = args[index]
        if index and arg.kind == inverse:
            pieces.append(undo + printed.operand)
        else:
            pieces.append(
                operator + printed.text if printed.level >= level else f"{operator}({printed.text})"
            )
    return "".join(pieces)[len(operator) :]


def _bracket(printed: Printed, level: int) -> str:
    return printed.text if printed.level >= level else f"({printed.text})"
