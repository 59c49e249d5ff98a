"""Go to definition, references and highlights."""

from itertools import islice

from lsprotocol import types

from lumpwise_server.editing.occurrences import declaration_of, mention_at, occurrences, opened
from lumpwise_server.server import Server

# Editors ask for highlights on every move of the cursor.
_HIGHLIGHTS = 1_000


def register(server: Server) -> None:
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(definition)
    server.feature(types.TEXT_DOCUMENT_REFERENCES)(references)
    server.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)(highlights)


def definition(server: Server, params: types.DefinitionParams) -> types.Location | None:
    if not (found := opened(server, params.text_document)):
        return None
    document, analysis = found
    mention = mention_at(analysis, document.positions.offset(params.position))
    span = declaration_of(analysis, mention) if mention else None
    return types.Location(document.uri, document.positions.range(span)) if span else None


def references(server: Server, params: types.ReferenceParams) -> list[types.Location] | None:
    if not (found := opened(server, params.text_document)):
        return None
    document, analysis = found
    mention = mention_at(analysis, document.positions.offset(params.position))
    return [
        types.Location(document.uri, document.positions.range(other.span))
        for other in (occurrences(analysis, mention) if mention else ())
        if params.context.include_declaration or other.role not in ("declaration", "argument")
    ]


def highlights(server: Server, params: types.DocumentHighlightParams) -> list[types.DocumentHighlight] | None:
    """A place that declares or changes the name counts as writing it."""
    if not (found := opened(server, params.text_document)):
        return None
    document, analysis = found
    mention = mention_at(analysis, document.positions.offset(params.position))
    write, read = types.DocumentHighlightKind.Write, types.DocumentHighlightKind.Read
    return [
        types.DocumentHighlight(
            document.positions.range(other.span),
            write if other.role in ("declaration", "introduction", "argument") else read,
        )
        for other in islice(occurrences(analysis, mention) if mention else (), _HIGHLIGHTS)
    ]
