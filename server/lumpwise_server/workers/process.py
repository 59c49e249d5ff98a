"""One worker process, as the server sees it."""

import asyncio
import pickle
import subprocess
import sys
from contextlib import suppress
from typing import Any, NamedTuple

import psutil

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_server.workers.family import kill_family
from lumpwise_server.workers.frames import HEADER, Kind, frame

_POLL_SECONDS = 0.05
_BUFFER_BYTES = 1 << 24
_NO_WINDOW: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)


class Limits(NamedTuple):
    """0 is no limit."""

    seconds: float = 0
    megabytes: float = 0


class Interrupted(Exception):
    """A job was stopped by something other than its model."""

    def __init__(self, code: str, message: str, hint: str) -> None:
        super().__init__(f"{message}. {hint}.")
        self.diagnostic = Diagnostic(code, message, hint=hint, severity="warning")


class Worker:
    """After any exception, a worker is fit only for `kill`."""

    def __init__(self, process: asyncio.subprocess.Process) -> None:
        self._process = process
        # The interpreter's id, which on Windows differs from that of the launcher that started it.
        self.pid = process.pid

    async def wait_until_ready(self) -> None:
        self.pid = (await self._read())[1]

    def send(self, job: object) -> None:
        assert self._process.stdin is not None
        self._process.stdin.write(frame(job))

    async def receive(self, limits: Limits, started: float) -> tuple[Kind, Any]:
        """The next answer to the job that was `started` at that time of the loop's clock."""
        reading = asyncio.ensure_future(self._read())
        try:
            while True:
                await asyncio.wait([reading], timeout=_POLL_SECONDS)
                if reading.done():
                    return reading.result()
                if limits.seconds and asyncio.get_running_loop().time() - started > limits.seconds:
                    message = f"Stopped at the time limit of {limits.seconds:g} s"
                    raise Interrupted("time-limit", message, "The setting `lumpwise.timeLimit` raises it")
                if limits.megabytes and self.megabytes > limits.megabytes:
                    message = f"Stopped at the memory limit of {limits.megabytes:g} MB"
                    raise Interrupted("memory-limit", message, "The setting `lumpwise.memoryLimit` raises it")
        finally:
            if not reading.cancel():
                reading.exception()

    @property
    def megabytes(self) -> float:
        try:
            return psutil.Process(self.pid).memory_info().rss / 1e6
        except psutil.Error:
            return 0

    @property
    def is_alive(self) -> bool:
        """Asks the system, since the main loop may not have heard of a death yet."""
        with suppress(psutil.Error):
            return (
                self._process.returncode is None and psutil.Process(self.pid).status() != psutil.STATUS_ZOMBIE
            )
        return False

    def kill(self) -> None:
        if self._process.returncode is None:
            # Not the handle's own `kill`, which may reap the process behind the back of asyncio's watcher.
            for pid in {self.pid, self._process.pid}:
                with suppress(psutil.Error):
                    kill_family(psutil.Process(pid))

    async def wait_until_gone(self) -> None:
        """Unread output would keep the pipes open."""
        await self._process.communicate(b"")

    async def _read(self) -> tuple[Kind, Any]:
        assert self._process.stdout is not None
        try:
            (size,) = HEADER.unpack(await self._process.stdout.readexactly(HEADER.size))
            answer: tuple[Kind, Any] = pickle.loads(await self._process.stdout.readexactly(size))
        except (EOFError, OSError):
            raise died(f"exit status {await self._process.wait()}") from None
        return answer


def died(cause: str) -> Interrupted:
    hint = "Save to try again. The server's log may say more"
    return Interrupted("worker-died", f"The worker process ended unexpectedly ({cause})", hint)


async def start_module(module: str) -> asyncio.subprocess.Process:
    """Either flag keeps the working folder, which is the user's, out of the import path."""
    try:
        return await asyncio.create_subprocess_exec(
            *(sys.executable, "-I" if sys.flags.isolated else "-P", "-m", module),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            creationflags=_NO_WINDOW,
            limit=_BUFFER_BYTES,
        )
    except OSError as error:
        raise died(f"it could not start: {error}") from error
