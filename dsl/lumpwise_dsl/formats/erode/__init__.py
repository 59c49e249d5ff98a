"""ERODE's `.ode` files, which CLUE reads too."""

from lumpwise_dsl.formats.erode.reader import read

__all__ = ["read"]
