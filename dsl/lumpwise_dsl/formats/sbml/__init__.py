"""SBML: levels 1 to 3 are read, and Level 3 Version 2 is written."""

from lumpwise_dsl.formats.sbml.reader import read
from lumpwise_dsl.formats.sbml.writer import write

__all__ = ["read", "write"]
