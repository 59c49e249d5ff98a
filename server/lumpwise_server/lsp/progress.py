"""Showing long work, with a way to cancel it."""

import asyncio
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from uuid import uuid4

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.progress import Progress

from lumpwise_server.messages import unlinked

# Work that ends sooner shows nothing, so that a save does not flicker.
_QUIET_SECONDS = 0.3


@contextmanager
def progress(
    bars: Progress, title: str, spawn: Callable[[Coroutine[None, None, None]], object]
) -> Iterator[Callable[[str], None]]:
    """Gives a function that says what is being done now. The user's cancel cancels the present task."""
    task = asyncio.current_task()
    assert task is not None
    token = str(uuid4())
    doing: str | None = None
    begun = finished = False

    async def show() -> None:
        nonlocal begun
        with suppress(JsonRpcException):
            await bars.create_async(token)
            if finished:
                del bars.tokens[token]
                return
            bars.tokens[token].add_done_callback(lambda _: task.cancel())
            bars.begin(token, types.WorkDoneProgressBegin(unlinked(title), cancellable=True, message=doing))
            begun = True

    def report(message: str) -> None:
        nonlocal doing
        doing = message
        if begun:
            bars.report(token, types.WorkDoneProgressReport(cancellable=True, message=message))

    timer = asyncio.get_running_loop().call_later(_QUIET_SECONDS, lambda: spawn(show()))
    try:
        yield report
    finally:
        timer.cancel()
        finished = True
        if begun:
            bars.end(token, types.WorkDoneProgressEnd())
