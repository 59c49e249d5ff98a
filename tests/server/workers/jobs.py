"""Functions for the pool's tests to run."""

import os
import subprocess
import sys
import threading

from lumpwise_dsl.diagnostics import model_error


def announce_then_block():
    yield os.getpid()
    threading.Event().wait()


def announce_then_hold_the_interpreter():
    yield os.getpid()
    sum(range(10**18))


def start_a_child_then_block():
    """As a native library on Windows, the child has no limit of its own."""
    child = subprocess.Popen(
        [sys.executable, "-c", "import time; time.sleep(600)"], stdout=subprocess.DEVNULL
    )
    yield child.pid
    child.wait()


def count_aloud(report, end):
    for number in range(end):
        report(str(number))
    return end


def hoard(megabytes):
    hoarded = b"x" * (megabytes * 10**6)
    threading.Event().wait()
    return len(hoarded)


def chatter():
    print("noise")
    os.write(1, b"noise from C")
    return sys.stdin.read()


def refuse():
    raise model_error("zero-denominator", "a denominator is zero", subject=("reaction", 3))


def is_loaded(module):
    return module in sys.modules
