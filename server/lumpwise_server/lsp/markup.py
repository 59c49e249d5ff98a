"""Help as Markdown, or as plain text for clients without it. Text from the model never becomes markup."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lsprotocol import types

from lumpwise_server.messages import one_line, shortened

_LINE = 600
_LINES = 30


class Code(NamedTuple):
    text: str


# A `str` is a paragraph of plain words.
Block = Code | str


def markup(blocks: Iterable[Block], formats: Sequence[str] | None) -> types.MarkupContent:
    """`formats` are those that the client shows, best first."""
    kind = types.MarkupKind.Markdown if formats and formats[0] == "markdown" else types.MarkupKind.PlainText
    render = _markdown if kind == types.MarkupKind.Markdown else _plain
    return types.MarkupContent(kind, "\n\n".join(render(block) for block in blocks if block))


def _plain(block: Block) -> str:
    lines = (block.text if isinstance(block, Code) else block.strip()).split("\n")
    lines = lines if len(lines) <= _LINES else [*lines[:_LINES], "…"]
    return "\n".join(shortened(one_line(line), _LINE) for line in lines)


def _markdown(block: Block) -> str:
    text = _plain(block)
    if isinstance(block, Code):
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
        return f"{fence}lump\n{text}\n{fence}"
    return re.sub(r"[\\`*_\[\]<>#|~&!$]|^[-+=]|:(?=//)", r"\\\g<0>", text, flags=re.MULTILINE).replace(
        "\n", "  \n"
    )
