"""Faults that show in the tokens alone: stray characters, unmatched brackets and oversized input."""

import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, Span
from lumpwise_dsl.syntax.tokens import STATEMENT_TOKENS, Token

_FAULTS_IN_A_STATEMENT = 5
BACKTICKS_HINT = "a name with other characters goes in backticks, like `Ca2+`"
_HINTS = {
    ";": "write one statement a line, with nothing at its end",
    "%": "a comment starts with `#`, and a remainder is `rem(a, b)`",
    "&": "write `and`",
    "|": "write `or`, or `abs(x)` for an absolute value",
    "!": "write `not(x)`, or `factorial(n)`",
    "\\": "to go on in the next line, put the expression in round brackets",
    "$": "a species that reactions do not change is declared with `fixed species`",
    '"': "names are quoted with backticks, like `Ca2+`",
    "?": "if this was a symbol such as `→` or `α`, save the file as UTF-8",
    "\ufffd": "a character was lost here; save the file as UTF-8",
    **dict.fromkeys("[]{}", "only round brackets group, and a concentration is just the species' name"),
}


def find_token_faults(tokens: list[Token], count: int) -> list[Diagnostic]:
    """`count` is the number of tokens with the comments among them."""
    if count > STATEMENT_TOKENS:
        return [beyond_limit(tokens[0].span, "the length of a statement", STATEMENT_TOKENS, "symbols")]
    return list(islice(_single_faults(tokens), _FAULTS_IN_A_STATEMENT)) or _bracket_faults(tokens)


def beyond_limit(span: Span, what: str, limit: int, unit: str = "") -> Diagnostic:
    return replace(limits.exceeded(what, limit, unit).diagnostics[0], span=span)


def replacement(span: Span, text: str) -> tuple[Fix]:
    return (Fix(f"Change to `{text}`", (Edit(span, text),)),)


def _single_faults(tokens: list[Token]) -> Iterator[Diagnostic]:
    hints_given = set()
    for token in tokens:
        if token.type == "NUMBER":
            yield from _number_faults(token)
        elif token.type == "STRAY":
            fault = _stray(token)
            if fault.hint not in hints_given:
                hints_given.add(fault.hint)
                yield fault
        elif token.type == "FOREIGN_ARROW":
            arrow = "<->" if token.value == "<-->" else "->"
            message = f"`{token.text}` is not an arrow in this language"
            yield Diagnostic(
                "syntax", message, token.span, f"write `{arrow}`", replacement(token.span, arrow)
            )
        elif token.text == "``":
            yield Diagnostic("syntax", "this name is empty", token.span, "write it between the backticks")


def _number_faults(token: Token) -> Iterator[Diagnostic]:
    digits, _, exponent = token.value.lower().partition("e")
    exponent = exponent.lstrip("+-0")
    if len(digits.replace(".", "")) > limits.NUMBER_DIGITS:
        yield beyond_limit(token.span, "the length of this number", limits.NUMBER_DIGITS, "digits")
    elif exponent and (len(exponent) > 9 or int(exponent) > limits.DECIMAL_EXPONENT):
        yield beyond_limit(token.span, "the exponent of this number", limits.DECIMAL_EXPONENT)


def _stray(token: Token) -> Diagnostic:
    text, span = token.text, token.span
    if text[0] == "`":
        hint = "a quoted name ends with a backtick on the same line"
        return Diagnostic("unclosed-quote", "this backtick is never closed", span, hint)
    if unicodedata.name(text[0], "").startswith("SUPERSCRIPT") and text[-1].isdigit():
        power = "^" + unicodedata.normalize("NFKC", text).replace("−", "-")
        message = f"`{text}` is not read as a power"
        return Diagnostic("unexpected-character", message, span, f"write `{power}`", replacement(span, power))
    if not text.isprintable():
        message = f"unexpected invisible character U+{ord(text[0]):04X}"
        return Diagnostic("unexpected-character", message, span, "delete it; a model is plain text")
    fixes = (Fix("Remove the `;`", (Edit(span, ""),)),) if text == ";" else ()
    return Diagnostic(
        "unexpected-character", f"unexpected `{text}`", span, _HINTS.get(text, BACKTICKS_HINT), fixes
    )


def _bracket_faults(tokens: list[Token]) -> list[Diagnostic]:
    opened: list[Token] = []
    for token in tokens:
        if token.type == "OPEN":
            opened.append(token)
            if len(opened) > limits.NESTING:
                return [beyond_limit(token.span, "the nesting of brackets", limits.NESTING, "levels")]
        elif token.type == "CLOSE":
            if not opened:
                hint = "remove it, or add the `(` that it closes"
                return [Diagnostic("unmatched-bracket", "this `)` closes nothing", token.span, hint)]
            opened.pop()
    if opened:
        hint = "add a `)` where the bracket should end"
        return [Diagnostic("unmatched-bracket", "this `(` is never closed", opened[-1].span, hint)]
    return []
