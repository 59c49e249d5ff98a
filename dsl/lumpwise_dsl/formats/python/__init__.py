"""A script that simulates a model with SciPy."""

from lumpwise_dsl.formats.python.writer import write

__all__ = ["write"]
