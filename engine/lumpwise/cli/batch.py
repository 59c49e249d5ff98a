"""`lumpwise reduce` on several files, on all cores."""

import json
import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import NamedTuple

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from lumpwise.cli.common import MODEL_ERROR, Failure, read_source, show, warn
from lumpwise.cli.request import Request

# A process pool refuses more.
_MOST_ON_WINDOWS = 61


class _Outcome(NamedTuple):
    result: str
    messages: str
    exit_code: int


def reduce_files(files: Sequence[Path], request: Request) -> int:
    """Print the results in the files' order, and return the worst exit code."""
    worst = 0
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with Progress(
            *columns, console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False
        ) as progress:
            task = progress.add_task("Reducing", total=len(files))
            for path, outcome in zip(files, _outcomes(files, request), strict=True):
                worst = max(worst, outcome.exit_code)
                if console.is_terminal:
                    progress.stop()
                _print(path, outcome, request.as_data)
                progress.advance(task)
                progress.start()
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    finally:
        for worker in multiprocessing.active_children():
            worker.kill()
    return worst


def worker_count(files: int) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, files, _MOST_ON_WINDOWS if sys.platform == "win32" else cores)


def _print(path: Path, outcome: _Outcome, as_data: bool) -> None:
    warn(outcome.messages)
    if as_data:
        show(outcome.result or json.dumps({"file": str(path), "error": outcome.messages}))
    elif outcome.result:
        show(f"== {path} ==\n{outcome.result}\n")


def _outcomes(files: Sequence[Path], request: Request) -> Iterator[_Outcome]:
    done = 0
    while done < len(files):
        try:
            for outcome in _in_pool(files[done:], request):
                done += 1
                yield outcome
        except BrokenProcessPool:
            # Any of the running files may have killed its worker. Alone, the next one shows if it did.
            try:
                yield from _in_pool(files[done : done + 1], request)
            except BrokenProcessPool:
                message = f"{files[done]}: error: its process died, perhaps for lack of memory"
                yield _Outcome("", message, MODEL_ERROR)
            done += 1


def _in_pool(files: Sequence[Path], request: Request) -> Iterator[_Outcome]:
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(
        worker_count(len(files)), context, signal.signal, (signal.SIGINT, signal.SIG_DFL)
    )
    for future in [pool.submit(_reduce_file, path, request) for path in files]:
        yield future.result()
    pool.shutdown()


def _reduce_file(path: Path, request: Request) -> _Outcome:
    try:
        source = read_source(path, request.options, request.observe)
        return _Outcome(request.present(source, request.reduce(source)), source.warnings, 0)
    except Failure as failure:
        named = failure.message if str(path) in failure.message else f"{path}:\n{failure.message}"
        return _Outcome("", named, failure.exit_code)
