"""SBML: levels 1 to 3 are read, and Level 3 Version 2 is written."""

from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.diagnostics import ModelError, Reading
from lumpwise_dsl.formats.options import DEFAULT_OPTIONS, ReadOptions
from lumpwise_dsl.formats.sbml.elements import parse_document
from lumpwise_dsl.formats.sbml.reading import read_document
from lumpwise_dsl.formats.sbml.writing import write

__all__ = ["read", "write"]


@collector_paused()
def read(text: str, options: ReadOptions = DEFAULT_OPTIONS) -> Reading:
    try:
        return read_document(parse_document(text), text, options)
    except ModelError as error:
        return Reading(None, error.diagnostics, text)
