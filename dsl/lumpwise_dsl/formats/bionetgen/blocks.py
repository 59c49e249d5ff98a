"""The outline of a `.net` file: blocks of numbered lines."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import starmap
from typing import NamedTuple

from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.expr.pasted import PASTED
from lumpwise_dsl.formats.common.source import Section, Source, listed, trimmed, with_plain_line_ends

_SYMBOLS = str.maketrans(PASTED)
_COMMENT = re.compile(r"#[^\n]*")
_CONTINUATION = re.compile(r"\\[ \t]*\n")
BOUNDARY = re.compile(r"\s*(begin|end)\s+(\S.*)", re.IGNORECASE)
ACTION = re.compile(r"\s*(?:[0-9]+\s+)?(\w+)\s*\((.*)\)[\s;]*")
_CHANGING_ACTIONS = ("setParameter", "setConcentration", "addConcentration", "setVolume", "readFile")
_ENTRY = re.compile(r"\s*([0-9]{1,18})\s+([^\s=(]*(?:\([^)]*\)[^\s=(]*)*)\s*=?")
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_NUMBERED_LINES = re.compile(r"(?:[^\S\n]*+[0-9]{1,18}[^\S\n][^\n]*+\n?){1,10000}+")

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


class Blocks(NamedTuple):
    """The `entries` of each block but that of the reactions, which may be millions: `reactions` are stretches of it."""

    entries: dict[str, list[Entry]]
    reactions: list[Span]


def code_of(text: str) -> str:
    """The text with comments blanked, continued lines joined, and pasted symbols in ASCII, at the same offsets."""
    code = with_plain_line_ends(text if text.isascii() else text.translate(_SYMBOLS))
    for pattern in (_COMMENT, _CONTINUATION):
        code = pattern.sub(lambda found: " " * len(found[0]), code)
    return code


def read_blocks(source: Source) -> Blocks | None:
    """None when this is no network, which has then been reported."""
    if not re.search(r"(?i)begin\s+reactions\b", source.code):
        hint = "a rule-based model needs a name that ends in `.bngl`"
        source.report(
            "not-a-model", "this is no BioNetGen network: it has no `begin reactions`", source.line(0), hint
        )
        return None
    blocks: dict[str, list[Entry]] = defaultdict(list)
    actions: list[tuple[str, Span]] = []
    code, current, opened = source.code, "", 0
    reactions: list[Span] = []
    position = 0
    while found := (current in _READ and _NUMBERED_LINES.match(code, position)) or _LINE.search(
        code, position
    ):
        line, (offset, position) = found[0], found.span()
        if found.re is _NUMBERED_LINES and current == "reactions":
            reactions.append(Span(offset, position))
        elif found.re is _NUMBERED_LINES:
            blocks[current] += starmap(entry_of, Section(line, offset).lines())
        elif not (line := line.removesuffix("\n")).strip():
            continue
        elif boundary := BOUNDARY.match(line):
            title = title_of(boundary)
            begins = boundary[1].lower() == "begin"
            if current and (begins or title != current):
                report_unclosed(source, current, opened)
            elif not (current or begins or title == "model"):
                source.report("syntax", f"`end {title}` has no `begin`", trimmed(line, offset))
            current, opened = title if begins and title != "model" else "", offset
            if current and current not in _READ + _SKIPPED:
                source.report("unsupported-construct", f"unknown block `{title}`", trimmed(line, offset))
        elif current in _READ:
            source.report("syntax", f"a line of `{current}` begins with its index", trimmed(line, offset))
        elif not current and (action := ACTION.fullmatch(line)):
            actions.append((action[1], trimmed(line, offset)))
        elif not current:
            source.report("syntax", "this text is outside every block", trimmed(line, offset))
    if current:
        report_unclosed(source, current, opened)
    report_changing_actions(source, actions)
    return Blocks(blocks, reactions)


def entry_of(line: str, offset: int) -> Entry:
    """For a line that begins with its index."""
    found = _ENTRY.match(line)
    assert found is not None
    return Entry(
        int(found[1]), found[2], line[found.end() :], offset, offset + found.start(2), offset + found.end()
    )


def title_of(boundary: re.Match[str]) -> str:
    return " ".join(boundary[2].lower().replace("_", " ").split()).removeprefix("seed ")


def report_changing_actions(source: Source, actions: Iterable[tuple[str, Span]]) -> None:
    """One warning, if BioNetGen would go on with other values than the blocks give."""
    changing = [(action, span) for action, span in actions if action in _CHANGING_ACTIONS]
    if changing:
        message = f"actions are not run, so the values are as declared, without {listed(dict(changing))}"
        hint = "to start from other values, write them in the blocks"
        source.report("actions-ignored", message, changing[0][1], hint, "warning")


def report_unclosed(source: Source, title: str, offset: int) -> None:
    source.report("syntax", f"`begin {title}` has no `end {title}`", source.line(offset))
