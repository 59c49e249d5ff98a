"""Diagnostics as a terminal shows them: the place, the source line, an underline and a hint."""

import unicodedata
from collections.abc import Iterable

from lumpwise_dsl.diagnostics.lines import LineIndex
from lumpwise_dsl.diagnostics.record import Diagnostic, Span

_SOURCE_COLUMNS = 100
_COLUMNS_BEFORE = 40
_MESSAGE_COLUMNS = 1_000


def render_diagnostics(diagnostics: Iterable[Diagnostic], text: str = "", path: str = "") -> str:
    """All the diagnostics, with a blank line between them and no line end after the last."""
    lines = LineIndex(text)
    return "\n\n".join(_render(diagnostic, lines, harmless(path)) for diagnostic in diagnostics)


def harmless(text: str) -> str:
    """One line that cannot steer a terminal: control and direction characters are made visible."""
    return text if text.isprintable() else "".join(map(_visible, text))


def _visible(character: str) -> str:
    if character.isprintable():
        return character
    if character == "\t" or unicodedata.category(character) == "Zs":
        return " "
    if character == "\ufeff":
        return ""
    return chr(0x2400 + ord(character)) if character < " " else "\ufffd"


def _render(diagnostic: Diagnostic, lines: LineIndex, path: str) -> str:
    rows = [f"{diagnostic.severity}[{diagnostic.code}]: {_prose(diagnostic.message)}"]
    margin = " "
    if diagnostic.span is not None and lines.text:
        line, column = lines.position(diagnostic.span.start)
        margin = " " * len(str(line + 1))
        place = f"{path}:{line + 1}:{column + 1}" if path else f"line {line + 1}, column {column + 1}"
        source, underline = _excerpt(lines, line, diagnostic.span)
        rows += [f"{margin}--> {place}", f"{margin} |", f"{line + 1} | {source}", f"{margin} | {underline}"]
    elif path:
        rows.append(f"{margin}--> {path}")
    if diagnostic.hint:
        rows.append(f"{margin} = hint: {_prose(diagnostic.hint)}")
    return "\n".join(row.rstrip() for row in rows)


def _prose(message: str) -> str:
    if len(message) > _MESSAGE_COLUMNS:
        message = f"{message[: _MESSAGE_COLUMNS // 2]}…{message[-_MESSAGE_COLUMNS // 2 :]}"
    return "\n    ".join(map(harmless, message.split("\n")))


def _excerpt(lines: LineIndex, line: int, span: Span) -> tuple[str, str]:
    """The part of the line around the span, and the underline for it."""
    first, last = lines.line_span(line)
    start = max(first, min(span.start, last))
    left = max(first, min(start - _COLUMNS_BEFORE, last - _SOURCE_COLUMNS))
    right = min(last, left + _SOURCE_COLUMNS)
    end = max(start, min(span.end, right))
    before = "…" * (left > first) + harmless(lines.text[left:start])
    marked = harmless(lines.text[start:end])
    after = harmless(lines.text[end:right]) + "…" * (right < last)
    return before + marked + after, " " * _width(before) + "^" * max(1, _width(marked))


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(character) else 1 + (unicodedata.east_asian_width(character) in "WF")
        for character in text
    )
