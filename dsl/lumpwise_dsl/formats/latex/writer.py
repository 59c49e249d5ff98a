"""A model as a LaTeX document that needs only `amsmath`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from lumpwise_dsl.expr.graph import ONE, Expr, call, name, names_in
from lumpwise_dsl.expr.walks import fold, walk
from lumpwise_dsl.formats.common.comments import head_lines
from lumpwise_dsl.formats.common.subexpressions import Splitter, rough_size
from lumpwise_dsl.formats.latex.mathematics import latex_expression, latex_time
from lumpwise_dsl.formats.latex.names import in_ascii, latex_names, latex_text
from lumpwise_dsl.model import Event, Function, Model, Reaction, Side
from lumpwise_dsl.model.coverage import ODE_PARTS, require_handled
from lumpwise_dsl.model.dynamics import compartments_of, derivatives, flux
from lumpwise_dsl.model.inliner import initial_values
from lumpwise_dsl.model.shorthands import SHORTHANDS
from lumpwise_dsl.model.traversal import all_formulas

_PREAMBLE = r"""\documentclass[fleqn]{article}
\usepackage{amsmath}
\addtolength{\textwidth}{4cm}
\addtolength{\hoffset}{-2cm}
\addtolength{\textheight}{4cm}
\addtolength{\voffset}{-2cm}
\setlength{\parindent}{0pt}
\allowdisplaybreaks
\raggedright
\begin{document}"""
_LINE_WIDTH = 75
_LEFT_WIDTH = 12
# TeX holds a whole alignment in memory, and reads a whole line into its buffer.
_BLOCK_ROWS = 50
_TEXT_WIDTH = 1_000
_NOTE_WIDTH = 60


def write(model: Model, macro_variables: Sequence[tuple[str, Expr]] = ()) -> str:
    """`macro_variables` define the species of a reduced model in those of the original."""
    require_handled(model, ODE_PARTS | {"events"}, "LaTeX")
    changes, starts = derivatives(model), initial_values(model)
    functions = [*model.functions, *_shorthands_used(model)]
    spoken = [
        *names_in(*(form for _, form in macro_variables)),
        *(o.name for o in model.observables if o.name),
    ]
    page = _Page([*model.declared_names(), *spoken, *(a for f in functions for a in f.arguments)])
    time, homes = latex_time(page.names), compartments_of(model)
    constants = [*model.compartments, *model.parameters]
    assigned = model.assigned_names()
    sections = {
        "Macro-variables": [page.equation(page.names[key], form) for key, form in macro_variables],
        "Equations": [
            page.equation(rf"\frac{{d\,{page.names[species]}}}{{d{time}}}", derivative)
            for species, derivative in changes.items()
        ],
        "Events": [page.event(event, number) for number, event in enumerate(model.events, 1)],
        "Definitions": [page.equation(page.names[d.name], d.value, d.note) for d in model.definitions],
        "Functions": [page.function(function) for function in functions],
        "Observables": [
            page.observable(observable.name, observable.value) for observable in model.observables
        ],
        "Reactions and their fluxes": [page.reaction(r, flux(r, homes)) for r in model.reactions],
        "Parameters": [
            page.equation(page.names[key] + "(0)" * (key in assigned), value, note)
            for key, value, note in constants
        ],
        "Initial values": [
            page.equation(f"{page.names[s.name]}(0)", starts[s.name], s.note) for s in model.species
        ],
    }
    sections["Abbreviations"] = page.abbreviations()

    lines = [_PREAMBLE, rf"\section*{{{latex_text(model.name[:_TEXT_WIDTH].replace('_', ' ') or 'Model')}}}"]
    for line in head_lines(model):
        pieces = (latex_text(line[at : at + _TEXT_WIDTH]) for at in range(0, len(line), _TEXT_WIDTH))
        lines.append(r"\quad " * line.startswith(" ") + "%\n".join(pieces) + "\n")
    for title, equations in sections.items():
        if equations:
            lines += [rf"\subsection*{{{title}}}", *_aligned([row for rows in equations for row in rows])]
    return in_ascii("\n".join([*lines, r"\end{document}", ""]))


class _Page:
    """Typesets equations as rows of an alignment, with abbreviations for what would not fit on a line."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = latex_names(names)
        self._numbers = count(1)
        self._split = Splitter(self._abbreviation, most_size=_LINE_WIDTH + 10, most_depth=20)

    def equation(self, left: str, right: Expr | None, note: str = "") -> list[str]:
        rows = (
            [_begin_row(left) + r"\quad \text{has no value}"]
            if right is None
            else self._rows(left, "=", right)
        )
        if note := note.rpartition("\n")[2]:
            shortened = _shortened(note)
            remark = rf"\qquad \text{{({latex_text(shortened)})}}"
            fits = _width(rows[-1]) + len(shortened) < _LINE_WIDTH
            rows[-1:] = [f"{rows[-1]} {remark}"] if fits else [rows[-1], f"&{remark}"]
        return rows

    def function(self, function: Function) -> list[str]:
        head = latex_expression(call(function.name, map(name, function.arguments)), self.names)
        return self.equation(head, function.body, function.note)

    def observable(self, label: str, value: Expr) -> list[str]:
        return self.equation(self.names[label], value) if label else self._rows("", "", value)

    def reaction(self, reaction: Reaction, net_flux: Expr) -> list[str]:
        both_ways = reaction.reversible or reaction.backward is not None
        arrow = r"\rightleftharpoons" if both_ways else r"\rightarrow"
        scheme = f"{self._side(reaction.reactants)} {arrow} {self._side(reaction.products)}"
        label = rf"\text{{{latex_text(reaction.name[:_NOTE_WIDTH])}:}}\quad " if reaction.name else ""
        rows = self._rows("", r"\qquad", net_flux)
        if (
            len(reaction.name)
            + sum(len(species) + 3 for species, _ in reaction.reactants + reaction.products)
            + fold(net_flux, rough_size)
            > _LINE_WIDTH
        ):
            return [f"&{label}{scheme}", *rows]
        return [f"&{label}{scheme} {rows[0].removeprefix(' &')}", *rows[1:]]

    def event(self, event: Event, number: int) -> list[str]:
        title = f"Event {event.name[:_NOTE_WIDTH] or number}"
        rows = [rf"&\textbf{{{latex_text(title)}}}"]
        for word, formula in (("when", event.trigger), ("after", event.delay), ("priority", event.priority)):
            rows += self._rows(rf"\text{{{word}}}", r"\quad", formula) if formula else []
        for target, value in event.assignments:
            rows += self._rows(self.names[target], r"\leftarrow", value)
        remarks = ["with the values from when it fires"] * event.values_from_trigger
        remarks += ["called off if the condition turns false first"] * (not event.persistent)
        remarks += ["not for a condition that holds at the start"] * (not event.at_start)
        remarks += [_shortened(note)] if (note := event.note.rpartition("\n")[2]) else []
        return [*rows, *(rf"&\quad \text{{({latex_text(remark)})}}" for remark in remarks)]

    def abbreviations(self) -> list[list[str]]:
        return [self._lines(self.names[key], "=", part) for key, part in self._split.parts]

    def _rows(self, left: str, sign: str, right: Expr) -> list[str]:
        return self._lines(left, sign, self._split(right))

    def _lines(self, left: str, sign: str, right: Expr) -> list[str]:
        lines, room = [""], _LINE_WIDTH - _width(left)
        for term in right.args if right.kind == "sum" else [right]:
            size, text = fold(term, rough_size), latex_expression(term, self.names)
            if lines[-1]:
                text = f"- {text[1:]}" if term.kind == "negative" else f"+ {text}"
            if size > room and (lines[-1] or _width(left) > _LEFT_WIDTH):
                lines, room = [*lines, ""], _LINE_WIDTH
            lines[-1] += f" {text}"
            room -= size + 3
        return [f"{_begin_row(left)}{sign}{lines[0]}", *(rf"&\quad{line}" for line in lines[1:])]

    def _side(self, side: Side) -> str:
        terms = (name(species) if count is ONE else count * name(species) for species, count in side)
        return " + ".join(latex_expression(term, self.names) for term in terms) or r"\emptyset"

    def _abbreviation(self) -> str:
        # No model can have a name with a line break, and no name is typeset in this font.
        number = next(self._numbers)
        self.names[f"\n{number}"] = rf"\mathcal{{U}}_{{{number}}}"
        return f"\n{number}"


def _shorthands_used(model: Model) -> list[Function]:
    roots = all_formulas(model)
    called = {node.text for node in walk(roots) if node.kind == "call"} - {f.name for f in model.functions}
    return [shorthand for shorthand in SHORTHANDS.values() if shorthand.name in called]


def _shortened(note: str) -> str:
    return note if len(note) <= _NOTE_WIDTH else f"{note[:_NOTE_WIDTH]}…"


def _begin_row(left: str) -> str:
    """A long left side stands after the point of alignment, or it would push every other row off the page."""
    return f"{left} &" if _width(left) <= _LEFT_WIDTH else f"&{left} "


def _width(latex: str) -> int:
    return len(re.sub(r"\\[A-Za-z]+|[\\{}_^&, ]", "", latex))


def _aligned(rows: list[str]) -> Iterator[str]:
    for start in range(0, len(rows), _BLOCK_ROWS):
        yield "\\begin{align*}\n" + " \\\\\n".join(rows[start : start + _BLOCK_ROWS]) + "\n\\end{align*}"
