"""Running `lumpwise` as a user does: a new process for each measurement."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table


class Run(NamedTuple):
    data: dict
    wall_seconds: float
    megabytes: float

    @property
    def seconds(self):
        """Reading, reducing and proving, without start-up and imports."""
        return sum(self.data["seconds"].values())


def measure(*args, repeats=3, timeout=60):
    """The median run of `lumpwise reduce ARGS --json`, or None if it is refused or passes the timeout."""
    runs = []
    for _ in range(repeats):
        run = _run_once([sys.executable, "-m", "lumpwise", "reduce", *map(str, args), "--json"], timeout)
        if run is None:
            return None
        runs.append(run)
        if run.seconds > 5:
            break
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def _run_once(command, timeout):
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        timer = threading.Timer(timeout, process.kill)
        timer.start()
        _, process.returncode, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - start
        timer.cancel()
        output.seek(0)
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        return None if process.returncode else Run(json.load(output), elapsed, megabytes)


def print_table(columns, rows):
    table = Table(*columns, box=box.MARKDOWN)
    for row in rows:
        table.add_row(*map(str, row))
    Console(width=200, markup=False, highlight=False).print(table)


def report_targets(targets):
    """`targets` maps each claim to whether it holds. Returns the exit code."""
    for claim, holds in targets.items():
        print(f"{'met   ' if holds else 'MISSED'} {claim}")
    return int(not all(targets.values()))
