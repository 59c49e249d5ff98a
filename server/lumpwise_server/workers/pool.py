"""Warm workers that run functions under a time and a memory limit."""

import asyncio
from collections.abc import Callable, Coroutine, Iterator
from typing import Any, TypeVar

from lumpwise_dsl.diagnostics import ModelError
from lumpwise_server.workers.process import Interrupted, Limits, Worker, start_module

__all__ = ["Interrupted", "Limits", "Pool"]

T = TypeVar("T")

_MOST_BUSY = 4
_MOST_IDLE = 3
# Most jobs are over by then, and starting a spare beside one would slow it down.
_SPARE_DELAY_SECONDS = 0.3
# Python seldom gives memory back, so a worker that has grown is replaced.
_RETIRE_MEGABYTES = 400


class Pool:
    """A function must be defined at the top of a module, and its arguments and results must pickle.

    A job raises the function's ModelError, or Interrupted. Cancelling the task that awaits it kills its worker.
    """

    def __init__(self, program: str, most_busy: int = _MOST_BUSY, keeps_spare: bool = True) -> None:
        """`program` is the module that a worker runs. It ends in `service.serve`."""
        self._program, self._keeps_spare = program, keeps_spare
        self._idle: list[Worker] = []
        self._living: set[Worker] = set()
        self._starting: set[asyncio.Task[None]] = set()
        self._leaving: set[asyncio.Task[None]] = set()
        self._turns = asyncio.Semaphore(most_busy)
        self._turn_aside = asyncio.Semaphore(1)
        self._guard: asyncio.subprocess.Process | None = None
        self._guard_lock = asyncio.Lock()
        self._closed = False

    async def call(self, limits: Limits, function: Callable[..., T], *arguments: object) -> T:
        """The value of `function(*arguments)`."""
        values: list[T] = []
        await self._run(limits, function, arguments, values.append)
        return values[0]

    async def call_reporting(
        self, limits: Limits, report: Callable[[str], None], function: Callable[..., T], *arguments: object
    ) -> T:
        """The value of `function(report, *arguments)`. What it reports in the worker is reported here."""
        values: list[T] = []
        await self._run(limits, function, arguments, values.append, report=report)
        return values[0]

    async def stream(
        self,
        limits: Limits,
        take: Callable[[T], None],
        function: Callable[..., Iterator[T]],
        *arguments: object,
    ) -> None:
        """Hand each item of the generator `function(*arguments)` to `take`, as soon as it is made."""
        await self._run(limits, function, arguments, take)

    async def stream_aside(
        self,
        limits: Limits,
        take: Callable[[T], None],
        function: Callable[..., Iterator[T]],
        *arguments: object,
    ) -> None:
        """`stream` for work that nobody waits for. Such jobs run one at a time and take no other job's turn.

        They leave a warm worker idle, so that killing one never makes the next job wait for a start.
        """
        await self._run(limits, function, arguments, take, aside=True)

    def warm(self, count: int = 1) -> None:
        """Start a worker, unless so many are ready for the next jobs or one is on its way."""
        if len(self._idle) < count and not self._starting and not self._closed:
            _track(self._start(), self._starting)

    async def close(self) -> None:
        self._closed = True
        for worker in list(self._living):
            self._retire(worker)
        while self._starting or self._leaving:
            await asyncio.wait(self._starting | self._leaving)
        if self._guard is not None:
            await self._guard.communicate(b"")

    async def _run(
        self,
        limits: Limits,
        function: object,
        arguments: tuple[object, ...],
        take: Callable[[Any], None],
        aside: bool = False,
        report: Callable[[str], None] | None = None,
    ) -> None:
        async with self._turn_aside if aside else self._turns:
            worker = await self._acquire(aside)
            reusable = False
            try:
                started = asyncio.get_running_loop().time()
                worker.send((function, arguments, report is not None))
                kind, value = await worker.receive(limits, started)
                while kind in ("item", "report"):
                    (report if report and kind == "report" else take)(value)
                    kind, value = await worker.receive(limits, started)
                reusable = kind in ("done", "error")
            finally:
                self._release(worker, reusable, aside)
        if kind == "error":
            raise ModelError(*value)
        if kind == "exhausted":
            raise Interrupted(
                "memory-limit", "The machine ran out of memory", "Close other programs and save"
            )
        if kind == "bug":
            hint = "This is a bug in Lumpwise, not in the model. The server's log has the details"
            raise Interrupted("internal-error", f"Lumpwise failed ({value})", hint)

    async def _acquire(self, aside: bool) -> Worker:
        needed = 2 if aside else 1
        # What became of a spare that was started earlier is not this job's concern.
        earlier = set(self._starting)
        while not self._closed:
            while len(self._idle) >= needed:
                worker = self._idle.pop(0 if aside else -1)
                if worker.is_alive:
                    if self._keeps_spare:
                        asyncio.get_running_loop().call_later(_SPARE_DELAY_SECONDS, self.warm)
                    return worker
                self._retire(worker)
            self.warm(needed)
            # Waiting this way leaves the start running when the job is cancelled. A busy worker may be back first.
            started, _ = await asyncio.wait(self._starting, timeout=0.01)
            for start in started - earlier:
                start.result()
        raise asyncio.CancelledError

    def _release(self, worker: Worker, reusable: bool, aside: bool) -> None:
        if (
            reusable
            and not self._closed
            and len(self._idle) < _MOST_IDLE
            and worker.megabytes < _RETIRE_MEGABYTES
        ):
            self._idle.insert(0 if aside else len(self._idle), worker)
        else:
            self._retire(worker)

    async def _start(self) -> None:
        worker = Worker(await start_module(self._program))
        self._living.add(worker)
        try:
            await self._guard_over(worker)
            await worker.wait_until_ready()
            await self._guard_over(worker)
        except BaseException:
            self._retire(worker)
            raise
        if self._closed:
            self._retire(worker)
        else:
            # The worker that ran last has the warmest caches, so it stays first in line.
            self._idle.insert(0, worker)

    async def _guard_over(self, worker: Worker) -> None:
        async with self._guard_lock:
            unknown = {worker}
            if self._guard is None or self._guard.returncode is not None:
                self._guard, unknown = await start_module("lumpwise_server.workers.guard"), self._living
            assert self._guard.stdin is not None
            self._guard.stdin.write(b"".join(b"%d\n" % each.pid for each in unknown))

    def _retire(self, worker: Worker) -> None:
        if worker in self._living:
            self._living.remove(worker)
            worker.kill()
            _track(worker.wait_until_gone(), self._leaving)


def _track(work: Coroutine[Any, Any, None], tasks: set["asyncio.Task[None]"]) -> None:
    def finish(task: "asyncio.Task[None]") -> None:
        tasks.discard(task)
        # A spare that fails to start is no news until a job needs one, and tries for itself.
        if not task.cancelled():
            task.exception()

    task = asyncio.create_task(work)
    tasks.add(task)
    task.add_done_callback(finish)
