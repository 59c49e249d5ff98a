"""Running `lumpwise` as a user does: a new process for each measurement."""

import json
import subprocess
import sys
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table

# A child's peak memory starts at its parent's, so a process of a few megabytes starts the one that is measured.
_LAUNCHER = """
import resource, subprocess, sys, threading, time
start = time.perf_counter()
process = subprocess.Popen(sys.argv[2:])
timer = threading.Timer(float(sys.argv[1]), process.kill)
timer.start()
code = process.wait()
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
timer.cancel()
sys.exit(code != 0)
"""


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
    launched = [sys.executable, "-S", "-c", _LAUNCHER, str(timeout), *command]
    result = subprocess.run(launched, capture_output=True, text=True, check=False)
    if result.returncode:
        return None
    data, figures = result.stdout.splitlines()
    seconds, peak = map(float, figures.split())
    return Run(json.loads(data), seconds, peak / (1e6 if sys.platform == "darwin" else 1e3))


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
