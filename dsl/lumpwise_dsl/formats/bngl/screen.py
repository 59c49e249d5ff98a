"""What BioNetGen may see of a `.bngl` file.

BNG2.pl hands each line outside a block to Perl's `eval`. So it never gets the user's file, but one that is built
here: the lines of the model's blocks, in a small alphabet, between `begin` and `end` lines of our own, and
actions that are written anew from checked values. No line in a block can end the block or join the next line.
Inside blocks, BNG2.pl evaluates only operators and whole numbers that it has matched itself; `tfun` names a file.
"""

import re
from typing import NamedTuple

from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.formats.bionetgen.blocks import (
    ACTION,
    BOUNDARY,
    report_changing_actions,
    report_unclosed,
    title_of,
)
from lumpwise_dsl.formats.common.source import Section, Source, trimmed

_MODEL_BLOCKS = (
    "parameters",
    "compartments",
    "molecule types",
    "species",
    "observables",
    "functions",
    "energy patterns",
    "reaction rules",
)
# The last two serve only hybrid particle simulations.
_OTHER_BLOCKS = ("actions", "protocol", "population types", "population maps")
_FOREIGN = re.compile(r"[^\w ()~!+\-*/^<>=,.@:%$?&|{}]", re.ASCII)
_FUNCTION_PRODUCT = re.compile(r'FunctionProduct\( *"\w+\(\w*\)" *, *"\w+\(\w*\)" *\)', re.ASCII)
_BOUNDARY_WORD = re.compile(r"begin|end\b|0$")
_UNSUPPORTED = {
    re.compile(r"(?i)\btfun *\("): "tabulated functions (`tfun`) are not supported",
    re.compile(r"\bTotalRate\b"): "`TotalRate` has no meaning in a generated network, only in NFsim",
}
_CONTINUED = re.compile(r"\\[ \t]*(?:#[^\n]*)?\n")
_LONE_PARAMETER = re.compile(r"(?i)\s*(?:parameter|param|par)\s+")
_OPTION = re.compile(r"""\s*(["'])(\w+)\1\s*(?:,|=>)\s*(["']?)([\w.+-]+)\3\s*(?:,|$)""", re.ASCII)
_OPTIONS = ("SpeciesLabel", "NumberPerQuantityUnit", "MoleculesObservables", "SpeciesObservables")
_BOUND = re.compile(r"""\b(max_iter|max_agg|max_stoich)["']?\s*(?:=>|,)\s*(\{[^{}]*\}|[^,}]*)""")
_COPIES = re.compile(r"""\s*(["']?)([A-Za-z_]\w*)\1\s*=>(.*)""", re.ASCII)
_COUNT = re.compile(r"""\s*(["']?)([0-9]{1,12}(?:\.0*)?(?:[eE]\+?[0-9]{1,2})?|unlimited)\1\s*""")
_UNBOUNDED = 10**9


class Line(NamedTuple):
    """A line for BioNetGen, the block that it is in, if any, and where in the user's file it comes from."""

    text: str
    block: str
    span: Span


class Bounds(NamedTuple):
    """The file's own limits on the network: `max_iter`, `max_agg` and `max_stoich`."""

    iterations: int | None = None
    molecules: int | None = None
    copies: tuple[tuple[str, int], ...] = ()


class Rules(NamedTuple):
    """`generation` is the place of the file's `generate_network`, or else of its rules."""

    lines: list[Line]
    bounds: Bounds
    generation: Span

    def most_copies(self, molecule: str) -> int:
        """How often a seed species, or one side of a rule, names the molecule at most."""
        texts = (line.text for line in self.lines if line.block in ("species", "reaction rules"))
        named = re.compile(rf"(?<![\w~!%@]){re.escape(molecule)} *\(")
        return max((len(named.findall(side)) for text in texts for side in text.split("->")), default=0)

    def text(self) -> str:
        iterations, molecules, copies = self.bounds
        options = [
            f"max_iter=>{_UNBOUNDED if iterations is None else iterations}",
            f"max_agg=>{_UNBOUNDED if molecules is None else molecules}",
            "max_stoich=>{" + ",".join(f"'{molecule}'=>{most}" for molecule, most in copies) + "}",
        ]
        action = "generate_network({" + ",".join(options) + "})"
        return "\n".join([*(line.text for line in self.lines), action, ""])


def screen(source: Source) -> Rules:
    """The result is fit for BioNetGen only if `source` has no errors afterwards."""
    lines: list[Line] = []
    actions: list[tuple[str, str, Span]] = []
    current, opened = "", 0
    for line, offset in Section(source.code, 0).lines():
        span = trimmed(line, offset)
        if boundary := BOUNDARY.match(line):
            title, begins = title_of(boundary), boundary[1].lower() == "begin"
            if current and (begins or title != current):
                report_unclosed(source, current, opened)
            elif not (current or begins or title == "model"):
                source.report("syntax", f"`end {title}` has no `begin`", span)
            elif title in _MODEL_BLOCKS:
                lines.append(Line(f"{boundary[1].lower()} {title}", "", span))
            current, opened = title if begins and title != "model" else "", offset
            if current and current not in _MODEL_BLOCKS + _OTHER_BLOCKS:
                source.report("unsupported-construct", f"unknown block `{title}`", span)
        elif current in _MODEL_BLOCKS:
            lines.append(_checked(source, current, span))
        elif current not in ("", "actions"):
            continue
        elif action := ACTION.fullmatch(line):
            if action[1] == "setOption":
                lines += _options(source, action[2], span)
            actions.append((action[1], action[2], span))
        elif not current and (keyword := _LONE_PARAMETER.match(line)):
            entry = _checked(source, "parameters", Span(offset + keyword.end(), span.end))
            lines += [Line("begin parameters", "", span), entry, Line("end parameters", "", span)]
        else:
            message = "this is neither in a block nor an action, and is left out"
            source.report("left-out", message, span, severity="warning")
    if current:
        report_unclosed(source, current, opened)
    return _with_actions(source, lines, actions)


def _checked(source: Source, block: str, span: Span) -> Line:
    spaced = re.sub(r"\s", " ", source.code[span.start : span.end])
    # BioNetGen joins a continued line to the next with nothing between, even within a name.
    pieces, start = [], 0
    for joint in _CONTINUED.finditer(
        source.text[span.start : span.end].replace("\r\n", " \n").replace("\r", "\n")
    ):
        pieces.append(spaced[start : joint.start()])
        start = joint.end()
    text = "".join([*pieces, spaced[start:]]).strip()
    unsupported = next((message for sign, message in _UNSUPPORTED.items() if sign.search(text)), "")
    if unsupported:
        source.report("unsupported-construct", unsupported, span)
    elif found := _FOREIGN.search(_FUNCTION_PRODUCT.sub(lambda product: " " * len(product[0]), spaced)):
        place = Span(span.start + found.start(), span.start + found.end())
        source.report("unexpected-character", f"`{found[0]}` cannot stand in the block `{block}`", place)
    elif _BOUNDARY_WORD.match(text):
        source.report("syntax", "BioNetGen would take this line for the start or the end of a block", span)
    return Line(text, block, span)


def _options(source: Source, arguments: str, span: Span) -> list[Line]:
    """Those of `setOption` that bear on the network."""
    lines, position = [], 0
    while found := _OPTION.match(arguments, position):
        position = found.end()
        if found[2] in _OPTIONS:
            lines.append(Line(f"setOption('{found[2]}','{found[4]}')", "", span))
    if any(option in arguments[position:] for option in _OPTIONS):
        hint = 'it is not run as Perl, so write it out, as in `setOption("NumberPerQuantityUnit", 6.022e23)`'
        source.report("unsupported-construct", "an option's value must be a plain word or number", span, hint)
    return lines


def _with_actions(source: Source, lines: list[Line], actions: list[tuple[str, str, Span]]) -> Rules:
    for action, _, span in actions:
        if action in ("readFile", "readModel", "readNetwork", "readSBML"):
            hint = "actions are not run: open that file itself, or copy its blocks into this one"
            source.report(
                "unsupported-construct", f"`{action}` takes part of the model from another file", span, hint
            )
    if not source.errors:
        report_changing_actions(source, ((action, span) for action, _, span in actions))
    rules = next((line.span for line in lines if line.text == "begin reaction rules"), source.line(0))
    if not (source.errors or any(line.block == "reaction rules" for line in lines)):
        source.report("not-a-model", "this file has no reaction rules", rules)
    for action, arguments, span in actions:
        if action == "generate_network":
            return Rules(lines, _bounds(source, arguments, span), span)
    return Rules(lines, Bounds(), rules)


def _bounds(source: Source, arguments: str, span: Span) -> Bounds:
    given = dict(_BOUND.findall(arguments))
    try:
        copies = {}
        for piece in filter(str.strip, given.get("max_stoich", "").strip("{}").split(",")):
            if (found := _COPIES.fullmatch(piece)) is None:
                raise ValueError(piece)
            if (most := _count(found[3])) is not None:
                copies[found[2]] = most
        iterations, molecules = (_count(given.get(key, "unlimited")) for key in ("max_iter", "max_agg"))
    except ValueError:
        hint = "write them as in `generate_network({max_iter=>20, max_agg=>8, max_stoich=>{R=>4}})`"
        source.report("syntax", "the limits of `generate_network` must be whole numbers", span, hint)
        return Bounds()
    return Bounds(iterations, molecules, tuple(sorted(copies.items())))


def _count(text: str) -> int | None:
    if (found := _COUNT.fullmatch(text)) is None:
        raise ValueError(text)
    return None if found[2] == "unlimited" or float(found[2]) >= _UNBOUNDED else int(float(found[2]))
