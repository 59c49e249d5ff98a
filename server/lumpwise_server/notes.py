"""A reduction outlives changes to comments, and yet its exports must have the comments of today."""

from dataclasses import replace
from typing import Any

from lumpwise.lumping.reduction import Reduction
from lumpwise_dsl.model import Model

_NAMED = ("parameters", "compartments", "species", "functions", "definitions")


def with_notes_of(present: Model, reduction: Reduction) -> Reduction:
    """`present` differs from the reduction's original in nothing but its notes."""
    old, reduced = reduction.original, reduction.model
    changes: dict[str, Any] = {"notes": present.notes if reduced.notes == old.notes else reduced.notes}
    for groups in (_NAMED, ("odes",)):
        pairs = [
            pair
            for group in groups
            for pair in zip(getattr(old, group), getattr(present, group), strict=True)
        ]
        notes = {(before[0], before.note): after.note for before, after in pairs}
        for group in groups:
            parts = getattr(reduced, group)
            changes[group] = tuple(
                part._replace(note=notes.get((part[0], part.note), part.note)) for part in parts
            )
    # A reaction has no name. One that the reduction has rewritten is known only by its note.
    unchanged = {before: after.note for before, after in zip(old.reactions, present.reactions, strict=True)}
    by_note = {before.note: note for before, note in unchanged.items() if before.note}
    changes["reactions"] = tuple(
        part._replace(note=unchanged.get(part, by_note.get(part.note, ""))) for part in reduced.reactions
    )
    return replace(reduction, model=replace(reduced, **changes))
