"""Antimony, the text form of SBML that Tellurium uses."""

from lumpwise_dsl.formats.antimony.reader import read
from lumpwise_dsl.formats.antimony.writer import write

__all__ = ["read", "write"]
