"""A section of reactions as columns of text, which costs no step in Python for each line."""

from collections.abc import Iterator

from lumpwise_dsl.diagnostics import model_error

_NOT_SEPARATORS = bytes(set(range(256)) - set(b">,\n"))
# Characters that are split at a time. The pieces then stay in the processor's cache, and reuse the same memory.
_STRETCH = 8_000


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
        count = stretch.count(",")
        if stretch.count("\n") + 1 != count:
            lines = list(filter(str.strip, stretch.split("\n")))
            if not lines:
                continue
            stretch, count = "\n".join(lines), len(lines)
        cells = stretch.replace("->", ",").replace("\n", ",").split(",")
        if len(cells) != 3 * count:
            raise model_error("syntax", "a reaction has no `->`")
        rates = cells[2::3]
        del cells[2::3]
        yield list(map(str.strip, cells)), rates
