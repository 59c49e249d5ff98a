"""A line on the terminal that says how far a search has come."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from lumpwise.output.verdict import percent

if TYPE_CHECKING:
    from lumpwise.approximation.routes import Progress


@contextmanager
def search_progress(shown: bool) -> Iterator[Callable[["Progress"], None]]:
    """The line is gone afterwards. The cursor stays visible, since Ctrl-C ends the process at once."""
    width = 0

    def write(text: str) -> None:
        nonlocal width
        if shown and sys.stderr.isatty() and (text or width):
            sys.stderr.write(f"{text:{width}}\r")
            sys.stderr.flush()
            width = len(text)

    try:
        yield lambda now: write(f"{now.activity}: {now.dimension} species, error {percent(now.error)} so far")
    finally:
        write("")
