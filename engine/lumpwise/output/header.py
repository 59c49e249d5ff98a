"""The head of a reduced file: where it comes from, what its variables stand for, and how far it can be trusted.

It is part of the file formats. `verify` reads it, also from files of earlier releases and files written by hand.
"""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from lumpwise.lumping.reduction import Approximation, Reduction
from lumpwise.output.divisors import divisor_sentence, excluded_divisors
from lumpwise.output.rescaling import NEW_PARAMETERS, parameter_lines
from lumpwise.output.steps import ASSUMPTIONS, step_line
from lumpwise.output.verdict import headline, verdict_of
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.expr.printer import format_expression, format_name
from lumpwise_dsl.model import Model, ParameterMode
from lumpwise_dsl.model.aliases import source_ids, with_names_shown, words_in
from lumpwise_dsl.model.usage import sized_compartments

NO_MACRO_VARIABLES = "none: the species that stay are unchanged"
_SOURCE, _OBSERVABLES, _MACRO_VARIABLES = "Reduced by Lumpwise from ", "Observables:", "Macro-variables:"
_PARAMETERS, _POSITIVE = f"{NEW_PARAMETERS}:", "Assumed positive:"
_IDS = "Ids in SBML:"
_CONSERVED = " (conserved)"
_MEASURED = "Measured for:"
_FIGURES = re.compile(r"tolerance (\S+), until (\S+), vary (\S+), seed (-?\d{1,100})")
_FEWER_PARAMETERS = re.compile(r"Status: .*; \d+ → \d+ parameters?")
_QUOTED_OR_SPACE = re.compile(r"(`[^`]*`)|[^\S\t]")
MODE_SENTENCES: dict[ParameterMode, str] = {
    "values": "It holds for the declared parameter values only.",
    "states": "Parameters are taken as variables that do not change.",
}
SIZES_SENTENCE = "It holds for the declared compartment sizes only."


class Header(NamedTuple):
    """Each line is `name = form` in `.lump` syntax. `totals` are in the macro-variables, the rest in the original.

    `ids` has the id in SBML of each name in them that has another one there. `parameters` are the new ones, and
    `positive` is a list of the original's names. With `fewer_parameters`, the status says that some were removed.
    """

    source: str
    observables: list[str]
    macro_variables: list[str]
    totals: list[str]
    parameter_mode: ParameterMode
    ids: dict[str, str]
    parameters: list[str]
    positive: list[str]
    fewer_parameters: bool


def with_header(
    reduction: Reduction, source: str, macro_variables: Sequence[str], in_ids: bool = False
) -> Model:
    """The reduced model, with notes that say where it comes from and how far it can be trusted.

    With `in_ids` they use the ids that an SBML export has. Otherwise they list those.
    """
    original, model = reduction.original, reduction.model
    declared = original.declared_names()
    observables = [
        f"{format_name(label)} = " * bool(label) + format_expression(value, declared)
        for value, label in original.observables
    ]
    notes = [_SOURCE + (source or original.name or "an unnamed model")]
    sections = {_OBSERVABLES: observables, _MACRO_VARIABLES: macro_variables}
    if rescaling := reduction.rescaling:
        positive = [", ".join(map(format_name, rescaling.positive))] * bool(rescaling.positive)
        sections |= {_PARAMETERS: parameter_lines(reduction), _POSITIVE: positive}
    if ids := source_ids(original):
        sections = _with_ids(sections, ids, in_ids)
    for title, lines in sections.items():
        notes += [title, *(f"  {line}" for line in lines)] if lines else []
    notes.append(f"Status: {headline(reduction)}")
    if (found := reduction.approximation) and found.steps:
        notes += [
            verdict_of(reduction).explanation,
            f"{ASSUMPTIONS}:",
            *(f"  {step_line(s)}" for s in found.steps),
        ]
        notes.append(
            f"{_MEASURED} tolerance {found.tolerance!r}, until {found.until!r}, vary {found.vary!r}, seed {found.seed}"
        )
    if reduction.parameter_mode in MODE_SENTENCES:
        notes.append(MODE_SENTENCES[reduction.parameter_mode])
    elif not reduction.is_approximate and (divisors := excluded_divisors(reduction)):
        notes.append(divisor_sentence(divisors))
    if sized_compartments(original):
        notes.append(SIZES_SENTENCE)
    notes += [f"Warning: {warning}" for warning in reduction.warnings if warning not in original.caveats]
    caveats = tuple(dict.fromkeys((*original.caveats, *model.caveats)))
    return replace(model, notes=(*notes, *model.notes), caveats=caveats)


def header_of(model: Model) -> Header | None:
    """None unless the notes list macro-variables."""
    notes = [line.rstrip() for line in _notes(model)]
    if _MACRO_VARIABLES not in map(str.strip, notes):
        return None
    source = next((line.removeprefix(_SOURCE) for line in notes if line.startswith(_SOURCE)), "")
    lines = [line for line in _section(notes, _MACRO_VARIABLES) if line not in (NO_MACRO_VARIABLES, "none")]
    return Header(
        source,
        _section(notes, _OBSERVABLES),
        [line for line in lines if not line.endswith(_CONSERVED)],
        [line.removesuffix(_CONSERVED) for line in lines if line.endswith(_CONSERVED)],
        next((mode for mode, sentence in MODE_SENTENCES.items() if sentence in notes), "symbolic"),
        {words[0]: words[1] for words in map(words_in, _section(notes, _IDS)) if len(words) == 2},
        _section(notes, _PARAMETERS),
        [word for line in _section(notes, _POSITIVE) for word in words_in(line)],
        any(map(_FEWER_PARAMETERS.fullmatch, notes)),
    )


def _with_ids(
    sections: dict[str, Sequence[str]], ids: dict[str, str], in_ids: bool
) -> dict[str, Sequence[str]]:
    formulas = [line for lines in sections.values() for line in lines if line != NO_MACRO_VARIABLES]
    if in_ids:
        new = {line: with_names_shown(line, ids) for line in formulas}
        return {title: [new.get(line, line) for line in lines] for title, lines in sections.items()}
    used = dict.fromkeys(word for line in formulas for word in words_in(line) if word in ids)
    return sections | {_IDS: [f"{format_name(key)} = {format_name(ids[key])}" for key in used]}


def claimed_approximation(model: Model) -> Approximation | None:
    """What a file that calls itself approximate says its error holds for. Raises ModelError if that cannot be read."""
    notes = [line.strip() for line in _notes(model)]
    line = next((line.removeprefix(_MEASURED).strip() for line in notes if line.startswith(_MEASURED)), None)
    if line is None and not any(line.startswith("Status: Approximates") for line in notes):
        return None
    if figures := _FIGURES.fullmatch(line or ""):
        with suppress(ValueError):
            tolerance, until, vary = map(float, figures.groups()[:3])
            if 0 < tolerance < math.inf and 0 < until < math.inf and 0 <= vary < 1:
                return Approximation(tolerance, until, vary, math.nan, 0, int(figures[4]), 0)
    hint = f"Its header needs a line like `{_MEASURED} tolerance 0.05, until 100, vary 0.1, seed 0`."
    raise model_error(
        "not-reduced", "this file is approximate, but does not say what its error holds for", hint
    )


def _notes(model: Model) -> list[str]:
    """Text that is copied from a paper or a web page has other kinds of space. In a quoted name they stay."""
    return [_QUOTED_OR_SPACE.sub(lambda found: found[1] or " ", line) for line in model.notes]


def _section(notes: list[str], title: str) -> list[str]:
    """The indented lines below `title`."""
    start = next((index + 1 for index, line in enumerate(notes) if line.strip() == title), len(notes))
    depth = _indent(notes[start - 1])
    return [line.strip() for line in takewhile(lambda line: _indent(line) > depth, notes[start:])]


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())
