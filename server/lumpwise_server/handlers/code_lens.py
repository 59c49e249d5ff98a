"""The line above `observe` that tells how the reduction stands, and offers the next step."""

from lsprotocol import types

from lumpwise_server.session import commands
from lumpwise_server.session.documents import Document
from lumpwise_server.session.observe_line import observe_span
from lumpwise_server.session.state import Session
from lumpwise_server.session.status import status_of


def code_lens(session: Session, params: types.CodeLensParams) -> list[types.CodeLens]:
    document = session.documents.get(params.text_document.uri)
    span = observe_span(document) if document and session.settings.show_code_lens else None
    if document is None or span is None:
        return []
    return [
        types.CodeLens(
            document.positions.range(span),
            types.Command(title, command=command, arguments=[{"uri": document.uri, "background": True}]),
        )
        for title, command in lenses(document)
    ]


def lenses(document: Document) -> list[tuple[str, str]]:
    """Titles and commands. There is always one, so that the text does not jump while it is edited."""
    status, result = status_of(document), document.result
    if result is not None:
        shown = [(result.headline, commands.SHOW)]
        if not result.awaits_proof:
            return shown
        return [
            *shown,
            ("Cancel the proof", commands.CANCEL) if document.is_reducing else ("Prove now", commands.PROVE),
        ]
    if document.is_reducing:
        return [("Reducing… (cancel)", commands.CANCEL)]
    return [(f"Reduce now ({status.text})", commands.REDUCE)]
