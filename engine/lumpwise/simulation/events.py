"""Firing events and carrying them out, in the order that `Event` describes."""

import math
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from lumpwise.simulation import failures
from lumpwise.simulation.clock import just_after, rounded
from lumpwise.simulation.program import Array
from lumpwise.simulation.system import System
from lumpwise.simulation.triggers import Crossing, Triggers
from lumpwise_dsl.expr.graph import ZERO, Expr, call

_MOST_IN_AN_INSTANT = 1_000
# An event fires ever faster when this many of its intervals in a row shrink, by this factor in all.
_SHRINKING_INTERVALS = 4
_SHRINKAGE = 1e-4
# An event fires too often when this many firings in a row set a pace that would make that many by the end.
_FIRINGS_FOR_A_PACE = 1_000
_MOST_FIRINGS = 1_000_000


class Events:
    """A system's events, compiled once."""

    def __init__(self, system: System, timed: Container[Expr]) -> None:
        self.places, self.declared = list(system.events), list(system.events.values())
        self.triggers = Triggers(system, timed)
        slots = {key: slot for slot, key in enumerate(system.variables)}
        self.targets = [[slots[target] for target, _ in event.assignments] for event in self.declared]
        self.values = [system.program([value for _, value in event.assignments]) for event in self.declared]
        self.delays = system.program([event.delay or ZERO for event in self.declared])
        self.priorities = system.program([event.priority or -call("inf") for event in self.declared])


class _Pending(NamedTuple):
    event: int
    due: float
    values: Array | None


class Agenda:
    """What has fired and is yet to happen, in one run that ends at `until`."""

    def __init__(self, events: Events, until: float) -> None:
        self._events, self._until = events, until
        self._truths = [not event.at_start for event in events.declared]
        self._pending: list[_Pending] = []
        # For each event, the times of its last firings, as long as each interval was shorter than the one before.
        self._hastening: list[list[float]] = [[] for _ in events.declared]
        # For each event, the times of its firings since its pace was last judged.
        self._recent: list[list[float]] = [[] for _ in events.declared]

    def next_due(self) -> float:
        return min((pending.due for pending in self._pending), default=math.inf)

    def settle(self, time: float, state: Array, passed: bool, crossing: Crossing | None) -> Array:
        """The state after all that happens at `time`. It is the same array if nothing does."""
        events, counts = self._events, [0] * len(self._truths)
        while True:
            self._fire(time, state, events.triggers.truths(time, state, passed, crossing))
            due = [place for place, each in enumerate(self._pending) if each.due <= just_after(time)]
            if not due:
                return state
            if len(due) > 1:
                ranks = np.nan_to_num(events.priorities(time, state), nan=-np.inf, neginf=-np.inf)
                due.sort(key=lambda place: (-ranks[self._pending[place].event], self._pending[place].event))
            event, _, values = self._pending.pop(due[0])
            counts[event] += 1
            if counts[event] > _MOST_IN_AN_INSTANT:
                hint = "events set each other off in that instant: check what they assign, or add a delay"
                raise self._failure(event, time, "fires without end", hint)
            values = events.values[event](time, state) if values is None else values
            state = state.copy()
            state[events.targets[event]] = values

    def _fire(self, time: float, state: Array, truths: list[bool]) -> None:
        earlier, self._truths = self._truths, truths
        for index, event in enumerate(self._events.declared):
            if earlier[index] and not truths[index] and not event.persistent:
                self._pending = [pending for pending in self._pending if pending.event != index]
            elif truths[index] and not earlier[index]:
                self._check_hastening(index, time)
                self._check_pace(index, time)
                delay = float(self._events.delays(time, state)[index]) if event.delay else 0.0
                if not delay >= 0:
                    problem = "an undefined delay" if math.isnan(delay) else f"the negative delay {delay:.3g}"
                    raise self._failure(index, time, f"has {problem}", "check what it is computed from")
                values = self._events.values[index](time, state) if event.values_from_trigger else None
                self._pending.append(_Pending(index, rounded(time + delay), values))

    def _check_pace(self, event: int, time: float) -> None:
        times = self._recent[event]
        if not times or time > times[-1]:
            times.append(time)
        if len(times) > _FIRINGS_FOR_A_PACE:
            interval = (time - times[0]) / _FIRINGS_FOR_A_PACE
            if self._until - time > _MOST_FIRINGS * interval:
                problem = f"fires at intervals of {interval:.2g}, too often to follow"
                raise self._failure(
                    event, time, problem, "check what it assigns, or simulate to an earlier time"
                )
            times.clear()

    def _check_hastening(self, event: int, time: float) -> None:
        times = self._hastening[event]
        if times and time <= times[-1]:
            return
        if len(times) > 1 and time - times[-1] >= times[-1] - times[-2]:
            del times[:-1]
        times.append(time)
        if len(times) <= _SHRINKING_INTERVALS:
            return
        first, previous, last = times[1] - times[0], times[-2] - times[-3], time - times[-2]
        # Where the intervals add up to, if they go on shrinking in this ratio.
        limit = time + last * last / (previous - last)
        if last < _SHRINKAGE * first and limit < min(self._until, time * 1.01):
            hint = "simulate to an earlier time, or add a condition that ends it"
            raise self._failure(event, time, "fires ever faster, without end", hint)

    def _failure(self, event: int, time: float, problem: str, hint: str) -> Exception:
        return failures.of_event(
            self._events.declared[event], self._events.places[event], time, problem, hint
        )
