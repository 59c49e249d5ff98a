"""Folding: blocks of comments, paragraphs of statements, and statements of several lines."""

from collections.abc import Iterator
from itertools import groupby

from lsprotocol import types

from lumpwise_dsl.diagnostics.lines import LINE_END
from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_server.session.state import Session


def folding(session: Session, params: types.FoldingRangeParams) -> list[types.FoldingRange] | None:
    if not (found := session.opened(params.text_document.uri)):
        return None
    # Editors keep one fold for each first line, and the outer one comes first.
    folds: dict[int, types.FoldingRange] = {}
    for first, last, kind in _regions(found.analysis):
        if last > first:
            folds.setdefault(first, types.FoldingRange(first, last, kind=kind))
    return list(folds.values())[: session.client.supports("text_document.folding_range.range_limit")]


def _regions(analysis: Analysis) -> Iterator[tuple[int, int, types.FoldingRangeKind | None]]:
    """A paragraph folds into its heading, if that is a single line of comment."""
    pieces = []
    line = 0
    for piece, contribution in zip(analysis.source.pieces, analysis.contributions, strict=True):
        breaks = len(LINE_END.findall(piece.rstrip("\r\n")))
        sort = "code" if contribution.kind != "blank" else "comment" if contribution.comments else "blank"
        pieces.append((sort, line, line + breaks))
        line += breaks + 1
    heading = None
    for sort, group in groupby(pieces, lambda piece: piece[0]):
        run = list(group)
        first, last = run[0][1], run[-1][2]
        if sort == "comment":
            yield first, last, types.FoldingRangeKind.Comment
        elif sort == "code":
            yield first if heading is None else heading, last, None
            yield from ((start, end, None) for _, start, end in run)
        heading = first if sort == "comment" and first == last else None
