"""The outline of a `.net` file: blocks of numbered lines."""

import re
from collections import defaultdict
from typing import NamedTuple

from lumpwise_dsl.expr.pasted import PASTED
from lumpwise_dsl.formats.common.source import Section, Source, trimmed, with_plain_line_ends

_SYMBOLS = str.maketrans(PASTED)
_COMMENT = re.compile(r"#[^\n]*")
_CONTINUATION = re.compile(r"\\[ \t]*\n")
_BOUNDARY = re.compile(r"\s*(begin|end)\s+(\S.*)", re.IGNORECASE)
_ACTION = re.compile(r"\s*\w+\s*\(.*\)[\s;]*")
_ENTRY = re.compile(r"\s*([0-9]{1,18})\s+([^\s=(]*(?:\([^)]*\)[^\s=(]*)*)\s*=?")

_READ = ("parameters", "functions", "species", "reactions", "groups")
# The rules that the network was made from. Compartments' sizes are in the rates already.
_SKIPPED = (
    "molecule types",
    "observables",
    "reaction rules",
    "compartments",
    "energy patterns",
    "reactions text",
)


class Entry(NamedTuple):
    """A line `number head rest`. The offsets are those of the line, of `head` and of `rest`."""

    number: int
    head: str
    rest: str
    offset: int
    head_offset: int
    rest_offset: int


def code_of(text: str) -> str:
    """The text with comments blanked, continued lines joined, and pasted symbols in ASCII, at the same offsets."""
    code = with_plain_line_ends(text if text.isascii() else text.translate(_SYMBOLS))
    for pattern in (_COMMENT, _CONTINUATION):
        code = pattern.sub(lambda found: " " * len(found[0]), code)
    return code


def read_blocks(source: Source) -> dict[str, list[Entry]] | None:
    """The entries of each block. None when this is no network, which has then been reported."""
    if not re.search(r"(?i)begin\s+reactions\b", source.code):
        hint = "for a rule-based model, let BioNetGen run `generate_network`, and open the `.net` file"
        source.report(
            "not-a-model", "this is no BioNetGen network: it has no `begin reactions`", source.line(0), hint
        )
        return None
    blocks: dict[str, list[Entry]] = defaultdict(list)
    current, opened = "", 0
    for line, offset in Section(source.code, 0).lines():
        if current in _READ and (entry := _ENTRY.match(line)):
            rest = line[entry.end() :]
            blocks[current].append(
                Entry(int(entry[1]), entry[2], rest, offset, offset + entry.start(2), offset + entry.end())
            )
        elif boundary := _BOUNDARY.match(line):
            title = " ".join(boundary[2].lower().replace("_", " ").split()).removeprefix("seed ")
            begins = boundary[1].lower() == "begin"
            if current and (begins or title != current):
                _report_unclosed(source, current, opened)
            elif not (current or begins or title == "model"):
                source.report("syntax", f"`end {title}` has no `begin`", trimmed(line, offset))
            current, opened = title if begins and title != "model" else "", offset
            if current and current not in _READ + _SKIPPED:
                source.report("unsupported-construct", f"unknown block `{title}`", trimmed(line, offset))
        elif current in _READ:
            source.report("syntax", f"a line of `{current}` begins with its index", trimmed(line, offset))
        elif not current and not _ACTION.fullmatch(line):
            source.report("syntax", "this text is outside every block", trimmed(line, offset))
    if current:
        _report_unclosed(source, current, opened)
    return blocks


def _report_unclosed(source: Source, title: str, offset: int) -> None:
    source.report("syntax", f"`begin {title}` has no `end {title}`", source.line(offset))
