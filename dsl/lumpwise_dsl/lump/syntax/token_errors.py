"""Errors that show in the tokens alone: stray characters, unmatched brackets and oversized input."""

import unicodedata
from collections.abc import Iterator
from itertools import islice

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, ModelError, Span
from lumpwise_dsl.lump.syntax.tokens import Token

_ERRORS_IN_A_STATEMENT = 5
BACKTICKS_HINT = "a name with other characters goes in backticks, like `Ca2+`"
_HINTS = {
    ";": "write one statement a line; a reaction's flux follows `rate`. Antimony text can be saved as `.ant`",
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


def find_token_errors(tokens: list[Token], count: int) -> list[Diagnostic]:
    """`count` is the number of tokens with the comments among them."""
    if count > limits.STATEMENT_TOKENS:
        return [
            limits.beyond("the length of a statement", limits.STATEMENT_TOKENS, "symbols", tokens[0].span)
        ]
    return list(islice(_single_errors(tokens), _ERRORS_IN_A_STATEMENT)) or _bracket_errors(tokens)


def replacement(span: Span, text: str) -> tuple[Fix]:
    return (Fix(f"Change to `{text}`", (Edit(span, text),)),)


def _single_errors(tokens: list[Token]) -> Iterator[Diagnostic]:
    hints_given = set()
    for token in tokens:
        if token.type == "NUMBER":
            try:
                limits.check_number(token.value, token.span)
            except ModelError as error:
                yield from error.diagnostics
        elif token.type == "STRAY" or (token.type == "TEXT" and tokens[0].type != "ALIAS"):
            diagnostic = _stray(token, tokens[0].type == "ALIAS", token is tokens[-1])
            if diagnostic.hint not in hints_given:
                hints_given.add(diagnostic.hint)
                yield diagnostic
        elif token.type == "FOREIGN_ARROW":
            arrow = "<->" if token.value == "<-->" else "->"
            message = f"`{token.text}` is not an arrow in this language"
            yield Diagnostic(
                "syntax", message, token.span, f"write `{arrow}`", replacement(token.span, arrow)
            )
        elif token.text == "``":
            yield Diagnostic("syntax", "this name is empty", token.span, "write it between the backticks")


def _stray(token: Token, in_alias: bool, is_last: bool) -> Diagnostic:
    text, span = token.text, token.span
    if token.type == "TEXT":
        text, span = '"', Span(span.start, span.start + 1)
    if text == '"' and in_alias:
        hint = 'a display name ends with `"` on the same line'
        return Diagnostic("unclosed-quote", "this quotation mark is never closed", span, hint)
    if text[0] == "`":
        hint = "a quoted name ends with a backtick on the same line"
        return Diagnostic("unclosed-quote", "this backtick is never closed", span, hint)
    if unicodedata.name(text[0], "").startswith("SUPERSCRIPT") and text[-1].isdigit():
        power = "^" + unicodedata.normalize("NFKC", text).replace("−", "-")
        message = f"`{text}` is not read as a power"
        return Diagnostic("unexpected-character", message, span, f"write `{power}`", replacement(span, power))
    if unicodedata.combining(text[0]):
        hint = "type the letter again, so that it and its accent are one character"
        return Diagnostic("unexpected-character", "this accent is a character of its own", span, hint)
    if not text.isprintable():
        message = f"unexpected invisible character U+{ord(text[0]):04X}"
        return Diagnostic("unexpected-character", message, span, "delete it; a model is plain text")
    fixes = (Fix("Remove the `;`", (Edit(span, ""),)),) if text == ";" and is_last else ()
    return Diagnostic(
        "unexpected-character", f"unexpected `{text}`", span, _HINTS.get(text, BACKTICKS_HINT), fixes
    )


def _bracket_errors(tokens: list[Token]) -> list[Diagnostic]:
    opened: list[Token] = []
    for token in tokens:
        if token.type == "OPEN":
            opened.append(token)
            if len(opened) > limits.NESTING:
                return [limits.beyond("the nesting of brackets", limits.NESTING, "levels", token.span)]
        elif token.type == "CLOSE":
            if not opened:
                hint = "remove it, or add the `(` that it closes"
                return [Diagnostic("unmatched-bracket", "this `)` closes nothing", token.span, hint)]
            opened.pop()
    if opened:
        hint = "add a `)` where the bracket should end"
        return [Diagnostic("unmatched-bracket", "this `(` is never closed", opened[-1].span, hint)]
    return []
