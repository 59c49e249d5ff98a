"""Find references."""

from lsprotocol import types

from lumpwise_server.handlers.language.cursor import name_at
from lumpwise_server.queries.occurrences import occurrences
from lumpwise_server.session.state import Session


def references(session: Session, params: types.ReferenceParams) -> list[types.Location] | None:
    if not (found := name_at(session, params)):
        return [] if session.opened(params.text_document.uri) else None
    document, analysis, mention = found
    return [
        types.Location(document.uri, document.positions.range(other.span))
        for other in (occurrences(analysis, mention))
        if params.context.include_declaration or other.role not in ("declaration", "argument")
    ]
