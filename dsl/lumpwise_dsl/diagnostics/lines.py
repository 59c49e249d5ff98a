"""Offsets in a text, as lines and columns."""

import re
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate, count
from operator import add

from lumpwise_dsl.diagnostics.record import Span

LINE_END = re.compile(r"\r\n|\r|\n")


class LineIndex:
    """Lines and columns count from 0, in code points. Only `\\n`, `\\r\\n` and `\\r` end a line.

    A place outside the text, or beyond the end of its line, stands for the nearest one inside.
    """

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def _starts(self) -> list[int]:
        if "\r" in self.text and self.text.count("\r") != self.text.count("\r\n"):
            return [0, *(end.end() for end in LINE_END.finditer(self.text))]
        return line_starts(self.text.split("\n"))

    def __len__(self) -> int:
        return len(self._starts)

    def position(self, offset: int) -> tuple[int, int]:
        offset = max(0, min(offset, len(self.text)))
        line = bisect_right(self._starts, offset) - 1
        start, end = self.line_span(line)
        return line, min(offset, end) - start

    def offset(self, line: int, column: int) -> int:
        start, end = self.line_span(line)
        return min(start + max(column, 0), end)

    def line_span(self, line: int) -> Span:
        """The line without its line end."""
        line = max(line, 0)
        if line >= len(self._starts):
            return Span(len(self.text), len(self.text))
        if line == len(self._starts) - 1:
            return Span(self._starts[line], len(self.text))
        following = self._starts[line + 1]
        return Span(self._starts[line], following - (2 if self.text.endswith("\r\n", 0, following) else 1))


def line_ending(text: str) -> str:
    """The line end that the text uses first, for lines that are added to it."""
    found = LINE_END.search(text)
    return found[0] if found else "\n"


def line_starts(lines: list[str], offset: int = 0) -> list[int]:
    """Where each line starts, in a text that stands at `offset` and was split at `\\n`."""
    return list(map(add, accumulate(map(len, lines[:-1]), initial=0), count(offset)))
