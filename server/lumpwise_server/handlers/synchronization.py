"""Opening, changing, saving and closing documents."""

import asyncio

from lsprotocol import types

from lumpwise_dsl.diagnostics import Span
from lumpwise_server.session.documents import Document
from lumpwise_server.session.scheduler import forget, recheck, reduce_unless_manual
from lumpwise_server.session.state import Session

_TYPING_PAUSE_SECONDS = 0.3


def did_open(session: Session, params: types.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    forget(session, item.uri)
    encoding = session.client.connection.workspace.position_encoding or "utf-16"
    document = session.documents[item.uri] = Document(
        item.uri, item.text, item.version, item.language_id, encoding
    )
    recheck(session, document)
    reduce_unless_manual(session, document)


def did_change(session: Session, params: types.DidChangeTextDocumentParams) -> None:
    document = session.documents.get(params.text_document.uri)
    if document is None:
        return
    for change in params.content_changes:
        document.change(_replaced(document, change), change.text)
    document.version = params.text_document.version
    recheck(session, document)
    if session.settings.reduce_on == "type":
        document.stop_timer("reduce")
        loop = asyncio.get_running_loop()
        document.timers["reduce"] = loop.call_later(
            _TYPING_PAUSE_SECONDS, reduce_unless_manual, session, document
        )


def did_save(session: Session, params: types.DidSaveTextDocumentParams) -> None:
    document = session.documents.get(params.text_document.uri)
    if document is None:
        return
    if document.judgement is not None and document.judgement.status == "undecided":
        document.comparison = None
    if document.check is not None and document.check.interrupted:
        document.check = None
        recheck(session, document)
    reduce_unless_manual(session, document)


def did_close(session: Session, params: types.DidCloseTextDocumentParams) -> None:
    forget(session, params.text_document.uri)
    session.client.withdraw_diagnostics(params.text_document.uri)


def _replaced(document: Document, change: types.TextDocumentContentChangeEvent) -> Span:
    if isinstance(change, types.TextDocumentContentChangePartial):
        return document.positions.span(change.range)
    return Span(0, len(document.text))
