"""Text as tokens. Any text has tokens: what the language lacks becomes a `STRAY` one."""

import re
from dataclasses import dataclass
from itertools import islice

from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.printing import NAME_PATTERN, format_name

STATEMENT_TOKENS = 1_000_000

NUMBER_PATTERN = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−–]?[0-9]+)?"
QUOTED_PATTERN = r"`(?:[^`\r\n]|``)*+`"
SPACE_PATTERN = r"[\s\ufeff\u200b\u2060\u00ad\x1a]"

# Each symbol's type and plain spelling, with the other spellings that text from papers and slides brings.
_SPELLINGS = [
    ("ARROW", "-> → ⟶"),
    ("BOTH_WAYS", "<-> ⇌ ⇄ ⇋ ⇆ ↔ ⟷"),
    ("FOREIGN_ARROW", "--> => ==> ⇒"),
    ("FOREIGN_ARROW", "<--> <=> ⇔"),
    ("EMPTY", "∅"),
    ("AT", "@"),
    ("PRIME", "' ′ ’ ‘ ´"),
    ("EQUALS", "="),
    ("COLON", ":"),
    ("COMMA", ","),
    ("OPEN", "("),
    ("CLOSE", ")"),
    ("PLUS", "+"),
    ("MINUS", "- − – ‐ ‑"),
    ("TIMES", "* × · ⋅ ∗ ∙"),
    ("OVER", "/ ÷ ∕"),
    ("POWER", "^ **"),
    *(("COMPARISON", spellings) for spellings in ("<", ">", "==", "<= ≤", ">= ≥", "!= ≠")),
]
_SYMBOLS = {symbol: (kind, row.split()[0]) for kind, row in _SPELLINGS for symbol in row.split()}
_SYMBOL_PATTERN = "|".join(map(re.escape, sorted(_SYMBOLS, key=len, reverse=True)))
_TOKEN = re.compile(
    rf"{SPACE_PATTERN}*+(?:(?P<NAME>{NAME_PATTERN})|(?P<NUMBER>{NUMBER_PATTERN})|(?P<symbol>{_SYMBOL_PATTERN})"
    rf"|(?P<COMMENT>#[^\r\n]*)|(?P<quoted>{QUOTED_PATTERN})|(?P<STRAY>`[^\r\n]*|[⁻⁰¹²³⁴-⁹]+|.)|\Z)"
)

_ESCAPE = re.compile(r"\\u\{([0-9a-f]{1,4})\}")
_NEEDS_ESCAPE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]|\\(?=u\{)")


@dataclass(slots=True, eq=False)
class Token:
    """`type` is a terminal of the grammar. `value` is a name without its backticks, or the plain spelling."""

    type: str
    text: str
    value: str
    start: int
    end: int

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


def tokenize(text: str) -> list[Token]:
    """The tokens and comments, up to one more than `STATEMENT_TOKENS`. Every word is a `NAME`."""
    tokens = []
    for found in islice(_TOKEN.finditer(text), STATEMENT_TOKENS + 1):
        kind = found.lastgroup
        if kind is None:
            break
        value = spelling = found[kind]
        if kind == "symbol":
            kind, value = _SYMBOLS[spelling]
        elif kind == "quoted":
            kind, value = "NAME", unquote(spelling)
        elif kind == "NUMBER" and not spelling.isascii():
            value = re.sub("[−–]", "-", spelling)
        end = found.end()
        tokens.append(Token(kind, spelling, value, end - len(spelling), end))
    return tokens


def unquote(quoted: str) -> str:
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), quoted[1:-1].replace("``", "`"))


def escape_controls(code: str) -> str:
    """Printed code, with each control character in its backticked names written like `\\u{a}`."""
    if code.isprintable() and "\\" not in code:
        return code
    return _NEEDS_ESCAPE.sub(lambda found: f"\\u{{{ord(found[0]):x}}}", code)


def spell_name(name: str) -> str:
    """The name as it can stand anywhere in a file. A bare `rate` can be misread beside an arrow."""
    return "`rate`" if name == "rate" else escape_controls(format_name(name))
