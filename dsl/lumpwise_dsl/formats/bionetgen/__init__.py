"""The reaction networks that BioNetGen generates (`.net`)."""

from lumpwise_dsl.formats.bionetgen.reader import read

__all__ = ["read"]
