"""A whole text as statements, each parsed only when something asks for it."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import accumulate

from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, Span
from lumpwise_dsl.lump.syntax.mentions import Mention
from lumpwise_dsl.lump.syntax.splitter import split_statements
from lumpwise_dsl.lump.syntax.statements import Statement


class Source:
    """`pieces` are the statements' texts. Those that `previous` has parsed are not parsed again."""

    def __init__(self, text: str, previous: "Source | None" = None) -> None:
        self.text = text
        self.pieces = split_statements(text)
        known = previous._statements if previous else {}
        self._statements: dict[str, Statement] = (
            {p: known[p] for p in self.pieces if p in known} if known else {}
        )

    @cached_property
    def starts(self) -> list[int]:
        """Where each piece starts, and then the length of the text."""
        return [0, *accumulate(map(len, self.pieces))]

    def statement(self, index: int) -> Statement:
        piece = self.pieces[index]
        if piece not in self._statements:
            self._statements[piece] = Statement(piece)
        return self._statements[piece]

    def statement_at(self, offset: int) -> tuple[Statement, int]:
        """The statement around the offset, and where it starts."""
        index = bisect_right(self.starts, offset) - 1
        if index == len(self.pieces):
            if not self.pieces or self.text.endswith(("\n", "\r")):
                return Statement(""), len(self.text)
            index -= 1
        return self.statement(index), self.starts[index]

    def indices_in(self, span: Span) -> range:
        """The statements that the span touches."""
        first, last = (bisect_right(self.starts, offset) - 1 for offset in span)
        return range(max(first, 0), min(last + 1, len(self.pieces)))

    def in_text(self, index: int, span: Span) -> Span:
        """A span in that statement, as a span in the whole text."""
        return span_shifted(span, self.starts[index])

    def mentions(self, index: int) -> Iterator[Mention]:
        """The names in that statement, with their spans in the whole text."""
        for name, span, role, function in self.statement(index).mentions:
            yield Mention(name, self.in_text(index, span), role, function)


def span_shifted(span: Span, offset: int) -> Span:
    return Span(span.start + offset, span.end + offset)


def shifted(diagnostic: Diagnostic, offset: int) -> Diagnostic:
    """The diagnostic of a part of a text, for the whole text in which that part starts at `offset`."""
    fixes = tuple(
        Fix(title, tuple(Edit(span_shifted(span, offset), new) for span, new in edits))
        for title, edits in diagnostic.fixes
    )
    return replace(diagnostic, span=diagnostic.span and span_shifted(diagnostic.span, offset), fixes=fixes)
