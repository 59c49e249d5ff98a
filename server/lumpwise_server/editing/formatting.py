"""Formatting a document, or the statements that a range touches."""

from lsprotocol import types

from lumpwise_dsl.lump.formatter import formatting_edits
from lumpwise_server.editing.occurrences import opened
from lumpwise_server.server import Server


def register(server: Server) -> None:
    server.feature(types.TEXT_DOCUMENT_FORMATTING)(format_document)
    server.feature(types.TEXT_DOCUMENT_RANGE_FORMATTING)(format_range)


def format_document(server: Server, params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
    if not (found := opened(server, params.text_document)):
        return None
    return [found.document.positions.text_edit(edit) for edit in formatting_edits(found.analysis)]


def format_range(server: Server, params: types.DocumentRangeFormattingParams) -> list[types.TextEdit] | None:
    if not (found := opened(server, params.text_document)):
        return None
    positions = found.document.positions
    start, end = positions.span(params.range)
    edits = formatting_edits(found.analysis)
    return [
        positions.text_edit(e) for e in edits if e.span.start < max(end, start + 1) and start < e.span.end
    ]
