"""Functions for the pool's tests to run."""

import os
import sys
import threading

from lumpwise_dsl.diagnostics import model_error


def announce_then_block():
    yield os.getpid()
    threading.Event().wait()


def announce_then_hold_the_interpreter():
    yield os.getpid()
    sum(range(10**18))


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
