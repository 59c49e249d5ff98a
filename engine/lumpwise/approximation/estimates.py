"""What each of many steps would do to the observables, to first order and all at once.

A step that removes a state pushes the states along a direction, just so hard that a constraint holds. Linearised along
the model's course, all such problems share one matrix for each time. An estimate only chooses what to measure.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import casadi
import numpy as np

from lumpwise.approximation.drafts import Draft, Size
from lumpwise.approximation.scenarios import TIMES, Original
from lumpwise.proof.algebra.budget import Budget
from lumpwise.simulation.program import Array, defined_jacobian, evaluate
from lumpwise.simulation.run import Plan
from lumpwise_dsl.memo import numbered

_SIMILAR = 3


@dataclass(frozen=True)
class Effect:
    """A push along `direction` keeps a weighted sum of `states` and `fluxes` at `level`, which may go by scenario."""

    direction: Mapping[str, float] = field(default_factory=dict)
    states: Mapping[str, float] = field(default_factory=dict)
    fluxes: Mapping[int, float] = field(default_factory=dict)
    level: Array | float = 0.0


class Solution(NamedTuple):
    """A draft in one scenario. `rows` are its observables, states and fluxes over time, from the variables' `start`.

    `differences` are from the original's observables, as shares of their `ranges`. `sudden` are the times, by index,
    that fall on an event or a switch.
    """

    start: Array
    rows: Array
    differences: Array
    ranges: Array
    sudden: Sequence[int]


class _Slopes(NamedTuple):
    """The derivatives of the outputs by the states that can be other than zero. `entries` go by scenario and time."""

    rows: list[int]
    columns: list[int]
    entries: Array


class Course:
    """A draft's states and fluxes, by scenario and time. The first scenario is the declared one."""

    def __init__(self, original: Original, draft: Draft, plan: Plan, solutions: Sequence[Solution]) -> None:
        self._draft, self._plan, self._solutions = draft, plan, solutions
        first = len(original.times) - TIMES
        stride = 2 if len(draft.states) < 30 else 4
        picked = np.r_[: first + stride, first + 2 * stride - 1 : len(original.times) : stride]
        # Right after a jump, a fast species is far from where it spends the rest of the interval.
        sudden = {index for each in solutions for index in each.sudden if index >= first}
        picked = np.unique([index - (index in sudden) for index in picked])
        self.times, self._measured = original.times[picked], picked >= first
        self._observed = len(draft.frame.observables)
        self._rows = {key: row for row, key in enumerate([*draft.states, *draft.fluxes], self._observed)}
        self._values = np.array([each.rows[:, picked] for each in solutions])
        self._weights = np.gradient(self.times) / np.gradient(self.times).sum()
        self._volumes = {
            state: original.start_of(draft.volume(state), original.declared) for state in draft.states
        }
        self._errors = np.array([each.differences[:, picked] for each in solutions])

    def of(self, state: str) -> Array:
        return self._values[:, self._rows[state]]

    def flux(self, key: int) -> Array:
        return self._values[:, self._rows[key]]

    def mean(self, values: Array) -> Array:
        """Over time."""
        return np.asarray(np.nan_to_num(values) @ self._weights)

    def ratio(self, member: str, owner: str) -> float:
        """Of their volumes."""
        return float(self._volumes[member] / self._volumes[owner])

    def proportion(self, part: Array, whole: Array) -> float:
        """The factor by which `whole` comes closest to `part`, at the declared values."""
        square = self.mean(whole * whole)[0]
        return float(self.mean(part * whole)[0] / square) if square else 0.0

    def sizes(self) -> dict[str, Size]:
        return {
            state: Size(float(np.abs(self.of(state)[0]).max()), float(self.mean(self.of(state))[0]), volume)
            for state, volume in self._volumes.items()
        }

    def similar(self, states: Sequence[str]) -> Iterator[tuple[str, str]]:
        """Each state with the few whose course is most nearly proportional to its own, the smaller one first."""
        curves = np.array([(self.of(state) * np.sqrt(self._weights)).ravel() for state in states])
        if len(states) < 2:
            return
        norms = np.linalg.norm(curves, axis=1)
        curves /= np.maximum(norms, 1e-300)[:, np.newaxis]
        for one, closeness in enumerate(curves @ curves.T):
            for other in np.argsort(-closeness, kind="stable")[: _SIMILAR + 1]:
                if other != one:
                    smaller, larger = sorted((one, other), key=lambda index: (norms[index], index))
                    yield states[smaller], states[larger]

    def estimates(self, effects: Sequence[Effect], budget: Budget) -> tuple[Array, Array]:
        """For each effect, how far it moves the observables, and the model's error after it."""
        with np.errstate(all="ignore"):
            changes = self._responses(effects, budget)[:, :, self._measured]
            after = changes + self._errors[:, :, self._measured, np.newaxis]
            own, total = (np.abs(each).max(axis=(0, 1, 2)) for each in (changes, after))
        return np.nan_to_num(own, nan=np.inf), np.nan_to_num(total, nan=np.inf)

    def _responses(self, effects: Sequence[Effect], budget: Budget) -> Array:
        """By scenario, observable, time and effect. The linear equations are solved by second-order BDF."""
        draft, observed, times, rows = self._draft, self._observed, self.times, self._rows
        size, count, scenarios = len(draft.states), len(effects), len(self._solutions)
        outputs = observed + len(rows)
        stoichiometry = np.zeros((outputs, size))
        for key, flux in draft.fluxes.items():
            for state, change in flux.changes.items():
                stoichiometry[rows[key], rows[state] - observed] = float(change) / self._volumes[state]
        directions, weights = np.zeros((size, count)), np.zeros((outputs, count))
        levels = np.zeros((scenarios, count))
        for column, effect in enumerate(effects):
            levels[:, column] = effect.level
            for state, push in effect.direction.items():
                directions[rows[state] - observed, column] = push
            for term, weight in (*effect.states.items(), *effect.fluxes.items()):
                weights[rows[term], column] = weight
        # The steps on one species mostly keep the same sum.
        distinct, sums = numbered([each.tobytes() for each in weights.T])
        weights = np.array([np.frombuffer(each) for each in distinct]).T
        defects = (np.nan_to_num(self._values).transpose(2, 0, 1) @ weights)[:, :, sums] - levels

        slopes = self._slopes()
        of_observables, of_derivatives, of_sums = (
            _gradients(slopes, each, size) for each in (np.eye(outputs, observed), stoichiometry, weights)
        )
        responses = np.zeros((scenarios, observed, len(times), count))
        now = before = np.zeros((scenarios, size, count))
        for index in range(1, len(times)):
            budget.check()
            step = times[index] - times[index - 1]
            growth = step / (times[index - 1] - times[index - 2]) if index > 2 else 0.0
            reach = step * (1 + growth) / (1 + 2 * growth)
            free = ((1 + growth) ** 2 * now - growth**2 * before) / (1 + 2 * growth)
            try:
                inverse = np.linalg.inv(np.eye(size) - reach * of_derivatives(index).mT)
            except np.linalg.LinAlgError:
                inverse = np.eye(size)
            free, pushed = inverse @ free, inverse @ directions
            gradients = of_sums(index).take(sums, axis=2)
            defect = defects[index] + np.einsum("snc,snc->sc", gradients, free)
            pushes = np.where(defect == 0, 0.0, defect / np.einsum("snc,snc->sc", gradients, pushed))
            before, now = now, free - pushed * pushes[:, np.newaxis]
            responses[:, :, index] = of_observables(index).mT @ now
        ranges = np.array([each.ranges for each in self._solutions])
        return np.asarray(responses / ranges[:, :, np.newaxis, np.newaxis])

    def _slopes(self) -> _Slopes:
        system, states = self._plan.system, list(self._draft.states)
        slots = [system.variables.index(state) for state in states]
        time, variables = casadi.SX.sym("time"), casadi.SX.sym("variables", len(system.variables))
        matrix = defined_jacobian(self._plan.outputs.function(time, variables), variables[slots])
        rows, columns = matrix.sparsity().get_triplet()
        along = casadi.Function("slopes", [time, variables], [matrix]).map(len(self.times))
        entries = np.empty((len(self._solutions), len(self.times), len(rows)))
        for index, solution in enumerate(self._solutions):
            points = np.tile(solution.start, (len(self.times), 1))
            points[:, slots] = self._values[index, self._observed : self._observed + len(states)].T
            evaluate(along, [self.times, points], entries[index])
        return _Slopes(rows, columns, entries)


def _gradients(slopes: _Slopes, weights: Array, size: int) -> Callable[[int], Array]:
    """From a time's index to the gradients of weighted sums of the outputs, by scenario, state and sum.

    A network has thousands of fluxes, but each is in few sums and has few states.
    """
    count = weights.shape[1]
    entries, sums = np.nonzero((weights != 0)[slopes.rows])
    factors = weights[np.array(slopes.rows, int)[entries], sums]
    places = np.array(slopes.columns, int)[entries] * count + sums

    def at(index: int) -> Array:
        terms = slopes.entries[:, index].take(entries, axis=1) * factors
        return np.array([np.bincount(places, each, size * count) for each in terms]).reshape(-1, size, count)

    return at
