"""Showing long work, with a way to cancel it."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from uuid import uuid4

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from lumpwise_server.server import Server
from lumpwise_server.wording import unlinked

# Work that ends sooner shows nothing, so that a save does not flicker.
_QUIET_SECONDS = 0.3


@contextmanager
def progress(server: Server, title: str) -> Iterator[Callable[[str], None]]:
    """Gives a function that says what is being done now. The user's cancel cancels the present task."""
    task = asyncio.current_task()
    assert task is not None
    bars, token = server.work_done_progress, str(uuid4())
    doing: str | None = None
    begun = False

    async def show() -> None:
        nonlocal begun
        await asyncio.sleep(_QUIET_SECONDS)
        with suppress(JsonRpcException):
            await bars.create_async(token)
            bars.tokens[token].add_done_callback(lambda _: task.cancel())
            bars.begin(token, types.WorkDoneProgressBegin(unlinked(title), cancellable=True, message=doing))
            begun = True

    def report(message: str) -> None:
        nonlocal doing
        doing = message
        if begun:
            bars.report(token, types.WorkDoneProgressReport(cancellable=True, message=message))

    showing = server.spawn(show()) if server.supports("window.work_done_progress") else None
    try:
        yield report
    finally:
        if showing is not None:
            showing.cancel()
        if begun:
            bars.end(token, types.WorkDoneProgressEnd())
