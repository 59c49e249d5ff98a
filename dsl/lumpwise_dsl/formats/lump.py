"""The `.lump` language as one format among the others. The language itself is `lumpwise_dsl.lump`."""

from lumpwise_dsl.lump.semantics.analysis import read_once
from lumpwise_dsl.lump.writer import write_model
from lumpwise_dsl.model import Model
from lumpwise_dsl.sources import DEFAULT_OPTIONS, Reading, ReadOptions


def read(text: str, options: ReadOptions = DEFAULT_OPTIONS) -> Reading:
    """No option bears on this format."""
    return read_once(text)


def write(model: Model) -> str:
    return write_model(model)
