"""The editor, as the session sees it: what it supports, and all that it can be told or asked."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar

from lsprotocol import types
from pygls.capabilities import get_capability  # type: ignore[attr-defined]
from pygls.exceptions import JsonRpcException

from lumpwise_dsl.diagnostics import Diagnostic, Edit, Span
from lumpwise_server.lsp.positions import Positions
from lumpwise_server.lsp.progress import progress
from lumpwise_server.lsp.protocol import Connection
from lumpwise_server.lsp.tasks import Tasks
from lumpwise_server.lsp.uris import path_of
from lumpwise_server.messages import unlinked

# Other places that a diagnostic points to, each with its words.
Related = Sequence[tuple[Span, str]]
Kind = TypeVar("Kind", types.SymbolKind, types.CompletionItemKind)

_LAST_BASIC_KIND = 18
_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "information": types.DiagnosticSeverity.Information,
    "hint": types.DiagnosticSeverity.Hint,
}
_FADED = {"unneeded-species", "unneeded-parameter", "unused-parameter"}


class OpenText(Protocol):
    """What the protocol needs to know of a document."""

    uri: str
    version: int
    positions: Positions


class Client:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._tasks = Tasks()

    def supports(self, capability: str) -> Any:
        """The client's capability with a name such as `window.show_document.support`, or None."""
        return get_capability(self.connection.client_capabilities, capability)

    def known_kind(self, capability: str, kind: Kind, basic: Kind) -> Kind:
        """`kind` if the client lists it, or if it is one of the 18 that every client knows. Else `basic`."""
        return kind if kind <= _LAST_BASIC_KIND or kind in (self.supports(capability) or ()) else basic

    @property
    def folders(self) -> list[Path]:
        """The folders of the workspace."""
        workspace = self.connection.workspace
        roots = [*(folder.uri for folder in workspace.folders.values()), workspace.root_uri]
        return [path for root in roots if root and (path := path_of(root))]

    def tell(self, message: str, *, warning: bool = False) -> None:
        kind = types.MessageType.Warning if warning else types.MessageType.Info
        self.connection.window_show_message(types.ShowMessageParams(kind, unlinked(message)))

    def tell_error(self, message: str) -> None:
        self.connection.window_show_message(
            types.ShowMessageParams(types.MessageType.Error, unlinked(message))
        )

    def notify(self, method: str, params: object) -> None:
        self.connection.protocol.notify(method, params)

    def progress(self, title: str) -> AbstractContextManager[Callable[[str], None]]:
        """Gives a function that says what is being done now. The user's cancel cancels the present task."""
        if not self.supports("window.work_done_progress"):
            return nullcontext(lambda _: None)
        return progress(self.connection.work_done_progress, title, self._tasks.spawn)

    def publish(self, document: OpenText, marks: Iterable[tuple[Diagnostic, Related]]) -> None:
        diagnostics = [self.diagnostic(document, *each) for each in marks]
        self.connection.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(document.uri, diagnostics, document.version)
        )

    def withdraw_diagnostics(self, uri: str) -> None:
        self.connection.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def refresh_lenses(self) -> None:
        if self.supports("workspace.code_lens.refresh_support"):
            self.connection.workspace_code_lens_refresh(None)

    def refresh_hints(self) -> None:
        if self.supports("workspace.inlay_hint.refresh_support"):
            self.connection.workspace_inlay_hint_refresh(None)

    async def ask(self, question: str, *choices: str, unasked: str) -> str | None:
        """The choice, or None if the user made none. A client that cannot ask has chosen `unasked`."""
        actions = [types.MessageActionItem(choice) for choice in choices]
        request = types.ShowMessageRequestParams(types.MessageType.Warning, unlinked(question), actions)
        try:
            answer = await self.connection.window_show_message_request_async(request)
        except JsonRpcException:
            return unasked
        return answer.title if answer else None

    async def show(self, path: Path) -> bool:
        """Whether the client says that it has opened the file."""
        if self.supports("window.show_document.support"):
            with suppress(JsonRpcException):
                params = types.ShowDocumentParams(path.as_uri(), take_focus=True)
                answer = await self.connection.window_show_document_async(params)
                return answer is not None and answer.success
        return False

    async def edit(self, document: OpenText, edits: Iterable[Edit], label: str) -> bool:
        """Whether the client has made the edits. One that answers null has raised no objection."""
        params = types.ApplyWorkspaceEditParams(self.workspace_edit(document, edits), label)
        try:
            answer = await self.connection.workspace_apply_edit_async(params)
        except JsonRpcException:
            return False
        return answer is None or answer.applied

    def workspace_edit(self, document: OpenText, edits: Iterable[Edit]) -> types.WorkspaceEdit:
        """With the document's version, where the client can refuse an edit for an older text."""
        changes = [document.positions.text_edit(edit) for edit in edits]
        if not self.supports("workspace.workspace_edit.document_changes"):
            return types.WorkspaceEdit(changes={document.uri: changes})
        identifier = types.OptionalVersionedTextDocumentIdentifier(document.uri, document.version)
        return types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(identifier, changes)])

    def diagnostic(self, document: OpenText, diagnostic: Diagnostic, related: Related) -> types.Diagnostic:
        """A diagnostic's message is plain text, never Markdown."""
        assert diagnostic.span is not None
        ranged = document.positions.range
        faded = diagnostic.code in _FADED and self.supports("text_document.publish_diagnostics.tag_support")
        links = None
        if related and self.supports("text_document.publish_diagnostics.related_information"):
            links = [
                types.DiagnosticRelatedInformation(types.Location(document.uri, ranged(span)), words)
                for span, words in related
            ]
        return types.Diagnostic(
            ranged(diagnostic.span),
            f"{diagnostic.message}\n{diagnostic.hint}" if diagnostic.hint else diagnostic.message,
            severity=_SEVERITIES[diagnostic.severity],
            code=diagnostic.code,
            source="lumpwise",
            tags=[types.DiagnosticTag.Unnecessary] if faded else None,
            related_information=links,
        )
