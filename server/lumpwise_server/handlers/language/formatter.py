"""Formatting a document, or the statements that a range touches."""

from lsprotocol import types

from lumpwise_dsl.lump.formatter import formatting_edits
from lumpwise_server.session.state import Session


def format_document(session: Session, params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
    if not (found := session.opened(params.text_document.uri)):
        return None
    return [found.document.positions.text_edit(edit) for edit in formatting_edits(found.analysis)]


def format_range(
    session: Session, params: types.DocumentRangeFormattingParams
) -> list[types.TextEdit] | None:
    if not (found := session.opened(params.text_document.uri)):
        return None
    positions = found.document.positions
    start, end = positions.span(params.range)
    edits = formatting_edits(found.analysis)
    return [
        positions.text_edit(e) for e in edits if e.span.start < max(end, start + 1) and start < e.span.end
    ]
