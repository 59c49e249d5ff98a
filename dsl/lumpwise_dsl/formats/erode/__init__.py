"""ERODE's `.ode` files, which CLUE reads too."""

from lumpwise_dsl.formats.erode.reader import read
from lumpwise_dsl.formats.erode.writer import write

__all__ = ["read", "write"]
