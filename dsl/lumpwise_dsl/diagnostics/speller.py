"""The name that was probably meant."""

import difflib
import unicodedata
from collections.abc import Iterable, Iterator

_LONGEST = 80
# Comparing with every name is too slow for a keystroke in a model with more.
_FEW_NAMES = 400


class Speller:
    """Finds the closest of `names` to a word that is not among them."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names: dict[str, str] = {}
        for name in names:
            self._names.setdefault(_fold(name), name)
        self._letters = sorted(set("".join(self._names)))[:200]

    def closest(self, word: str) -> str | None:
        folded = _fold(word)
        if folded in self._names:
            return self._names[folded]
        if not 2 < len(folded) <= _LONGEST:
            return None
        found = next((word for word in self._variants(folded) if word in self._names), None)
        if found is None and len(self._names) <= _FEW_NAMES:
            found = next(iter(difflib.get_close_matches(folded, self._names, 1, 0.75)), None)
        return None if found is None else self._names[found]

    def _variants(self, word: str) -> Iterator[str]:
        """The words one typing error away, likeliest first."""
        cuts = [(word[:index], word[index:]) for index in range(len(word), -1, -1)]
        yield from (head + tail[1] + tail[0] + tail[2:] for head, tail in cuts if len(tail) > 1)
        yield from (head + letter + tail for head, tail in cuts for letter in self._letters)
        yield from (head + tail[1:] for head, tail in cuts if tail)
        yield from (head + letter + tail[1:] for head, tail in cuts if tail for letter in self._letters)


def _fold(name: str) -> str:
    """`Km` and `km`, `k₁` and `k1`, and the two signs for micro all look alike."""
    return name.lower() if name.isascii() else unicodedata.normalize("NFKC", name).casefold()
