"""A reduction as bytes, which the server keeps and hands to later jobs."""

import pickle
from dataclasses import replace

from lumpwise.lumping.reduction import Reduction
from lumpwise_dsl.sources import DEFAULT_OPTIONS
from lumpwise_server.jobs.reading import take_reading

_MANY_REACTIONS = 5_000


def pack(reduction: Reduction, lump_text: str = "") -> bytes:
    """`lump_text` is that of the original, if it is in our language.

    It stands in for many reactions, which take longer to pickle than this worker takes to read them again.
    """
    if not lump_text or len(reduction.original.reactions) < _MANY_REACTIONS:
        return pickle.dumps((reduction, ""), pickle.HIGHEST_PROTOCOL)
    bare = replace(reduction, original=replace(reduction.original, reactions=()))
    return pickle.dumps((bare, lump_text), pickle.HIGHEST_PROTOCOL)


def unpack(packed: bytes) -> Reduction:
    parts: tuple[Reduction, str] = pickle.loads(packed)
    reduction, lump_text = parts
    if not lump_text:
        return reduction
    reactions = take_reading(lump_text, "lump", DEFAULT_OPTIONS).require_model().reactions
    return replace(reduction, original=replace(reduction.original, reactions=reactions))
