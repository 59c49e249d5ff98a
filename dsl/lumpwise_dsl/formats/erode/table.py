"""A section of reactions as columns of text, which costs no step in Python for each line."""

from collections.abc import Callable, Iterable, Iterator
from itertools import filterfalse, repeat, zip_longest

from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.memo import gathered
from lumpwise_dsl.model import Side
from lumpwise_dsl.model.table import BLANK

_NOT_SEPARATORS = bytes(set(range(256)) - set(b">,\n"))
# Characters, and sides, that are split at a time. The pieces then stay in the processor's cache.
_STRETCH, _SIDES = 8_000, 400
# A longer side takes no places in a table.
_MOLECULES = 6
# No side holds a line break. A dictionary is faster while all its keys are text.
_NO_WORD = "\n"


def is_table(body: str) -> bool:
    """Whether all reactions are like `A + B -> C , k`, with no label, `Hill` or further comma."""
    if not body.isascii() or "[" in body or ("H" in body and "Hill" in body):
        return False
    separators = body.encode().translate(None, _NOT_SEPARATORS) + b"\n"
    return not separators.replace(b">,\n", b"").strip(b"\n")


def columns(body: str) -> Iterator[tuple[list[str], list[str]]]:
    """For each stretch of a table: the two sides of each line, without the spaces around them, and the rates.

    Raises ModelError, with no place, if a line has no arrow.
    """
    start = 0
    while start < len(body):
        end = body.find("\n", start + _STRETCH) + 1 or len(body)
        stretch, start = body[start:end].removesuffix("\n"), end
        if (cells := _cells(stretch)) is None:
            if not (lines := list(filter(str.strip, stretch.split("\n")))):
                continue
            if (cells := _cells("\n".join(lines))) is None:
                raise model_error("syntax", "a reaction has no `->`")
        rates = cells[2::3]
        del cells[2::3]
        yield list(map(str.strip, cells)), rates


def _cells(lines: str) -> list[str] | None:
    """None unless each line has three. In a table, none has more."""
    cells = lines.replace("->", ",").replace("\n", ",").split(",")
    return cells if len(cells) == 3 * (lines.count("\n") + 1) else None


def molecules(
    texts: list[str],
    ends: list[int],
    declared: Iterable[str],
    read_new: Callable[[str, str, int], Side | None],
) -> tuple[list[str], list[list[int]], dict[int, Side]]:
    """The `species`, `places` and `others` of a `ReactionTable`. `ends` numbers each line's two sides in `texts`.

    Nearly all sides are known species, with `+` spaced alike. `read_new` gets any other word, with its side's text and
    that side's first place in `ends`. It gives None for a new species, and else the whole side.
    """
    before, _, after = next((text for text in texts if "+" in text), "").partition("+")
    plus = " " * before.endswith(" ") + "+" + " " * after.startswith(" ")
    known = {_NO_WORD: BLANK} | {key: number for number, key in enumerate(declared)}
    places: list[list[int]] = [[]]
    others: dict[int, Side] = {}
    end = 0
    for start in range(0, len(texts), _SIDES):
        rows = list(map(str.split, texts[start : start + _SIDES], repeat(plus), repeat(_MOLECULES - 1)))
        try:
            found = [gathered(known, words) for words in zip_longest(*rows, fillvalue=_NO_WORD)]
        except KeyError:
            for number, words in enumerate(rows, start):
                for word in filterfalse(known.__contains__, words):
                    if (side := read_new(word, texts[number], end := ends.index(number, end))) is None:
                        known[word] = len(known) - 1
                    else:
                        others[number], words[:] = side, ()
            found = [gathered(known, words) for words in zip_longest(*rows, fillvalue=_NO_WORD)]
        places += [[BLANK] * start for _ in found[len(places) :]]
        for place, more in zip_longest(places, found, fillvalue=[BLANK] * len(rows)):
            place += more
    return list(known)[1:], places, others
