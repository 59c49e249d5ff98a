"""Offsets into a text, and the protocol's positions."""

from bisect import bisect_right
from itertools import accumulate

from lsprotocol import types

from lumpwise_dsl.diagnostics import Edit, Span

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    """Converts for one text. Lines end at `\\n`, `\\r\\n` and `\\r` only; columns count units of `encoding`."""

    def __init__(self, text: str, encoding: str = "utf-16") -> None:
        self._text = text
        self._codec, self._unit_bytes = _CODECS[encoding]
        lines = text.replace("\r\n", " \n").replace("\r", "\n").split("\n")
        self._starts = list(accumulate((len(line) + 1 for line in lines[:-1]), initial=0))

    def position(self, offset: int) -> types.Position:
        line, column = self.line_and_column(offset)
        return types.Position(line, column)

    def line_and_column(self, offset: int) -> tuple[int, int]:
        """`position` as plain numbers, for callers that convert thousands."""
        line = bisect_right(self._starts, offset) - 1
        return line, self.units(self._text[self._starts[line] : offset])

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def text_edit(self, edit: Edit) -> types.TextEdit:
        return types.TextEdit(self.range(edit.span), edit.text)

    def offset(self, position: types.Position) -> int:
        """A position beyond its line, beyond the text or inside a character falls back to the last valid one."""
        if position.line >= len(self._starts):
            return len(self._text)
        start, end = self._line(position.line)
        before = self._text[start : min(end, start + position.character)]
        if before.isascii():
            return start + len(before)
        return start + bisect_right(list(accumulate(map(self.units, before))), position.character)

    def span(self, range_: types.Range) -> Span:
        return Span(*sorted((self.offset(range_.start), self.offset(range_.end))))

    def lines_of(self, span: Span) -> Span:
        """The whole lines that `span` touches, without the last line end."""
        first, last = (bisect_right(self._starts, offset) - 1 for offset in span)
        return Span(self._starts[first], self._line(last).end)

    def units(self, piece: str) -> int:
        """How many columns `piece` takes."""
        if piece.isascii():
            return len(piece)
        return len(piece.encode(self._codec, "surrogatepass")) // self._unit_bytes

    def _line(self, line: int) -> Span:
        if line + 1 == len(self._starts):
            return Span(self._starts[line], len(self._text))
        following = self._starts[line + 1]
        return Span(self._starts[line], following - (2 if self._text.endswith("\r\n", 0, following) else 1))
