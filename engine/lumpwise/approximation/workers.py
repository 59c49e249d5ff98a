"""Following a route in another process.

`multiprocessing` would import a caller's script again, and fork is not safe everywhere. So a worker is this module, run
as a program: it reads its work from standard input, and ends when that closes.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from contextlib import suppress

from lumpwise.approximation.routes import Follower, Outcome, Route, Task
from lumpwise.proof.algebra.budget import Budget

# What a worker may take beyond the budget, to hand in its result.
_GRACE = 1.0


class Worker:
    """Raises OSError if no process can be started. Call `stop` in the end."""

    def __init__(self, task: Task, route: Route, budget: Budget) -> None:
        self._budget, self._answer = budget, b""
        work = pickle.dumps((task, route, time.time() + budget.remaining))
        threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **threads, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        self._talk = threading.Thread(target=self._exchange, args=(work,), daemon=True)
        self._talk.start()

    def outcome(self) -> Outcome | None:
        """None if the worker died or ran out of time."""
        self._talk.join(min(max(self._budget.remaining, 0) + _GRACE, threading.TIMEOUT_MAX))
        with suppress(EOFError, pickle.UnpicklingError):
            outcome: Outcome = pickle.loads(self._answer)
            return outcome
        return None

    def stop(self) -> None:
        self._process.kill()
        self._talk.join()
        with suppress(OSError):
            self._process.__exit__(None, None, None)

    def _exchange(self, work: bytes) -> None:
        assert self._process.stdin and self._process.stdout
        with suppress(OSError):
            self._process.stdin.write(work)
            self._process.stdin.flush()
            self._answer = self._process.stdout.read()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _work() -> None:
    # Whatever a library prints must not get into the answer.
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    task, route, deadline = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    follower = Follower(task, task.original(Budget(deadline - time.time())), lambda _: None)
    pickle.dump(follower.follow(route, task.exact.dimension), answer)
    answer.flush()
    os._exit(0)


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    _work()
