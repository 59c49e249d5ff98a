"""Holding a species that hardly moves, or whose moves hardly matter."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from lumpwise.approximation.drafts import Draft, without_states
from lumpwise.approximation.drafts.consequences import held
from lumpwise.approximation.drafts.equations import rounded
from lumpwise.approximation.estimates import Course, Effect
from lumpwise.approximation.steps import Move, Proposal, called
from lumpwise_dsl.expr.graph import ZERO


def propose(draft: Draft, course: Course) -> Iterator[Proposal]:
    for state in draft.movable():
        if draft.states[state].initial is not ZERO:
            effect = Effect({state: 1}, {state: 1}, level=course.of(state)[:, 0])
            yield Proposal("constant", (state,), effect, partial(_at_start, state), cuts=True)
        if level := float(course.mean(course.of(state))[0]):
            effect = Effect({state: 1}, {state: 1}, level=level)
            yield Proposal("constant", (state,), effect, partial(_at_level, state, level), 0.6, True, "level")


def _at_start(state: str, draft: Draft) -> Iterator[Move]:
    yield Move(held(draft, state), f"{called(draft, state)} stays at its initial value")


def _at_level(state: str, level: float, draft: Draft) -> Iterator[Move]:
    value = rounded(level)
    smaller = replace(without_states(draft, [state]), lets={**draft.lets, state: value})
    yield Move(smaller, f"{called(draft, state)} is held at {value}, a typical value")
