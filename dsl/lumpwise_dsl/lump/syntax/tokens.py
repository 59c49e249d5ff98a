"""Text as tokens. Any text has tokens: what the language lacks becomes a `STRAY` one."""

import re
from dataclasses import dataclass
from itertools import islice

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.expr.pasted import DIVISION_SIGNS, INVISIBLE, MINUS_SIGNS, TIMES_SIGNS
from lumpwise_dsl.expr.printer import NAME_PATTERN, escape_controls, format_name

NUMBER_PATTERN = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−–]?[0-9]+)?"
# Alone beside an arrow, these are an empty side. The two letters often stand in for `∅` in print.
EMPTY_WORDS = ("0", "Ø", "ø")
QUOTED_PATTERN = r"`(?:[^`\r\n]|``)*+`"
TEXT_PATTERN = r'"(?:[^"\r\n]|"")*+"'
SPACE_PATTERN = rf"[\s{INVISIBLE}\x1a]"

# Each symbol's type and plain spelling, with the other spellings that text from papers and slides brings.
_SPELLINGS = [
    ("ARROW", "-> → ⟶"),
    ("BOTH_WAYS", "<-> ⇌ ⇄ ⇋ ⇆ ↔ ⟷"),
    ("FOREIGN_ARROW", "--> => ==> ⇒"),
    ("FOREIGN_ARROW", "<--> <=> ⇔"),
    ("EMPTY", "∅ ⌀"),
    ("AT", "@"),
    ("PRIME", "' ′ ’ ‘ ´"),
    ("EQUALS", "="),
    ("COLON", ":"),
    ("COMMA", ","),
    ("OPEN", "("),
    ("CLOSE", ")"),
    ("PLUS", "+"),
    ("MINUS", " ".join("-" + MINUS_SIGNS)),
    ("TIMES", " ".join("*" + TIMES_SIGNS)),
    ("OVER", " ".join("/" + DIVISION_SIGNS)),
    ("POWER", "^ **"),
    *(("COMPARISON", spellings) for spellings in ("<", ">", "==", "<= ≤", ">= ≥", "!= ≠")),
]
_SYMBOLS = {symbol: (kind, row.split()[0]) for kind, row in _SPELLINGS for symbol in row.split()}
_SYMBOL_PATTERN = "|".join(map(re.escape, sorted(_SYMBOLS, key=len, reverse=True)))
_TOKEN = re.compile(
    rf"{SPACE_PATTERN}*+(?:(?P<NAME>{NAME_PATTERN})|(?P<NUMBER>{NUMBER_PATTERN})|(?P<symbol>{_SYMBOL_PATTERN})"
    rf"|(?P<COMMENT>#[^\r\n]*)|(?P<quoted>{QUOTED_PATTERN})|(?P<TEXT>{TEXT_PATTERN})"
    r"|(?P<STRAY>`[^\r\n]*|[⁻⁰¹²³⁴-⁹]+|.)|\Z)"
)

_ESCAPE = re.compile(r"\\u\{([0-9a-f]{1,4})\}")


@dataclass(slots=True, eq=False)
class Token:
    """`type` is a terminal of the grammar. `value` is a name or a text without its quotes, or the plain spelling."""

    type: str
    text: str
    value: str
    start: int
    end: int

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


def tokenize(text: str) -> list[Token]:
    """The tokens and comments, up to one more than the limit. Every word is a `NAME`."""
    tokens = []
    for found in islice(_TOKEN.finditer(text), limits.STATEMENT_TOKENS + 1):
        kind = found.lastgroup
        if kind is None:
            break
        value = spelling = found[kind]
        if kind == "symbol":
            kind, value = _SYMBOLS[spelling]
        elif kind == "quoted":
            kind, value = "NAME", unquote(spelling)
        elif kind == "TEXT":
            value = unquote(spelling)
        elif kind == "NUMBER" and not spelling.isascii():
            value = re.sub("[−–]", "-", spelling)
        end = found.end()
        tokens.append(Token(kind, spelling, value, end - len(spelling), end))
    return tokens


def unquote(quoted: str) -> str:
    mark = quoted[0]
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), quoted[1:-1].replace(2 * mark, mark))


def spell_text(text: str) -> str:
    """Any text in double quotes, escaped as a name in backticks is."""
    return '"' + escape_controls(text.replace('"', '""').replace("\\u{", "\\u{5c}u{")) + '"'


def spell_name(name: str) -> str:
    """The name as it can stand anywhere in a file. A bare `rate` or `Ø` can be misread beside an arrow."""
    return f"`{name}`" if name == "rate" or name in EMPTY_WORDS else format_name(name)
