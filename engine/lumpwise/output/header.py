"""The head of a reduced file: where it comes from, what its variables stand for, and how far it can be trusted.

It is part of the file formats. `verify` reads it, also from files of earlier releases and files written by hand.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from lumpwise.lumping.reduction import Reduction
from lumpwise.output.verdict import headline
from lumpwise_dsl.expr.printer import format_expression, format_name
from lumpwise_dsl.model import Model, ParameterMode
from lumpwise_dsl.model.usage import sized_compartments

NO_MACRO_VARIABLES = "none: the species that stay are unchanged"
_SOURCE, _OBSERVABLES, _MACRO_VARIABLES = "Reduced by Lumpwise from ", "Observables:", "Macro-variables:"
_CONSERVED = " (conserved)"
MODE_SENTENCES: dict[ParameterMode, str] = {
    "values": "It holds for the declared parameter values only.",
    "states": "Parameters are taken as variables that do not change.",
}
SIZES_SENTENCE = "It holds for the declared compartment sizes only."


class Header(NamedTuple):
    """Each line is `name = form` in `.lump` syntax. `totals` are in the macro-variables, the rest in the original."""

    source: str
    observables: list[str]
    macro_variables: list[str]
    totals: list[str]
    parameter_mode: ParameterMode


def with_header(reduction: Reduction, source: str, macro_variables: Sequence[str]) -> Model:
    """The reduced model, with notes that say where it comes from and how far it can be trusted."""
    original, model = reduction.original, reduction.model
    declared = original.declared_names()
    observables = [
        f"{format_name(label)} = " * bool(label) + format_expression(value, declared)
        for value, label in original.observables
    ]
    notes = [_SOURCE + (source or original.name or "an unnamed model")]
    for title, lines in ((_OBSERVABLES, observables), (_MACRO_VARIABLES, macro_variables)):
        notes += [title, *(f"  {line}" for line in lines)] if lines else []
    notes.append(f"Status: {headline(reduction)}")
    if reduction.parameter_mode in MODE_SENTENCES:
        notes.append(MODE_SENTENCES[reduction.parameter_mode])
    if sized_compartments(original):
        notes.append(SIZES_SENTENCE)
    notes += [f"Warning: {warning}" for warning in reduction.warnings if warning not in original.caveats]
    caveats = tuple(dict.fromkeys((*original.caveats, *model.caveats)))
    return replace(model, notes=(*notes, *model.notes), caveats=caveats)


def header_of(model: Model) -> Header | None:
    """None unless the notes list macro-variables."""
    notes = [line.rstrip() for line in model.notes]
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
    )


def _section(notes: list[str], title: str) -> list[str]:
    """The indented lines below `title`."""
    start = next((index + 1 for index, line in enumerate(notes) if line.strip() == title), len(notes))
    depth = _indent(notes[start - 1])
    return [line.strip() for line in takewhile(lambda line: _indent(line) > depth, notes[start:])]


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())
