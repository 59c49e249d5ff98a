"""Running `lumpwise` as a user does: a new process for each measurement."""

import compileall
import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table

from tests.corpus import ROOT

RELEASE = "29b88cc"
_PACKAGES = ("dsl", "engine", "server")

# A child's peak memory starts at its parent's, so a process of a few megabytes starts the one that is measured.
_LAUNCHER = """
import resource, subprocess, sys, threading, time
start = time.perf_counter()
process = subprocess.Popen(sys.argv[2:])
timer = threading.Timer(float(sys.argv[1]), process.kill)
timer.start()
code = process.wait()
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
timer.cancel()
sys.exit(code != 0)
"""
# The seconds that the command reports are then CPU seconds, which other work on the machine moves far less.
_ON_CPU_CLOCK = "import time; time.perf_counter = time.process_time; from lumpwise.cli import main; main()"


class Run(NamedTuple):
    data: dict
    wall_seconds: float
    cpu_seconds: float
    megabytes: float

    @property
    def seconds(self):
        """CPU seconds for reading, reducing and proving, without start-up and imports."""
        return sum(self.data["seconds"].values())

    @property
    def reading_share(self):
        return self.data["seconds"]["read"] / self.seconds


@contextmanager
def released():
    """The environment in which Python imports the release. Its source comes from git, and the libraries are ours."""
    command = ["git", "archive", "--format=zip", RELEASE, *_PACKAGES]
    archive = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=False)
    if archive.returncode:
        sys.exit(f"This benchmark needs the git history back to {RELEASE}.")
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
        compileall.compile_dir(folder, quiet=1)
        paths = os.pathsep.join(str(Path(folder, package)) for package in _PACKAGES)
        environment = os.environ | {"PYTHONPATH": paths}
        where = [sys.executable, "-c", "import lumpwise; print(lumpwise.__file__)"]
        assert subprocess.check_output(where, env=environment, text=True).startswith(folder)
        yield environment


def measure_in(environments, *args, repeats=3, timeout=60):
    """The median run of `lumpwise reduce ARGS --json` in each environment, where None is ours.

    None stands for one that is refused or passes the timeout.
    """
    series = in_turns([(environment, args) for environment in environments], repeats, timeout)
    return [runs[len(runs) // 2] if runs else None for runs in series]


def in_turns(variants, repeats, timeout):
    """The runs of each environment with its arguments, fastest first. They take turns, to meet the same drift."""
    series = [[] for _ in variants]
    for _ in range(repeats):
        for runs, (environment, args) in zip(series, variants, strict=True):
            if all(run and run.seconds <= 5 for run in runs):
                command = [sys.executable, "-c", _ON_CPU_CLOCK, "reduce", *map(str, args), "--json"]
                runs.append(_run_once(command, environment, timeout))
    return [sorted(runs, key=lambda run: run.seconds) if all(runs) else [] for runs in series]


def _run_once(command, environment, timeout):
    launched = [sys.executable, "-S", "-c", _LAUNCHER, str(timeout), *command]
    result = subprocess.run(launched, env=environment, capture_output=True, text=True, check=False)
    if result.returncode:
        return None
    data, figures = result.stdout.splitlines()
    wall, cpu, peak = map(float, figures.split())
    return Run(json.loads(data), wall, cpu, peak / (1e6 if sys.platform == "darwin" else 1e3))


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
