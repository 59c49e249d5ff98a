"""Warnings and hints that need the whole model."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal

from lumpwise_dsl.diagnostics import Diagnostic, Subject
from lumpwise_dsl.lump.semantics.fluxes import find_confused_rates
from lumpwise_dsl.lump.semantics.places import Places
from lumpwise_dsl.lump.semantics.symbols import Symbols
from lumpwise_dsl.lump.semantics.undeclared import find_mistaken_species
from lumpwise_dsl.lump.syntax.source import Source
from lumpwise_dsl.model import Model

_OF_A_KIND = 200


def find_advice(
    model: Model, source: Source, places: Places, symbols: Symbols, used: set[str]
) -> Iterator[Diagnostic]:
    assigned = model.assigned_names()
    for parameter in [p.name for p in model.parameters if p.name not in used][:_OF_A_KIND]:
        subject: Subject = ("name", parameter)
        message = f"the parameter `{parameter}` is {'assigned by an event, but ' * (parameter in assigned)}never used"
        yield Diagnostic("unused-parameter", message, places[subject], severity="hint", subject=subject)
    yield from find_confused_rates(model, source, places)
    yield from find_mistaken_species(model, source, places, symbols, used)
    yield from _repeated_labels(model, places)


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
