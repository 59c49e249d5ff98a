"""An `option` statement as a Setting, with errors for values that are out of range."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple, get_args

from lumpwise_dsl.diagnostics import Diagnostic, Fix, Span
from lumpwise_dsl.diagnostics.speller import Speller
from lumpwise_dsl.lump.syntax.token_errors import replacement
from lumpwise_dsl.lump.syntax.tokens import Token
from lumpwise_dsl.lump.syntax.trees import Node
from lumpwise_dsl.model import ParameterMode

# Each option with how it is written. All but the first are fields of `Options`.
OPTIONS = {
    "parameters": "write `option parameters = symbolic`, `values` or `states`",
    "tolerance": "write the error that you can bear, like `option tolerance = 5%`; an exact reduction needs none",
    "until": "write the end of the time span as a number, like `option until = 100`",
    "vary": "write how far parameters and initial values may stray, like `option vary = 10%`",
    "protect": "list species, like `option protect = A, B`",
    "fewer_parameters": "write `option fewer_parameters = true` or `false`",
}
_TRUTHS = {"yes": "true", "on": "true", "1": "true", "no": "false", "off": "false", "0": "false"}


class Setting(NamedTuple):
    """An option, or with the `key` `model` the model's name."""

    key: str
    value: str | float | bool | tuple[str, ...]


def read_option(tree: Node) -> Setting | Diagnostic:
    option, *written = tree.tokens("NAME", "NUMBER", "MINUS", "PERCENT")
    key, span = option.value, Span(written[0].start, written[-1].end)
    if key not in OPTIONS:
        hint = "the options are " + ", ".join(f"`{each}`" for each in OPTIONS)
        return Diagnostic(
            "unknown-option",
            f"unknown option `{key}`",
            option.span,
            hint,
            _spelled(key, option.span, OPTIONS),
        )
    if key == "protect":
        if written[0].type == "NAME":
            return Setting(key, tuple(token.value for token in written))
        return Diagnostic("option-value", "`protect` takes names", span, OPTIONS[key])
    if key in ("tolerance", "until", "vary"):
        return _number(key, written, span)
    word = ", ".join(token.value for token in written) if tree.tokens("COMMA") else _joined(written)
    if key == "parameters":
        if word in (modes := get_args(ParameterMode)):
            return Setting(key, word)
        return Diagnostic(
            "unknown-option", f"unknown mode `{word}`", span, OPTIONS[key], _spelled(word, span, modes)
        )
    if word in ("true", "false"):
        return Setting(key, word == "true")
    fixes = _spelled(_TRUTHS.get(word.lower(), word), span, ("true", "false"))
    return Diagnostic("option-value", f"`{key}` is `true` or `false`", span, OPTIONS[key], fixes)


def _number(key: str, written: list[Token], span: Span) -> Setting | Diagnostic:
    spelling = _joined(written)
    is_percentage = written[-1].type == "PERCENT"
    if written[0].type == "NAME" or (key == "until" and is_percentage):
        wanted = "a time" if key == "until" else "a percentage or a fraction"
        return Diagnostic("option-value", f"`{key}` takes {wanted}, written as a number", span, OPTIONS[key])
    value = float(Decimal(spelling.removesuffix("%")).scaleb(-2 * is_percentage))
    if value < 0 or (value == 0 and key != "vary"):
        least = "cannot be negative" if key == "vary" else "must be above 0"
        return Diagnostic("option-value", f"`{key}` {least}", span, OPTIONS[key])
    if value < (math.inf if key == "until" else 1):
        return Setting(key, value)
    if key == "until":
        return Diagnostic("option-value", "this time is too large to compute with", span, OPTIONS[key])
    if is_percentage or value >= 100:
        return Diagnostic("option-value", f"`{key}` must be below 100%", span, OPTIONS[key])
    message = f"`{key} = {spelling}` would be {100 * value:g}%; did you mean `{spelling}%`?"
    hint = "a number without `%` is a fraction: `0.05` is `5%`"
    return Diagnostic("option-value", message, span, hint, replacement(span, f"{spelling}%"))


def _joined(tokens: list[Token]) -> str:
    return "".join(token.value for token in tokens)


def _spelled(word: str, span: Span, allowed: Iterable[str]) -> tuple[Fix, ...]:
    close = Speller(allowed).closest(word)
    return replacement(span, close) if close else ()
