"""Warnings and hints that need the whole model."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal

from lumpwise_dsl.diagnostics import Diagnostic, Subject
from lumpwise_dsl.lump.semantics.likely_mistakes import flux_as_constant, reactants_in
from lumpwise_dsl.lump.semantics.places import Places
from lumpwise_dsl.lump.syntax.source import Source, shifted
from lumpwise_dsl.model import Model

_OF_A_KIND = 200


def find_advice(model: Model, source: Source, places: Places, used: set[str]) -> Iterator[Diagnostic]:
    assigned = model.assigned_names()
    for parameter in [p.name for p in model.parameters if p.name not in used][:_OF_A_KIND]:
        subject: Subject = ("name", parameter)
        message = f"the parameter `{parameter}` is {'assigned by an event, but ' * (parameter in assigned)}never used"
        yield Diagnostic("unused-parameter", message, places[subject], severity="hint", subject=subject)
    yield from _named_fluxes(model, source, places)
    yield from _repeated_labels(model, places)


def _named_fluxes(model: Model, source: Source, places: Places) -> Iterator[Diagnostic]:
    """`let v = k*S` with `S -> P @ v`. A total, as in `@ beta/N` or `let E = total - S`, is no flux."""
    formulas = {d.name: d.value for d in model.definitions if d.value.kind in ("product", "call")}
    for position, reaction in enumerate(model.reactions if formulas else ()):
        if not reaction.mass_action:
            continue
        directions = [(reaction.rate, reaction.reactants), (reaction.backward, reaction.products)]
        named = [(c, side) for c, side in directions if c and c.kind == "name" and c.text in formulas]
        fluxes = [constant for constant, side in named if reactants_in(formulas[constant.text], side)]
        if fluxes and not any(c and reactants_in(c, side) for c, side in directions):
            index = places.reaction_statements[position]
            for warning in flux_as_constant(source.statement(index), reaction, fluxes):
                yield shifted(warning, source.starts[index])


def _repeated_labels(model: Model, places: Places) -> Iterator[Diagnostic]:
    groups: dict[Literal["reaction", "event", "observable"], list[str]] = {
        "reaction": [reaction.name for reaction in model.reactions],
        "event": [event.name for event in model.events],
        "observable": [observable.name for observable in model.observables],
    }
    for kind, labels in groups.items():
        if len(set(labels) - {""}) == len(labels) - labels.count(""):
            continue
        seen: Counter[str] = Counter()
        for position, label in enumerate(labels):
            seen[label] += 1
            if label and seen[label] == 2:
                message = f"another {kind} is also called `{label}`"
                yield Diagnostic(
                    "duplicate-label",
                    message,
                    places[kind, position],
                    "rename one of them",
                    severity="warning",
                )
