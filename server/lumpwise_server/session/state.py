"""The server's state. It changes on the main loop only; workers get snapshots."""

import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple

from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_server.lsp.client import Client
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.lsp.tasks import Tasks
from lumpwise_server.session.documents import Document
from lumpwise_server.settings import Settings
from lumpwise_server.workers.pool import Limits, Pool


class Opened(NamedTuple):
    document: Document
    analysis: Analysis


class Session:
    """`documents` holds the open documents by URI. `spawn` runs work that nobody waits for.

    `sends_status` is false for a client that has turned off the notifications which are not in the protocol.
    """

    def __init__(self, client: Client) -> None:
        self.client = client
        self.documents: dict[str, Document] = {}
        self.settings = Settings()
        self.sends_status = True
        self.complaints: list[str] = []
        self.workers = Pool("lumpwise_server.jobs")
        # A process cannot get its priority back, so what runs at the lowest has workers of its own.
        self.background = Pool("lumpwise_server.jobs.approximation", most_busy=2, keeps_spare=False)
        self.spawn = Tasks().spawn
        self._scratch: Path | None = None

    @property
    def limits(self) -> Limits:
        return Limits(self.settings.time_limit, self.settings.memory_limit)

    @property
    def scratch(self) -> Path:
        """A private folder that lasts as long as the server."""
        if self._scratch is None:
            self._scratch = Path(tempfile.mkdtemp(prefix="lumpwise-"))
        return self._scratch

    def opened(self, uri: str) -> Opened | None:
        """None unless it is an open `.lump` document."""
        document = self.documents.get(uri)
        analysis = document.analysis if document else None
        return Opened(document, analysis) if document and analysis else None

    def require_document(self, uri: str) -> Document:
        if uri not in self.documents:
            raise Refusal(f"{uri} is not an open model.")
        return self.documents[uri]

    def is_open(self, document: Document) -> bool:
        return self.documents.get(document.uri) is document

    def remove_scratch(self) -> None:
        if self._scratch is not None:
            shutil.rmtree(self._scratch, ignore_errors=True)
