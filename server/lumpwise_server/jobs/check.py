"""From a reader's output to the `Check` that the server keeps."""

import json
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import count, takewhile

from lumpwise.output.header import header_of
from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.diagnostics import Span, Subject
from lumpwise_dsl.memo import Memo
from lumpwise_dsl.model import Model, Reaction
from lumpwise_dsl.model.traversal import content_of
from lumpwise_dsl.sources import Reading, ReadOptions
from lumpwise_server.jobs.reading import read_and_keep
from lumpwise_server.jobs.results import Check, fingerprint

_BLOCK = 500
# The blocks of reactions in the last model that this worker checked, each with its fingerprint.
_blocks: list[tuple[Sequence[Reaction], bytes]] = []


def check_of(reading: Reading, content: Callable[[Model], Hashable] = content_of) -> Check:
    model = reading.model
    diagnostics = tuple(map(reading.locate, reading.diagnostics))
    if model is None:
        return Check(diagnostics, reading.places)
    species = tuple(species.name for species in model.species)
    check = Check(diagnostics, reading.places, content(model), species, bool(model.observables))
    return replace(check, notes=model.notes, header=header_of(model))


@collector_paused()
def check_text(text: str, format_key: str, options: ReadOptions) -> Check:
    """Read a whole text, in a worker. The content travels as its fingerprint."""
    check = check_of(read_and_keep(text, format_key, options), _fingerprint_of)
    return replace(check, places=_observables_only(check)) if format_key == "lump" else check


def _fingerprint_of(model: Model) -> bytes:
    """An edit leaves most blocks of reactions as they were, and comparing one is far quicker than writing it out."""
    # A network repeats its few expressions, so each is printed once.
    printed = Memo[object, str](repr).__getitem__

    def of_part(part: Model) -> bytes:
        return fingerprint(json.dumps(content_of(part), check_circular=False, default=printed))

    earlier, blocks = iter(_blocks), []
    for start in range(0, len(model.reactions), _BLOCK):
        block = model.reactions[start : start + _BLOCK]
        known, digest = next(earlier, ((), b""))
        blocks.append((block, digest if block == known else of_part(Model(reactions=block))))
    _blocks[:] = blocks
    return fingerprint(
        b"".join([of_part(replace(model, reactions=())), *(digest for _, digest in blocks)]).hex()
    )


def _observables_only(check: Check) -> dict[Subject, Span]:
    """A `.lump` text comes here for its size, and receiving all of its places would hold up the server."""
    subjects: Iterator[Subject] = (("observable", index) for index in count())
    return {subject: check.places[subject] for subject in takewhile(check.places.__contains__, subjects)}
