"""Expressions as LaTeX."""

from collections.abc import Mapping
from typing import NamedTuple

from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.formats.latex.names import has_word, latex_name, latex_text
from lumpwise_dsl.model.shorthands import SHORTHANDS

_LOGIC, _COMPARISON, _SUM, _NEGATIVE, _PRODUCT, _POWER, _ATOM = range(7)
_INFIX = {
    "or": (r"\lor", _LOGIC),
    "and": (r"\land", _LOGIC),
    "xor": (r"\oplus", _LOGIC),
    "<": ("<", _COMPARISON),
    ">": (">", _COMPARISON),
    "<=": (r"\le", _COMPARISON),
    ">=": (r"\ge", _COMPARISON),
    "==": ("=", _COMPARISON),
    "!=": (r"\ne", _COMPARISON),
}
_CONSTANTS = {"pi": r"\pi", "inf": r"\infty", "nan": r"\mathrm{NaN}"}
_AROUND = {
    "sqrt": (r"\sqrt{", "}"),
    "abs": (r"\left|", r"\right|"),
    "floor": (r"\left\lfloor ", r"\right\rfloor"),
    "ceil": (r"\left\lceil ", r"\right\rceil"),
}
_OPERATORS = {"log": r"\ln", "log10": r"\log_{10}", "log2": r"\log_{2}", "not": r"\lnot"}


class _Typeset(NamedTuple):
    """`operand` is what a negative or a reciprocal applies to."""

    text: str
    level: int
    operand: "_Typeset | None" = None


def latex_expression(expr: Expr, names: Mapping[str, str] | None = None) -> str:
    """The expression in mathematics mode. `names` is `latex_names` of the model's names, if there is one.

    Time is `t`, unless `names` has a name that looks the same.
    """
    return _as_value(fold(expr, lambda node, args: _typeset(node, args, names or {}))).text


def latex_time(names: Mapping[str, str]) -> str:
    return r"\mathrm{time}" if "t" in names else "t"


def _typeset(node: Expr, args: list[_Typeset], names: Mapping[str, str]) -> _Typeset:
    if node.kind == "call" and node.text in BUILTINS:
        return _builtin(node.text, args)
    args = [_as_value(arg) for arg in args]
    match node.kind:
        case "number":
            return _number(node.text)
        case "name":
            return _Typeset(names.get(node.text) or latex_name(node.text), _ATOM)
        case "time":
            return _Typeset(latex_time(names), _ATOM)
        case "negative":
            return _Typeset(f"-{_bracket(args[0], _PRODUCT)}", _NEGATIVE, args[0])
        case "reciprocal":
            return _Typeset(rf"\frac{{1}}{{{args[0].text}}}", _POWER, args[0])
        case "power":
            return _Typeset(f"{_bracket(args[0], _ATOM)}^{{{args[1].text}}}", _POWER)
        case "sum":
            signed = [f"- {arg.text[1:]}" if arg.level == _NEGATIVE else f"+ {arg.text}" for arg in args[1:]]
            return _Typeset(" ".join([args[0].text, *signed]), _SUM)
        case "product":
            return _product(node, args)
    shorthand = node.text in SHORTHANDS and node.text not in names
    function = _operator(node.text) if shorthand else names.get(node.text) or latex_name(node.text)
    return _applied(function, args)


def _number(spelling: str) -> _Typeset:
    digits, _, exponent = spelling.lower().partition("e")
    digits = ("0" * digits.startswith(".") + digits).removesuffix(".")
    if not exponent:
        return _Typeset(digits, _ATOM)
    ten = f"10^{{{int(float(exponent))}}}"
    return _Typeset(ten, _POWER) if digits == "1" else _Typeset(rf"{digits} \times {ten}", _PRODUCT)


def _product(node: Expr, args: list[_Typeset]) -> _Typeset:
    above = [arg for factor, arg in zip(node.args, args, strict=True) if factor.kind != "reciprocal"]
    below = [arg.operand for arg in args if arg.operand is not None]
    if not below:
        return _Typeset(_side_by_side(above), _PRODUCT)
    top, bottom = (part[0].text if len(part) == 1 else _side_by_side(part) for part in (above, below))
    return _Typeset(rf"\frac{{{top or 1}}}{{{bottom}}}", _POWER)


def _side_by_side(factors: list[_Typeset]) -> str:
    texts = [_bracket(factor, _PRODUCT) for factor in factors]
    if any(map(has_word, texts)):
        return r" \cdot ".join(texts)
    # A number after another factor needs a dot.
    return "".join([*texts[:1], *((r" \cdot " if text[0].isdigit() else r"\,") + text for text in texts[1:])])


def _builtin(function: str, args: list[_Typeset]) -> _Typeset:
    values = [_as_value(arg) for arg in args]
    if function in _CONSTANTS:
        return _Typeset(_CONSTANTS[function], _ATOM)
    if function in _INFIX and len(args) > 1:
        sign, level = _INFIX[function]
        operands = values if level == _COMPARISON else args
        return _Typeset(f" {sign} ".join(_bracket(arg, level + 1) for arg in operands), level)
    if function in _AROUND:
        opening, closing = _AROUND[function]
        return _Typeset(f"{opening}{values[0].text}{closing}", _ATOM)
    if function == "factorial":
        return _Typeset(f"{_bracket(values[0], _ATOM)}!", _POWER)
    if function == "piecewise":
        pieces = zip(values[::2], args[1::2], strict=False)
        rows = [rf"{value.text} & \text{{if }} {condition.text}" for value, condition in pieces]
        rows += [rf"{values[-1].text} & \text{{otherwise}}"] * (len(args) % 2)
        return _Typeset(r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}", _SUM)
    return _applied(_OPERATORS.get(function) or _operator(function), args if function == "not" else values)


def _operator(function: str) -> str:
    return rf"\operatorname{{{latex_text(function)}}}"


def _applied(function: str, args: list[_Typeset]) -> _Typeset:
    return _Typeset(rf"{function}\mathopen{{}}\left({', '.join(arg.text for arg in args)}\right)", _ATOM)


def _as_value(typeset: _Typeset) -> _Typeset:
    """A condition that is used as a number stands in Iverson's square brackets."""
    return _Typeset(rf"\left[{typeset.text}\right]", _ATOM) if typeset.level < _SUM else typeset


def _bracket(typeset: _Typeset, level: int) -> str:
    return typeset.text if typeset.level >= level else rf"\left({typeset.text}\right)"
