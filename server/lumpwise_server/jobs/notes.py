"""A reduction outlives changes to comments, and yet its exports must have the comments of today."""

from dataclasses import replace
from typing import Any

from lumpwise.lumping.reduction import Reduction
from lumpwise_dsl.model import Model, Ode
from lumpwise_dsl.model.traversal import map_parts, mapped, parts_of, visit


def with_notes_of(present: Model, reduction: Reduction) -> Reduction:
    """`present` differs from the reduction's original in nothing but its notes."""
    old, reduced = reduction.original, reduction.model
    pairs = zip(parts_of(old, "note"), parts_of(present, "note"), strict=True)
    notes = {key: visit(after, "note")[0] for before, after in pairs for key in _identities(before)}

    def renew(part: Any) -> Any:
        return mapped(
            part, {"note": lambda note: next((notes[k] for k in _identities(part) if k in notes), note)}
        )

    heading = present.notes if reduced.notes == old.notes else reduced.notes
    return replace(reduction, model=replace(map_parts(reduced, "note", renew), notes=heading))


def _identities(part: Any) -> list[object]:
    """What a part of the original is known by in the reduced model, the surest first.

    A declaration has its name. A reaction or an event that the reduction has rewritten has only its note.
    """
    [note] = visit(part, "note")
    if isinstance(part[0], str):
        return [(isinstance(part, Ode), part[0], note)]
    return [part, (type(part), note)] if note else [part]
