"""One route from the exact reduction to a checked result: descend, reconsider, and measure the end in new scenarios."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise
from typing import NamedTuple

from lumpwise.approximation.drafts import Draft
from lumpwise.approximation.drafts.consequences import settled
from lumpwise.approximation.drafts.equations import formulas_of
from lumpwise.approximation.goal import Goal
from lumpwise.approximation.measurement import SCENARIOS, accuracy_for, forms_of
from lumpwise.approximation.paths import Point, measured
from lumpwise.approximation.scenarios import Original, Scenario
from lumpwise.approximation.search import Descent, Stage
from lumpwise.approximation.trials import Compiler, Trial
from lumpwise.lumping.reduction import Reduction
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise_dsl.diagnostics import ModelError

# The share of the tolerance that the search allows itself in its own scenarios, and the share when time is short.
_MARGIN, _HASTY_MARGIN = 0.95, 0.7
# Each step is measured in the first few scenarios, and the end of a descent in all. One that it fails joins the first.
_FIRST_SCENARIOS, _SCENARIOS = 4, 24
_SECOND_THOUGHTS = 1


class Route(NamedTuple):
    """`taste` is as for a `Descent`. A total replaces the species with the largest peak, or else `by_mean`."""

    taste: float
    by_mean: bool


# The first gives the most familiar models, so it wins a tie.
ROUTES = (Route(1.0, False), Route(0.1, True))


class Progress(NamedTuple):
    """The model in hand, with its error in the search's own scenarios. It may yet be given up."""

    activity: str
    dimension: int
    error: float


@dataclass(frozen=True)
class Task:
    """`lumped` and `draft` are `exact` with its conserved totals still in. Past `beyond` a path's error does not go."""

    goal: Goal
    exact: Reduction
    lumped: Reduction
    draft: Draft
    beyond: float

    def original(self, budget: Budget) -> Original:
        """Raises ModelError if the model lacks a value or does not solve."""
        goal, lumped = self.goal, self.lumped
        assert goal.until is not None
        original = Original(self.exact.original, goal.until, goal.vary, accuracy_for(goal.tolerance), budget)
        if lumped.verification.status == "proved" and lumped.parameter_mode == "symbolic":
            original.solve_as(lumped.model, forms_of(lumped))
        return original


class Outcome(NamedTuple):
    """Unless it is `complete`, time ran out."""

    points: list[Point]
    result: Reduction
    complete: bool


class Follower:
    """Follows routes until the original's budget is spent. They share the scenarios and what is compiled."""

    def __init__(self, task: Task, original: Original, progress: Callable[[Progress], None]) -> None:
        self._task, self._original, self._budget, self._progress = task, original, original.budget, progress
        self._compiler = Compiler(original)
        self._series = original.with_declared(f"search {task.goal.seed}", _SCENARIOS)
        self._scenarios: list[Scenario] = []
        start = time.perf_counter()
        with suppress(OutOfBudgetError):
            self._scenarios += islice(self._series, _FIRST_SCENARIOS)
        solve = (time.perf_counter() - start) / max(len(self._scenarios) - 1, 1)
        left = max(self._budget.remaining, 0)
        # Both models in every scenario, twice over, and writing the result.
        self._checking = min(0.6 * left, 4 * SCENARIOS * solve + 0.2 * min(left, 30))
        self._complete = True

    def follow(self, route: Route, to_beat: int) -> Outcome:
        """An end with `to_beat` states or more is not measured, and the result is then the exact one."""
        goal, result = self._task.goal, self._task.exact
        searching = Budget(self._budget.remaining - self._checking)
        limit, seed = _MARGIN * goal.tolerance, goal.seed
        descent = Descent(
            self._compiler, self._scenarios[:_FIRST_SCENARIOS], limit, goal.kinds, searching, route.taste
        )
        stages: list[Stage] = []
        try:
            searching.check()
            stages = self._confirmed(self._first_stages(route, descent), descent)
            stages = self._reconsidered(stages, descent)
            while len(stages) > 1 and stages[-1].dimension < to_beat:
                self._progress(Progress("Measuring", stages[-1].dimension, stages[-1].trial.error))
                try:
                    candidate, found = measured(
                        self._original, result, _points(stages)[-1], seed, goal.tolerance
                    )
                except ModelError:
                    stages.pop()  # It cannot be written, or not be read back.
                    continue
                if found.error <= goal.tolerance:
                    result = candidate
                    break
                seed += 1
                stages = self._confirmed(self._backed_off(stages, descent, found.worst), descent)
        except OutOfBudgetError:
            self._complete = False
        if result.approximation and not result.is_approximate:
            result = replace(result, approximation=replace(result.approximation, seed=seed))
        if self._task.beyond > limit and stages and (result.is_approximate or to_beat == result.dimension):
            stages = self._beyond(stages, descent)
        return Outcome(_points(stages), result, self._complete)

    def _first_stages(self, route: Route, descent: Descent) -> list[Stage]:
        """Empty if the exact reduction itself strays, as it does where rounding errors grow without bound."""
        draft = self._task.draft
        trial = Trial(self._compiler, draft, formulas_of(draft))
        if trial.failure([self._original.declared], descent.limit):
            return []
        sizes = trial.course().sizes()
        ranked = (
            {key: size._replace(peak=size.mean) for key, size in sizes.items()} if route.by_mean else sizes
        )
        for start in (
            replace(settled(replace(draft, sizes=ranked)), sizes=sizes),
            replace(draft, sizes=sizes),
        ):
            trial = Trial(self._compiler, start, formulas_of(start))
            if not trial.failure(descent.scenarios, descent.limit):
                return [Stage(trial)]
        return []

    def _descended(self, stages: list[Stage], descent: Descent) -> list[Stage]:
        stages = list(stages)
        try:
            while stages and (following := descent.step_from(stages[-1])):
                stages.append(following)
                self._progress(Progress("Searching", following.dimension, following.trial.error))
        except OutOfBudgetError:
            self._complete = False
        return stages

    def _confirmed(self, stages: list[Stage], descent: Descent, to_beat: float = math.inf) -> list[Stage]:
        """Descend until the end passes all of the search's scenarios, or is no smaller than `to_beat`."""
        while len(stages := self._descended(stages, descent)) > 1 and stages[-1].dimension < to_beat:
            try:
                failure = stages[-1].trial.failure(self._all_scenarios(descent.budget), descent.limit)
            except OutOfBudgetError:
                self._complete = False
                # There is time for one measurement, so it had better pass.
                while len(stages) > 1 and stages[-1].trial.error > _HASTY_MARGIN * self._task.goal.tolerance:
                    stages.pop()
                break
            if failure is None:
                break
            stages = self._backed_off(stages, descent, failure)
        return stages

    def _all_scenarios(self, budget: Budget) -> Iterator[Scenario]:
        """Each is solved when it is first needed. In a large model they could use up the time for measuring."""
        for scenario in chain(list(self._scenarios), self._series):
            if scenario not in self._scenarios:
                self._scenarios.append(scenario)
            budget.check()
            yield scenario

    def _backed_off(self, stages: list[Stage], descent: Descent, failure: Scenario) -> list[Stage]:
        """The stages that stand once the scenario in which the last one failed is among the search's."""
        descent.scenarios.insert(1, failure)
        *stages, last = stages
        if not last.trial.failure([failure], descent.limit):
            descent.surprises |= dict.fromkeys(last.keys, math.inf)
        while len(stages) > 1 and stages[-1].trial.failure(descent.scenarios, descent.limit):
            stages.pop()
        return stages

    def _reconsidered(self, stages: list[Stage], descent: Descent) -> list[Stage]:
        """A costly step may have kept out two cheaper ones. So undo it, and go on without it."""
        undone = set()
        for _ in range(_SECOND_THOUGHTS):
            costs = {
                place: after.trial.distance(before.trial)
                for place, (before, after) in enumerate(pairwise(stages), 1)
                if after.keys not in undone
            }
            if not costs or stages[-1].dimension == 1 or descent.budget.remaining <= 0:
                break
            place = max(costs, key=costs.__getitem__)
            undone.add(stages[place].keys)
            other = replace(descent, surprises=dict.fromkeys(stages[place].keys, math.inf))
            kept = stages[:place]
            while len(kept) > 1 and kept[-1].trial.failure(descent.scenarios, descent.limit):
                kept.pop()
            found = self._confirmed(kept, other, stages[-1].dimension)
            if found[-1].dimension < stages[-1].dimension:
                stages = found
        return stages

    def _beyond(self, stages: list[Stage], descent: Descent) -> list[Stage]:
        wider = replace(descent, limit=self._task.beyond, budget=self._budget, surprises={})
        stages = list(stages)
        with suppress(OutOfBudgetError):
            while following := wider.step_from(stages[-1], singly=True):
                stages.append(following)
        return stages


def _points(stages: list[Stage]) -> list[Point]:
    """Each step gets the error in all the scenarios that its stage has met since it was taken."""
    errors = {stage.dimension: stage.trial.error for stage in stages}
    steps = tuple(
        replace(step, error=errors[step.dimension]) for stage in stages[-1:] for step in stage.steps
    )
    return [Point(s.dimension, steps[: len(s.steps)], s.trial.error, s.trial.draft) for s in stages]
