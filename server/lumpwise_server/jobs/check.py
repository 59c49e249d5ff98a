"""From a reader's output to the `Check` that the server keeps."""

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, takewhile

from lumpwise.output.header import header_of
from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.diagnostics import Span, Subject
from lumpwise_dsl.memo import Memo
from lumpwise_dsl.model.traversal import content_of
from lumpwise_dsl.sources import Reading, ReadOptions
from lumpwise_server.jobs.reading import read_and_keep
from lumpwise_server.jobs.results import Check, fingerprint


def check_of(reading: Reading) -> Check:
    model = reading.model
    diagnostics = tuple(map(reading.locate, reading.diagnostics))
    if model is None:
        return Check(diagnostics, reading.places)
    species = tuple(species.name for species in model.species)
    check = Check(diagnostics, reading.places, content_of(model), species, bool(model.observables))
    return replace(check, notes=model.notes, header=header_of(model))


@collector_paused()
def check_text(text: str, format_key: str, options: ReadOptions) -> Check:
    """Read a whole text, in a worker. The content travels as its fingerprint."""
    check = check_of(read_and_keep(text, format_key, options))
    if format_key == "lump":
        check = replace(check, places=_observables_only(check))
    if check.content is None:
        return check
    # A network repeats its few expressions, so each is printed once.
    written = json.dumps(check.content, check_circular=False, default=Memo[object, str](repr).__getitem__)
    return replace(check, content=fingerprint(written))


def _observables_only(check: Check) -> dict[Subject, Span]:
    """A `.lump` text comes here for its size, and receiving all of its places would hold up the server."""
    subjects: Iterator[Subject] = (("observable", index) for index in count())
    return {subject: check.places[subject] for subject in takewhile(check.places.__contains__, subjects)}
