"""Pausing the garbage collector while a large model is built."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """A network is many new tuples and no cycles. Searching them for garbage takes up to half the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@contextmanager
def kept_for_good() -> Iterator[list[object]]:
    """For a process that ends soon: no collection need search what is made here, nor what is put in the list.

    The process's end frees that at once, where Python would part by part.
    """
    cycle: list[object] = []
    cycle.append(cycle)
    with collector_paused():
        yield cycle
        gc.freeze()
