"""Antimony, the text form of SBML that Tellurium uses."""

from lumpwise_dsl.formats.antimony.reading import read
from lumpwise_dsl.formats.antimony.writing import write

__all__ = ["read", "write"]
