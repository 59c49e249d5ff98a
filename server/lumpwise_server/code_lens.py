"""The line above `observe` that tells how the reduction stands, and offers the next step."""

from lsprotocol import types

from lumpwise_server import commands
from lumpwise_server.documents import Document
from lumpwise_server.observing import observe_span
from lumpwise_server.server import Server
from lumpwise_server.status import status_of


def register(server: Server) -> None:
    server.feature(types.TEXT_DOCUMENT_CODE_LENS)(code_lens)


def code_lens(server: Server, params: types.CodeLensParams) -> list[types.CodeLens]:
    document = server.documents.get(params.text_document.uri)
    span = observe_span(document) if document and server.settings.show_code_lens else None
    if document is None or span is None:
        return []
    return [
        types.CodeLens(
            document.positions.range(span),
            types.Command(title, command=command, arguments=[{"uri": document.uri}]),
        )
        for title, command in lenses(document)
    ]


def lenses(document: Document) -> list[tuple[str, str]]:
    """Titles and commands. There is always one, so that the text does not jump while it is edited."""
    status, result = status_of(document), document.result
    if result is not None:
        shown = [(result.headline, commands.SHOW)]
        if result.proved:
            return shown
        return [
            *shown,
            ("Cancel the proof", commands.CANCEL) if document.is_reducing else ("Prove now", commands.PROVE),
        ]
    if document.is_reducing:
        return [("Reducing… (cancel)", commands.CANCEL)]
    return [(f"Reduce now ({status.text})", commands.REDUCE)]
