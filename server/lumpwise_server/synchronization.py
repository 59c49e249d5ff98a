"""Opening, changing, saving and closing documents."""

import asyncio

from lsprotocol import types

from lumpwise_server import scheduling
from lumpwise_server.documents import Document
from lumpwise_server.publishing import publish_soon
from lumpwise_server.server import Server
from lumpwise_server.suggesting.searching import stop_search

# Long enough to take in the keystrokes that queued up during the last analysis.
_BURST_SECONDS = 0.003
# While a worker reads a document, its older marks may stay this long, so that they do not flicker.
_READING_SECONDS = 0.2
_TYPING_PAUSE_SECONDS = 0.3


def register(server: Server) -> None:
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(did_open)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(did_change)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(did_save)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(did_close)


def did_open(server: Server, params: types.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    forget(server, item.uri)
    encoding = server.workspace.position_encoding or "utf-16"
    document = server.documents[item.uri] = Document(
        item.uri, item.text, item.version, item.language_id, encoding
    )
    recheck(server, document)
    reduce_unless_manual(server, document)


def did_change(server: Server, params: types.DidChangeTextDocumentParams) -> None:
    document = server.documents.get(params.text_document.uri)
    if document is None:
        return
    document.change(params.content_changes, params.text_document.version)
    recheck(server, document)
    if server.settings.reduce_on == "type":
        document.stop_timer("reduce")
        loop = asyncio.get_running_loop()
        document.timers["reduce"] = loop.call_later(
            _TYPING_PAUSE_SECONDS, reduce_unless_manual, server, document
        )


def did_save(server: Server, params: types.DidSaveTextDocumentParams) -> None:
    document = server.documents.get(params.text_document.uri)
    if document is None:
        return
    if document.check is not None and document.check.interrupted:
        document.check = None
        recheck(server, document)
    reduce_unless_manual(server, document)


def did_close(server: Server, params: types.DidCloseTextDocumentParams) -> None:
    forget(server, params.text_document.uri)
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(params.text_document.uri, []))


def recheck(server: Server, document: Document) -> None:
    """Publish the errors of the present text, once they are known."""
    if document.format_key == "lump":
        publish_soon(server, document, _BURST_SECONDS)
    else:
        publish_soon(server, document, _READING_SECONDS)
        server.spawn(scheduling.checked(server, document))


def reduce_unless_manual(server: Server, document: Document) -> None:
    if server.settings.reduce_on != "manual":
        server.spawn(scheduling.reduce(server, document))


def forget(server: Server, uri: str) -> None:
    document = server.documents.pop(uri, None)
    if document is not None:
        scheduling.abandon(document)
        stop_search(document)
        for timer in document.timers.values():
            timer.cancel()
        if document.reader is not None:
            document.reader.cancel()
