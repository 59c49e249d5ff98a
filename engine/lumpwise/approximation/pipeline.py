"""From a model and a goal to a path: lump exactly, descend, and check the end in new scenarios."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import NamedTuple

from lumpwise.approximation.drafts.consequences import settled
from lumpwise.approximation.drafts.equations import formulas_of
from lumpwise.approximation.drafts.reader import draft_of
from lumpwise.approximation.goal import Goal
from lumpwise.approximation.measurement import accuracy_for
from lumpwise.approximation.paths import Path, Point, measured
from lumpwise.approximation.scenarios import Original
from lumpwise.approximation.search import Descent, Stage
from lumpwise.approximation.trials import Compiler, Trial
from lumpwise.conservation.elimination import eliminate_conserved
from lumpwise.lumping.cache import Cache
from lumpwise.lumping.pipeline import reduce_model
from lumpwise.lumping.reduction import Approximation, Reduction
from lumpwise.lumping.settings import Settings
from lumpwise.observables import id_of
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.simulation.horizon import natural_horizon
from lumpwise_dsl.diagnostics import ModelError, model_error
from lumpwise_dsl.diagnostics.speller import Speller
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.model import Model, Observable

# The share of the tolerance that the search allows itself in its own scenarios.
_MARGIN = 0.95
_FIRST_SCENARIOS = 4
_SCENARIOS = 24


class Progress(NamedTuple):
    """The smallest model so far, with its error in the search's own scenarios. It may yet be given up."""

    activity: str
    dimension: int
    error: float


def explore(
    model: Model,
    goal: Goal,
    settings: Settings | None = None,
    cache: Cache | None = None,
    *,
    progress: Callable[[Progress], None] = lambda _: None,
    beyond: float = 0.0,
    workers: int | None = 1,
) -> Path:
    """`settings` are for the exact lumping. With `beyond`, the path goes on past the tolerance up to that error.

    Raises ModelError if the model lacks a value or does not solve.
    """
    start, settings = time.perf_counter(), settings or Settings(seed=goal.seed)
    goal = replace(goal, protect=tuple(id_of(key, model) for key in goal.protect))
    _check_protected(model, goal)
    lumped = reduce_model(model, settings, cache)
    exact = lumped
    with suppress(OutOfBudgetError):
        exact = eliminate_conserved(lumped, Budget(settings.budget), Random(settings.seed))
    until = goal.until or natural_horizon(model)
    asked = Approximation(goal.tolerance, until, goal.vary, 0.0, 0, goal.seed, exact.dimension)
    exact = replace(exact, approximation=asked)
    original = Original(model, until, goal.vary, accuracy_for(goal.tolerance))
    if goal.protect or lumped.parameter_mode != "symbolic":
        kept = (*model.observables, *(Observable(name(species)) for species in goal.protect))
        lumped = reduce_model(replace(model, observables=kept), replace(settings, parameters="symbolic"))

    scenarios = list(original.with_declared(f"search {goal.seed}", _SCENARIOS))
    limit = _MARGIN * goal.tolerance
    left = None if goal.budget is None else 0.8 * goal.budget - (time.perf_counter() - start)
    descent = Descent(Compiler(original), scenarios[:_FIRST_SCENARIOS], limit, goal.kinds, Budget(left))
    stages = [_first_stage(original, lumped, goal, descent)]
    seed, result = goal.seed, exact
    while True:
        with suppress(OutOfBudgetError):
            while following := descent.step_from(stages[-1]):
                stages.append(following)
                progress(Progress("Searching", following.dimension, following.trial.error))
        if len(stages) == 1 or stages[-1].dimension >= exact.dimension:
            break
        failure = stages[-1].trial.failure(scenarios, limit)
        if failure is None:
            progress(Progress("Measuring", stages[-1].dimension, stages[-1].trial.error))
            candidate, found = measured(original, exact, _point(stages[-1]), seed, goal.tolerance)
            if found.error <= goal.tolerance:
                result = candidate
                break
            seed, failure = seed + 1, found.worst
        descent.scenarios.insert(1, failure)
        last = stages.pop()
        if not last.trial.failure([failure], limit):
            descent.surprises |= dict.fromkeys(last.keys, float("inf"))
        while len(stages) > 1 and stages[-1].trial.failure(descent.scenarios, limit):
            stages.pop()
    seconds = {**exact.seconds, "approximate": time.perf_counter() - start - sum(exact.seconds.values())}
    points = (_point(stage) for stage in stages[1:] if stage.dimension < exact.dimension)
    first = Point(exact.dimension, (), 0.0, stages[0].trial.draft)
    return Path((first, *points), exact, replace(result, seconds=seconds))


def _check_protected(model: Model, goal: Goal) -> None:
    species = [each.name for each in model.species]
    for key in (key for key in goal.protect if key not in species):
        close = Speller(species).closest(key)
        raise model_error(
            "unknown-name",
            f"`{key}` cannot be protected: it is no species",
            f"did you mean `{close}`?" if close else "",
        )


def _first_stage(original: Original, lumped: Reduction, goal: Goal, descent: Descent) -> Stage:
    observables = lumped.model.observables[: len(original.model.observables)]
    draft = draft_of(
        replace(lumped.model, observables=observables),
        {variable.name: variable.form for variable in lumped.variables},
        original.model.declared_names(),
        frozenset(goal.protect),
    )
    trial = Trial(descent.compiler, draft, formulas_of(draft))
    if trial.failure([original.declared], descent.limit):
        raise ModelError([])
    draft = settled(replace(draft, sizes=trial.course().sizes()))
    trial = Trial(descent.compiler, draft, formulas_of(draft))
    trial.failure(descent.scenarios, descent.limit)
    return Stage(trial)


def _point(stage: Stage) -> Point:
    return Point(stage.dimension, stage.steps, stage.trial.error, stage.trial.draft)
