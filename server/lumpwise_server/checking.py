"""From a reader's output to the `Check` that the server keeps."""

from collections.abc import Hashable
from dataclasses import replace

from lumpwise_dsl.diagnostics import Reading
from lumpwise_dsl.files import read_text
from lumpwise_dsl.formats.options import ReadOptions
from lumpwise_dsl.model import Model
from lumpwise_server.results import Check, fingerprint


def check_of(reading: Reading) -> Check:
    model = reading.model
    diagnostics = tuple(map(reading.locate, reading.diagnostics))
    if model is None:
        return Check(diagnostics, reading.places)
    species = tuple(species.name for species in model.species)
    return Check(diagnostics, reading.places, meaning_of(model), species, bool(model.observables))


def check_text(text: str, format_key: str, options: ReadOptions) -> Check:
    """Read a whole text, in a worker. The meaning travels as its fingerprint."""
    check = check_of(read_text(text, format_key, options))
    if check.meaning is None:
        return check
    return replace(check, meaning=fingerprint(repr(check.meaning)))


def meaning_of(model: Model) -> Hashable:
    """The model without its notes, which are comments. A note is the last field of its part."""
    groups = (
        model.parameters,
        model.compartments,
        model.species,
        model.functions,
        model.definitions,
        model.reactions,
        model.odes,
    )
    parts = tuple(tuple(part[:-1] for part in group) for group in groups)
    return model.name, parts, model.observables, model.parameter_mode, model.caveats
