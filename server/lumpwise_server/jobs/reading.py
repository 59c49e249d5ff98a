"""A large text is checked and then reduced, mostly by the same worker, which need not read it twice."""

from lumpwise_dsl.files import read_text
from lumpwise_dsl.sources import Reading, ReadOptions

_kept: dict[tuple[str, str, ReadOptions], Reading] = {}


def read_and_keep(text: str, format_key: str, options: ReadOptions) -> Reading:
    """Only the last reading is kept."""
    _kept.clear()
    reading = _kept[text, format_key, options] = read_text(text, format_key, options)
    return reading


def take_reading(text: str, format_key: str, options: ReadOptions) -> Reading:
    """The reading that was kept, if it is of this text, or else a new one."""
    reading = _kept.get((text, format_key, options))
    _kept.clear()
    return reading or read_text(text, format_key, options)
