"""Making users' text fit into a message."""

import re
from collections.abc import Sequence

_BREAKS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 2].rstrip() + " …"


def one_line(text: str) -> str:
    """The text with nothing that any program takes for a line end."""
    return _BREAKS.sub(" ", text)


def unlinked(text: str) -> str:
    """Text for a notification, in which VS Code makes a link of `[label](target)`, even one to a command."""
    return one_line(text).replace("](", "] (")


def first_few(lines: Sequence[str], total: int, most: int, what: str) -> list[str]:
    """At most `most` of `total` lines, and how many are left out."""
    shown = list(lines[:most])
    return [*shown, f"… and {total - len(shown):,} more {what}"] if total > len(shown) else shown


def sentences(first: str, *others: str) -> str:
    """The parts that are not empty, each as a sentence. The first may begin with a name, and keeps its case."""
    parts = [first, *(part[0].upper() + part[1:] for part in others if part)]
    return " ".join(part if part.endswith((".", "?")) else part + "." for part in parts)
