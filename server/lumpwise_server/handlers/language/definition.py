"""Go to definition."""

from lsprotocol import types

from lumpwise_server.handlers.language.cursor import name_at
from lumpwise_server.queries.occurrences import declaration_of
from lumpwise_server.session.state import Session


def definition(session: Session, params: types.DefinitionParams) -> types.Location | None:
    if not (found := name_at(session, params)):
        return None
    document, analysis, mention = found
    span = declaration_of(analysis, mention)
    return types.Location(document.uri, document.positions.range(span)) if span else None
