"""Watching the original of an open reduced file, and verifying the file whenever either has changed.

It looks at the disk itself, since not every editor reports the changes that other programs make.
"""

import asyncio
import stat
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from lumpwise.verification import Judgement
from lumpwise_server.jobs.results import Check
from lumpwise_server.jobs.verification import verify_text
from lumpwise_server.session.documents import Comparison, Document
from lumpwise_server.session.publisher import publish
from lumpwise_server.session.state import Session
from lumpwise_server.workers.pool import Interrupted

_POLL_SECONDS = 0.5
# Looking for this needs no parse.
_HEADER_MARK = "Macro-variables:"


def watch_original(session: Session, document: Document) -> None:
    """Start to, if the document looks like a reduced file. It goes on until the document is closed."""
    if document.watcher is None and document.format_key == "lump" and _HEADER_MARK in document.text:
        document.watcher = session.spawn(_watch(session, document))


def find_original(path: Path | None, check: Check) -> Comparison | None:
    """The file that the header names, in the same folder and no other. This touches the disk."""
    if path is None or check.header is None:
        return None
    # As a Windows path, the name loses folders of either kind.
    name = PureWindowsPath(check.header.source).name or path.name.replace(".reduced.", ".")
    with suppress(OSError, ValueError):
        original = path.with_name(name)
        status = original.stat()
        if stat.S_ISREG(status.st_mode) and original != path:
            return Comparison(check.content, check.notes, original, (status.st_mtime_ns, status.st_size))
    return None


async def _watch(session: Session, document: Document) -> None:
    job: asyncio.Task[None] | None = None
    try:
        while True:
            check, text = document.check, document.text
            # While the text has errors, there is nothing to say and nothing to forget.
            if check is not None and check.content is not None:
                found, known = (
                    await asyncio.to_thread(find_original, document.path, check),
                    document.comparison,
                )
                if found != (known and known._replace(judgement=None)):
                    if job is not None:
                        job.cancel()
                    document.comparison = found
                    job = session.spawn(_judge(session, document, text, found)) if found else None
                    publish(session, document)
            await asyncio.sleep(_POLL_SECONDS)
    finally:
        if job is not None:
            job.cancel()


async def _judge(session: Session, document: Document, text: str, comparison: Comparison) -> None:
    try:
        with session.client.progress(f"Verifying {document.name}"):
            judgement = await session.workers.call(
                session.limits, verify_text, text, comparison.original, session.settings.read_options
            )
    except Interrupted as interruption:
        judgement = Judgement("undecided", str(interruption).rstrip("."))
    except asyncio.CancelledError:
        judgement = Judgement("undecided", "it was cancelled")
    if document.comparison is comparison:
        document.comparison = comparison._replace(judgement=judgement)
        publish(session, document)
