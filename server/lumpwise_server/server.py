"""The server's state. It changes on the main loop only; workers get snapshots."""

import asyncio
import logging
import shutil
import tempfile
from collections.abc import Coroutine, Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from lsprotocol import types
from pygls.capabilities import get_capability  # type: ignore[attr-defined]
from pygls.lsp.server import LanguageServer

from lumpwise_dsl.diagnostics import Edit
from lumpwise_server.documents import Document
from lumpwise_server.protocol import Protocol, Refusal
from lumpwise_server.settings import Settings
from lumpwise_server.wording import unlinked
from lumpwise_server.workers.pool import Limits, Pool

T = TypeVar("T")
logger = logging.getLogger(__name__)


class Server(LanguageServer):
    """`documents` holds the open documents by URI. pygls's `workspace` holds none."""

    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("lumpwise", version("lumpwise"), protocol_cls=Protocol)
        self.documents: dict[str, Document] = {}
        self.settings = Settings()
        self.complaints: list[str] = []
        self.workers = Pool()
        self._scratch: Path | None = None
        self._tasks: set[asyncio.Task[Any]] = set()

    @property
    def limits(self) -> Limits:
        return Limits(self.settings.time_limit, self.settings.memory_limit)

    @property
    def scratch(self) -> Path:
        """A private folder that lasts as long as the server."""
        if self._scratch is None:
            self._scratch = Path(tempfile.mkdtemp(prefix="lumpwise-"))
        return self._scratch

    def require_document(self, uri: str) -> Document:
        if uri not in self.documents:
            raise Refusal(f"{uri} is not an open model.")
        return self.documents[uri]

    def is_open(self, document: Document) -> bool:
        return self.documents.get(document.uri) is document

    def supports(self, capability: str) -> Any:
        """The client's capability with a name such as `window.show_document.support`, or None."""
        return get_capability(self.client_capabilities, capability)

    def workspace_edit(self, document: Document, edits: Iterable[Edit]) -> types.WorkspaceEdit:
        """With the document's version, where the client can refuse an edit for an older text."""
        changes = [document.positions.text_edit(edit) for edit in edits]
        if not self.supports("workspace.workspace_edit.document_changes"):
            return types.WorkspaceEdit(changes={document.uri: changes})
        identifier = types.OptionalVersionedTextDocumentIdentifier(document.uri, document.version)
        return types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(identifier, changes)])

    def spawn(self, work: Coroutine[Any, Any, T]) -> "asyncio.Task[T]":
        """Run `work` on the main loop with nobody waiting for it."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._forget)
        return task

    def tell(self, message: str, kind: types.MessageType = types.MessageType.Info) -> None:
        self.window_show_message(types.ShowMessageParams(kind, unlinked(message)))

    def remove_scratch(self) -> None:
        if self._scratch is not None:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def shutdown(self) -> None:
        """Called once the main loop has ended. pygls would wait here for the thread that reads stdin."""
        self.remove_scratch()

    def _forget(self, task: "asyncio.Task[Any]") -> None:
        self._tasks.discard(task)
        if not task.cancelled() and (error := task.exception()):
            logger.error("Background work failed", exc_info=error)
