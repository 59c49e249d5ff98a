"""Removing a species that hardly occurs."""

from collections.abc import Iterator
from functools import partial

from lumpwise.approximation.drafts import Draft
from lumpwise.approximation.drafts.consequences import with_zero
from lumpwise.approximation.estimates import Course, Effect
from lumpwise.approximation.steps import Move, Proposal, called


def propose(draft: Draft, course: Course) -> Iterator[Proposal]:
    for state in draft.movable():
        yield Proposal("zero", (state,), Effect({state: 1}, {state: 1}), partial(_moves, state), cuts=True)


def _moves(state: str, draft: Draft) -> Iterator[Move]:
    yield Move(with_zero(draft, state), f"{called(draft, state)} is negligible")
