"""Offsets into a text, and the protocol's positions."""

from bisect import bisect_right
from itertools import accumulate

from lsprotocol import types

from lumpwise_dsl.diagnostics import Edit, Span
from lumpwise_dsl.diagnostics.lines import LineIndex

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    """Converts for one text. Columns count units of `encoding`."""

    def __init__(self, text: str, encoding: str = "utf-16") -> None:
        self._text = text
        self._lines = LineIndex(text)
        self._codec, self._unit_bytes = _CODECS[encoding]

    def position(self, offset: int) -> types.Position:
        return types.Position(*self.line_and_column(offset))

    def line_and_column(self, offset: int) -> tuple[int, int]:
        """`position` as plain numbers, for callers that convert thousands."""
        line, column = self._lines.position(offset)
        if self._text.isascii():
            return line, column
        start = self._lines.line_span(line).start
        return line, self.units(self._text[start : start + column])

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def text_edit(self, edit: Edit) -> types.TextEdit:
        return types.TextEdit(self.range(edit.span), edit.text)

    def offset(self, position: types.Position) -> int:
        """A position beyond its line, beyond the text or inside a character falls back to a valid one."""
        start, end = self._lines.line_span(position.line)
        before = self._text[start : min(end, start + position.character)]
        if before.isascii():
            return start + len(before)
        return start + bisect_right(list(accumulate(map(self.units, before))), position.character)

    def span(self, range_: types.Range) -> Span:
        return Span(*sorted((self.offset(range_.start), self.offset(range_.end))))

    def lines_of(self, span: Span) -> Span:
        """The whole lines that `span` touches, without the last line end."""
        first, last = (self._lines.line_span(self._lines.position(offset)[0]) for offset in span)
        return Span(first.start, last.end)

    def units(self, piece: str) -> int:
        """How many columns `piece` takes."""
        if piece.isascii():
            return len(piece)
        return len(piece.encode(self._codec, "surrogatepass")) // self._unit_bytes
