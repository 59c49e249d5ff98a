"""The server's state. It changes on the main loop only; workers get snapshots."""

import asyncio
import logging
from collections.abc import Coroutine
from importlib.metadata import version
from typing import Any, TypeVar

from lsprotocol import types
from pygls.capabilities import get_capability
from pygls.lsp.server import LanguageServer

from lumpwise_dsl.formats.options import ReadOptions
from lumpwise_server.documents import Document
from lumpwise_server.protocol import Protocol
from lumpwise_server.settings import Settings
from lumpwise_server.workers.pool import Limits, Pool

T = TypeVar("T")
logger = logging.getLogger(__name__)


class Server(LanguageServer):
    """`documents` holds the open documents by URI. pygls's `workspace` holds none."""

    def __init__(self) -> None:
        super().__init__("lumpwise", version("lumpwise"), protocol_cls=Protocol)
        self.documents: dict[str, Document] = {}
        self.settings = Settings()
        self.workers = Pool()
        self._tasks: set[asyncio.Task[Any]] = set()

    @property
    def limits(self) -> Limits:
        return Limits(self.settings.time_limit, self.settings.memory_limit)

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions(erode_dialect=self.settings.erode_dialect)

    def supports(self, capability: str) -> Any:
        """The client's capability with a name such as `window.show_document.support`, or None."""
        return get_capability(self.client_capabilities, capability)

    def spawn(self, work: Coroutine[Any, Any, T]) -> "asyncio.Task[T]":
        """Run `work` on the main loop with nobody waiting for it."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._forget)
        return task

    def tell(self, message: str, kind: types.MessageType = types.MessageType.Info) -> None:
        self.window_show_message(types.ShowMessageParams(kind, message))

    def _forget(self, task: "asyncio.Task[Any]") -> None:
        self._tasks.discard(task)
        if not task.cancelled() and (error := task.exception()):
            logger.error("Background work failed", exc_info=error)
