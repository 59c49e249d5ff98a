"""The other places of the name at the cursor."""

from itertools import islice

from lsprotocol import types

from lumpwise_server.handlers.language.cursor import name_at
from lumpwise_server.queries.occurrences import occurrences
from lumpwise_server.session.state import Session

# Editors ask for highlights on every move of the cursor.
_HIGHLIGHTS = 1_000


def highlights(
    session: Session, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight] | None:
    """A place that declares or changes the name counts as writing it."""
    if not (found := name_at(session, params)):
        return [] if session.opened(params.text_document.uri) else None
    document, analysis, mention = found
    write, read = types.DocumentHighlightKind.Write, types.DocumentHighlightKind.Read
    return [
        types.DocumentHighlight(
            document.positions.range(other.span),
            write if other.role in ("declaration", "introduction", "argument") else read,
        )
        for other in islice(occurrences(analysis, mention), _HIGHLIGHTS)
    ]
