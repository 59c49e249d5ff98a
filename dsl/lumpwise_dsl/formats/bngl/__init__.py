"""BioNetGen's rule-based models (`.bngl`), read through the network that BioNetGen generates from them."""

from lumpwise_dsl.formats.bngl.reader import read

__all__ = ["read"]
