"""Removing the small fluxes that keep a sum of species from being conserved."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from lumpwise.approximation.drafts import Draft, Flux
from lumpwise.approximation.estimates import Course, Effect
from lumpwise.approximation.steps import Move, Proposal
from lumpwise_dsl.model.dynamics import reaction_words

_NAMED = 3


def propose(draft: Draft, course: Course) -> Iterator[Proposal]:
    """The largest fluxes that are independent form a basis. Each proposal drops all that need one of its members."""
    keys = sorted(draft.fluxes, key=lambda key: -course.mean(np.abs(course.flux(key)))[0])
    rows = {state: row for row, state in enumerate(draft.states)}
    matrix = np.zeros((len(rows), len(keys)))
    for column, key in enumerate(keys):
        for state, change in draft.fluxes[key].changes.items():
            matrix[rows[state], column] = change
    free = np.ones(len(rows), bool)
    for column in range(len(keys)):
        entries = np.abs(matrix[:, column]) * free
        if entries.max() > 1e-9:
            row = int(entries.argmax())
            pivot = matrix[row] / matrix[row, column]
            touched = np.flatnonzero(matrix[:, column])
            matrix[touched] -= np.outer(matrix[touched, column], pivot)
            matrix[row], free[row] = pivot, False
    for row in matrix[~free]:
        dropped = tuple(keys[column] for column in np.flatnonzero(np.abs(row) > 1e-9))
        changed = tuple({state: None for key in dropped for state in draft.fluxes[key].changes})
        if draft.protected.isdisjoint(changed):
            effect = Effect(dropped=dropped)
            yield Proposal(
                "drop-reaction", changed, effect, partial(_moves, dropped), 0.1, variant=str(dropped)
            )


def _moves(dropped: tuple[int, ...], draft: Draft) -> Iterator[Move]:
    words = list({_words(draft.fluxes[key]): None for key in dropped if key in draft.fluxes})
    if len(words) > _NAMED + 1:
        words[_NAMED:] = [f"{len(words) - _NAMED} more"]
    listed = f"{', '.join(words[:-1])} and {words[-1]} are" if len(words) > 1 else f"{''.join(words)} is"
    fluxes = {key: flux for key, flux in draft.fluxes.items() if key not in dropped}
    yield Move(replace(draft, fluxes=fluxes), f"{listed[0].upper()}{listed[1:]} negligible")


def _words(flux: Flux) -> str:
    if flux.source:
        return reaction_words(flux.source)
    rate = str(flux.rate)
    return f"the term {rate if len(rate) <= 60 else rate[:56] + ' ...'}"
