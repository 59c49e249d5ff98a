"""One solution of a system: from each switch or event to the next, closing in on crossings and failures."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lumpwise.simulation import failures
from lumpwise.simulation.arc import Arc, arc_between
from lumpwise.simulation.clock import ROUNDING, Clock, just_after
from lumpwise.simulation.events import Agenda, Events
from lumpwise.simulation.integrator import SECTIONS, Integrator, first_true
from lumpwise.simulation.program import Array, Program
from lumpwise.simulation.system import System
from lumpwise.simulation.triggers import Crossing

_CLOSEST_LOOK = 6
_SUSPICION_LOOKS = 3
# The solver is stuck when it cannot cross an interval this short, relative to the time.
_STUCK = 1e-7
# What a start takes counts as a few steps, so that the limit allows for many events, though not for endless ones.
_STEPS_TO_START, _STEPS_FOR_A_RESTART = 15, 5
# Asking for the number of steps takes time, and so few stretches cannot be endless.
_UNCOUNTED_STRETCHES = 8
_MOST_JUMPS = 5_000


@dataclass(frozen=True)
class Plan:
    """What all runs of a solver share.

    `max_step` is infinite unless time itself drives a rate or a watched comparison. The solver starts afresh after
    `stride` recorded times, and gives up after `total_steps`.
    """

    system: System
    times: Array
    rates: Program
    outputs: Program
    clock: Clock
    events: Events | None
    integrator: Integrator
    negligible: Array
    tolerance: float
    max_step: float
    stride: int
    total_steps: int
    diagnose: bool


class Jump(NamedTuple):
    """The outputs on both sides of an instant at which events changed them."""

    time: float
    before: Array
    after: Array


class Run:
    """`finish` fills `rows`, the outputs at each recorded time. If it raises ModelError, the first `done` stand."""

    def __init__(self, plan: Plan, state: Array) -> None:
        self.rows, self.done, self.steps = np.empty((len(plan.times), len(plan.system.outputs))), 0, 0
        self.jumps: list[Jump] = []
        # The rows that were recorded at a switch or an event.
        self.at_instants: list[int] = []
        self._plan, self._time, self._state, self._until = plan, 0.0, state, float(plan.times[-1])
        self._agenda = plan.events and Agenda(plan.events, self._until)
        self._watcher = plan.events.triggers if plan.events and plan.events.triggers.watched else None
        self._integrator, self._stretches = plan.integrator, 0
        self._sides, self._within = np.empty(0), (0.0, math.inf)
        # Where crossings come often, a run looks only a few of them ahead, and so more closely.
        self._reach = self._until

    def finish(self) -> None:
        plan, crossing = self._plan, None
        with np.errstate(all="ignore"):
            failures.check_initial_values(plan.system, self._state)
            while self._pass_instant(crossing):
                begin = self._time
                due = self._agenda.next_due() if self._agenda else math.inf
                edge = min(plan.clock.next_switch(begin, self._state), due, self._until)
                self._within = (just_after(begin), edge * (1 - ROUNDING))
                if self._watcher:
                    self._sides = self._watcher.sides(np.array(self._within[:1]), self._state[np.newaxis])[0]
                crossing = None
                while crossing is None and self._time < edge:
                    last = plan.times[min(self.done + plan.stride, len(plan.times) - 1)]
                    stop = min(self._time + self._reach, float(last))
                    crossing = self._advance(stop if just_after(stop) < edge else edge, 0)
                    self._reach = min(2 * self._reach, self._until)
                if crossing:
                    self._time, self._state = crossing.time, crossing.state
                    self._reach = max(4 * (self._time - begin), self._reach / 4, _STUCK * self._time)

    def _pass_instant(self, crossing: Crossing | None) -> bool:
        """Carry out the events of this instant, and record it. Returns whether there is more to solve."""
        plan, time, before = self._plan, self._time, self._state
        if self._agenda:
            self._state = self._agenda.settle(time, self._state, False, crossing)
        count = int(plan.times.searchsorted(time * (1 + ROUNDING), side="right")) - self.done
        if count > 0:
            self.at_instants += range(self.done, self.done + count) if 0 < time < self._until else ()
            self._record(self._state[np.newaxis].repeat(count, axis=0))
        more = self.done < len(plan.times)
        if self._agenda and more:
            self._state = self._agenda.settle(time, self._state, True, crossing)
        if plan.diagnose and self._state is not before and len(self.jumps) < _MOST_JUMPS:
            self.jumps.append(Jump(time, plan.outputs(time, before), plan.outputs(time, self._state)))
        return more

    def _advance(self, stop: float, look: int) -> Crossing | None:
        """Solve up to `stop`, or to a crossing before it. `look` counts how often this interval has been narrowed."""
        plan = self._plan
        while self._time < stop:
            if self.steps > plan.total_steps:
                raise failures.too_many_steps(
                    plan.system, plan.rates, self._time, self._state, plan.total_steps
                )
            recorded = plan.times[self.done : plan.times.searchsorted(min(stop, self._within[1]))]
            grid, max_step = self._grid(recorded, stop, look)
            hasty = self._watcher is not None and look < _SUSPICION_LOOKS
            states, suspect = self._integrator(
                self._time, self._state, grid, self._within, self._sides, max_step, hasty
            )
            if not len(states):
                failures.check_rates(plan.system, plan.rates, self._time, self._state)
            failed = len(states) < len(grid)
            self._stretches += 1
            counted = plan.diagnose or self._stretches > _UNCOUNTED_STRETCHES
            if self._watcher or failed or (counted and stop < self._until):
                effort = self._integrator.effort()
                self.steps += max(effort.steps - _STEPS_TO_START, _STEPS_FOR_A_RESTART)
                self.steps += self._integrator.max_steps * (failed and not hasty)
                if effort.noisy and plan.diagnose and self._integrator is plan.integrator:
                    self._integrator = self._coarser_integrator()
            # The rows from `first` to `last` need a closer look.
            first = last = len(states)
            crossed = False
            if self._watcher and len(states):
                first = last = first_true(
                    (self._watcher.sides(grid[:first], states) != self._sides).any(axis=1)
                )
                crossed = last < len(states)
                if suspect < first and look < _SUSPICION_LOOKS:
                    step_end = min(int(np.searchsorted(grid, grid[suspect] + 0.99 * max_step)), len(grid) - 1)
                    first, last, crossed = suspect, min(last, step_end), crossed and last <= step_end
            self._accept(grid[:first], states[:first], recorded)
            if first == len(grid):
                break
            if crossed and look and first == last and (arc := self._arc_to(grid[last], states[last], look)):
                assert self._watcher
                return self._watcher.locate(arc, self._sides)
            if last == len(states) and not hasty:
                self._check_progress(grid[last])
            if crossing := self._advance(grid[last], look + 1):
                return crossing
        return None

    def _grid(self, recorded: Array, stop: float, look: int) -> tuple[Array, float]:
        """The times to look at, and the longest step."""
        span = stop - self._time
        if not look:
            grid = np.concatenate([recorded, [stop]])
            if not self._watcher:
                return grid, self._plan.max_step
            widest = max(grid[0] - self._time, np.diff(grid).max(initial=0))
            if widest <= min(span / SECTIONS, self._until / 99):
                return grid, widest
        count = max(SECTIONS, len(recorded), math.ceil(100 * span / self._until))
        even = stop - np.arange(count - 1, -1, -1) * (span / count)
        grid = np.union1d(even[even > self._time], recorded)
        return grid, min(self._plan.max_step, span / count if self._watcher else math.inf)

    def _accept(self, times: Array, states: Array, recorded: Array) -> None:
        if len(times):
            waiting = recorded[: recorded.searchsorted(times[-1], side="right")]
            if len(waiting):
                self._record(states.take(times.searchsorted(waiting), axis=0))
            self._time, self._state = float(times[-1]), states[-1]

    def _record(self, states: Array) -> None:
        rows = slice(self.done, self.done + len(states))
        self.rows[rows] = self._plan.outputs.along(self._plan.times[rows], states)
        self.done = rows.stop

    def _arc_to(self, time: float, state: Array, look: int) -> Arc | None:
        """The curve from here to that point, if it is as good as the solution or no closer look is left."""
        plan, moving = self._plan, slice(len(self._plan.negligible))
        arc = arc_between(plan.rates, np.array([self._time, time]), np.array([self._state, state]))
        if (arc.error()[moving] <= plan.tolerance * (np.abs(state[moving]) + plan.negligible)).all():
            return arc
        return arc.straightened() if look >= _CLOSEST_LOOK else None

    def _coarser_integrator(self) -> Integrator:
        """One tiny initial value sets a fine scale for all species that start at zero. This takes the coarsest."""
        plan, watched = self._plan, self._watcher.watched if self._watcher else None
        negligible = np.full_like(plan.negligible, plan.negligible.max(initial=0))
        return Integrator(
            plan.rates, watched, negligible, plan.tolerance, plan.integrator.max_steps, patient=True
        )

    def _check_progress(self, unreached: float) -> None:
        """The solver failed before `unreached`. Raises ModelError unless a closer look may help."""
        plan, width = self._plan, unreached - self._time
        if width <= _STUCK * max(self._time, 1e-12 * self._until):
            raise failures.breakdown(plan.system, plan.rates, self._time, self._state, width)
        if not plan.diagnose and not self._watcher:
            raise failures.undiagnosed(self._time)
