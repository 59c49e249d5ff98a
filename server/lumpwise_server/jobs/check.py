"""From a reader's output to the `Check` that the server keeps."""

from dataclasses import replace

from lumpwise_dsl.files import read_text
from lumpwise_dsl.model.traversal import content_of
from lumpwise_dsl.sources import Reading, ReadOptions
from lumpwise_server.jobs.results import Check, fingerprint


def check_of(reading: Reading) -> Check:
    model = reading.model
    diagnostics = tuple(map(reading.locate, reading.diagnostics))
    if model is None:
        return Check(diagnostics, reading.places)
    species = tuple(species.name for species in model.species)
    return Check(diagnostics, reading.places, content_of(model), species, bool(model.observables))


def check_text(text: str, format_key: str, options: ReadOptions) -> Check:
    """Read a whole text, in a worker. The content travels as its fingerprint."""
    check = check_of(read_text(text, format_key, options))
    if check.content is None:
        return check
    return replace(check, content=fingerprint(repr(check.content)))
