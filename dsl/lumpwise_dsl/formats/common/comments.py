"""Users' text as comments, in a form that cannot end the comment."""

import unicodedata
from collections.abc import Iterable

from lumpwise_dsl.model import Model


def head_lines(model: Model, *more: Iterable[str]) -> list[str]:
    """What a written file begins with, as lines of plain text: the notes, the caveats, then `more`."""
    texts = [*model.notes, *(f"Caveat: {caveat}" for caveat in model.caveats)]
    texts += [text for group in more for text in group]
    return [one_line(line) for text in texts for line in text.splitlines() or [""]]


def commented(lines: Iterable[str], mark: str) -> list[str]:
    """The space after the mark matters: `%{`, `%!` and `#!` all mean something."""
    return [f"{mark} {one_line(line)}".rstrip() for line in lines]


def with_note(code: str, note: str, mark: str) -> str:
    return f"{code}  {mark} {one_line(note).strip()}".rstrip() if note else code


def one_line(text: str) -> str:
    """A space for every line break, control character and invisible formatting character."""
    if text.isprintable():
        return text
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cf", "Cs", "Zl", "Zp") else c for c in text)
