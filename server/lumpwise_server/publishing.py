"""Telling the client how a document stands: its diagnostics and status, and that hints need a refresh."""

import asyncio

from lsprotocol import types

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_server.documents import Document
from lumpwise_server.findings import findings
from lumpwise_server.server import Server
from lumpwise_server.status import status_message, status_of
from lumpwise_server.suggesting.marks import related_steps

STATUS, SEARCH = "lumpwise/status", "lumpwise/search"

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "information": types.DiagnosticSeverity.Information,
    "hint": types.DiagnosticSeverity.Hint,
}
_FADED = {"unneeded-species", "unneeded-parameter", "unused-parameter"}


def publish(server: Server, document: Document) -> None:
    """Send what has changed since the last time."""
    document.stop_timer("publish")
    if not server.is_open(document):
        return
    marks = findings(document, server.settings)
    if document.announces("diagnostics", (document.version, marks, related_steps(document))):
        diagnostics = [protocol_diagnostic(server, document, each) for each in marks]
        server.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(document.uri, diagnostics, document.version)
        )
    if document.announces("status", message := status_message(document)):
        server.protocol.notify(STATUS, message)
    if document.announces("lens", status_of(document)):
        refresh_lenses(server)
    exploration = document.current_exploration
    state = "none" if exploration is None else "running" if document.search else "ended"
    if document.announces("search", exploration and (exploration.key, state)):
        server.protocol.notify(SEARCH, {"uri": document.uri, "state": state})
    hints = document.result and document.result.merged, document.offers.dimensions
    if document.announces("hints", hints if any(hints) else None):
        refresh_hints(server)


def publish_soon(server: Server, document: Document, seconds: float) -> None:
    """Publish after `seconds`, once for all the changes until then."""
    if "publish" not in document.timers:
        document.timers["publish"] = asyncio.get_running_loop().call_later(seconds, publish, server, document)


def refresh_lenses(server: Server) -> None:
    if server.supports("workspace.code_lens.refresh_support"):
        server.workspace_code_lens_refresh(None)


def refresh_hints(server: Server) -> None:
    if server.supports("workspace.inlay_hint.refresh_support"):
        server.workspace_inlay_hint_refresh(None)


def protocol_diagnostic(server: Server, document: Document, diagnostic: Diagnostic) -> types.Diagnostic:
    """A diagnostic's message is plain text, never Markdown."""
    assert diagnostic.span is not None
    faded = diagnostic.code in _FADED and server.supports("text_document.publish_diagnostics.tag_support")
    return types.Diagnostic(
        document.positions.range(diagnostic.span),
        f"{diagnostic.message}\n{diagnostic.hint}" if diagnostic.hint else diagnostic.message,
        severity=_SEVERITIES[diagnostic.severity],
        code=diagnostic.code,
        source="lumpwise",
        tags=[types.DiagnosticTag.Unnecessary] if faded else None,
        related_information=_related(server, document) if diagnostic.code == "reduction" else None,
    )


def _related(server: Server, document: Document) -> list[types.DiagnosticRelatedInformation] | None:
    if not server.supports("text_document.publish_diagnostics.related_information"):
        return None
    return [
        types.DiagnosticRelatedInformation(
            types.Location(document.uri, document.positions.range(span)), words
        )
        for span, words in related_steps(document)
    ] or None
