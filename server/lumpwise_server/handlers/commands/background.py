"""Running a command for a client that does not wait long: Eglot blocks meanwhile, and gives up after 10 s."""

import asyncio
from collections.abc import Coroutine
from typing import Any

from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.session.state import Session

_PATIENCE_SECONDS = 0.5


async def in_background(session: Session, command: Coroutine[Any, Any, object]) -> object:
    """The command's answer if it comes at once. Else None: it goes on, and a refusal becomes a message."""
    task = asyncio.create_task(command)
    try:
        await asyncio.wait([task], timeout=_PATIENCE_SECONDS)
    except asyncio.CancelledError:
        task.cancel()
        raise
    if task.done():
        return task.result()
    session.spawn(_report_refusal(session, task))
    return None


async def _report_refusal(session: Session, task: "asyncio.Task[object]") -> None:
    try:
        await task
    except Refusal as refusal:
        session.client.tell_error(refusal.message)
