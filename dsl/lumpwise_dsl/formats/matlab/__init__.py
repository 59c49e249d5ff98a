"""A function that simulates a model in MATLAB or GNU Octave."""

from lumpwise_dsl.formats.matlab.writer import write

__all__ = ["write"]
