"""A large text is checked and then reduced, save after save, mostly by the same worker. That reads only what is new."""

from lumpwise_dsl.files import read_text
from lumpwise_dsl.lump.semantics.analysis import read_once
from lumpwise_dsl.lump.semantics.runs import KnownRuns
from lumpwise_dsl.sources import Reading, ReadOptions

_kept: dict[tuple[str, str, ReadOptions], Reading] = {}
_runs: KnownRuns = {}


def read_and_keep(text: str, format_key: str, options: ReadOptions) -> Reading:
    """Only the last reading is kept."""
    _kept.clear()
    reading = _kept[text, format_key, options] = _read(text, format_key, options)
    return reading


def take_reading(text: str, format_key: str, options: ReadOptions) -> Reading:
    """The reading that was kept, if it is of this text, or else a new one."""
    reading = _kept.get((text, format_key, options))
    _kept.clear()
    return reading or _read(text, format_key, options)


def _read(text: str, format_key: str, options: ReadOptions) -> Reading:
    return read_once(text, _runs) if format_key == "lump" else read_text(text, format_key, options)
