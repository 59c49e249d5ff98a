"""From a model and a goal to a path: lump exactly, follow each route, and keep the smallest result."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from random import Random

from lumpwise.approximation.drafts import Draft
from lumpwise.approximation.drafts.reader import draft_of
from lumpwise.approximation.goal import Goal
from lumpwise.approximation.paths import Path, Point
from lumpwise.approximation.routes import ROUTES, Follower, Outcome, Progress, Task
from lumpwise.approximation.workers import Worker, cores
from lumpwise.conservation.elimination import eliminate_conserved
from lumpwise.lumping.cache import Cache
from lumpwise.lumping.pipeline import reduce_model
from lumpwise.lumping.reduction import Approximation, Reduction
from lumpwise.lumping.settings import Settings
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.simulation.horizon import natural_horizon
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.diagnostics.speller import Speller
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.model import Model, Observable

# With fewer states, a route is done before another process has started.
_WORTH_A_WORKER = 8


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

    It uses up to `workers` processes, or with None all cores. Unless time runs out, the result is the same for any
    number. Raises ModelError if the model lacks a value or does not solve.
    """
    start, budget = time.perf_counter(), Budget(goal.budget)
    settings = settings or Settings(seed=goal.seed)
    _check_protected(model, goal)
    exact = lumped = reduce_model(model, settings, cache)
    until = float(goal.until or natural_horizon(model))
    with suppress(OutOfBudgetError):
        proving = min(budget, Budget(settings.budget), key=lambda each: each.remaining)
        exact = eliminate_conserved(lumped, proving, Random(settings.seed))
    asked = Approximation(goal.tolerance, until, goal.vary, 0.0, 0, goal.seed, exact.dimension)
    exact = replace(exact, approximation=asked)
    task = Task(
        replace(goal, until=until), exact, lumped, _first_draft(model, lumped, goal, settings), beyond
    )

    outcomes = list(_outcomes(task, budget, progress, workers or cores()))
    best = min(outcomes, key=lambda outcome: outcome.result.dimension)
    assert best.result.approximation is not None
    found = replace(best.result.approximation, complete=all(outcome.complete for outcome in outcomes))
    seconds = {**exact.seconds, "approximate": time.perf_counter() - start - sum(exact.seconds.values())}
    points = (point for point in best.points[1:] if point.dimension < exact.dimension)
    first = Point(exact.dimension, (), 0.0, task.draft)
    return Path((first, *points), exact, replace(best.result, approximation=found, seconds=seconds))


def _outcomes(
    task: Task, budget: Budget, progress: Callable[[Progress], None], processes: int
) -> Iterator[Outcome]:
    """In the order of the routes. The one that a worker fails to follow is followed here."""
    smallest = task.exact.dimension
    original = task.original(budget) if budget.remaining > 0 else None
    if original is None or smallest <= 1 or budget.remaining <= 0:
        yield Outcome([], task.exact, smallest <= 1)
        return
    with ExitStack() as stack:
        away = {}
        for route in ROUTES[1:processes] if smallest >= _WORTH_A_WORKER else ():
            with suppress(OSError):
                away[route] = Worker(task, route, budget)
                stack.callback(away[route].stop)
        follower = Follower(task, original, progress)
        for route in ROUTES:
            outcome = away[route].outcome() if route in away else None
            outcome = outcome or follower.follow(route, smallest)
            yield outcome
            smallest = min(smallest, outcome.result.dimension)
            if smallest == 1:
                return


def _check_protected(model: Model, goal: Goal) -> None:
    species = [each.name for each in model.species]
    for key in (key for key in goal.protect if key not in species):
        close = Speller(species).closest(key)
        hint = f"did you mean `{close}`?" if close else ""
        raise model_error("unknown-name", f"`{key}` cannot be protected: it is no species", hint)


def _first_draft(model: Model, lumped: Reduction, goal: Goal, settings: Settings) -> Draft:
    """It has the original's parameters whatever the parameter mode, and keeps the protected species apart."""
    if goal.protect or lumped.parameter_mode != "symbolic":
        kept = (*model.observables, *(Observable(name(species)) for species in goal.protect))
        lumped = reduce_model(replace(model, observables=kept), replace(settings, parameters="symbolic"))
    return draft_of(
        replace(lumped.model, observables=lumped.model.observables[: len(model.observables)]),
        {variable.name: variable.form for variable in lumped.variables},
        model.declared_names(),
        frozenset(goal.protect),
    )
