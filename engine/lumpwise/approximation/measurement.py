"""The error of a model as a user gets it: written to a file, read back, and solved beside the original."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from lumpwise.approximation.scenarios import Original, Runner, Scenario
from lumpwise.lumping.reduction import Reduction, new_names
from lumpwise.simulation.program import Array
from lumpwise.simulation.trajectory import labelled_observables
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.formats.registry import FORMATS
from lumpwise_dsl.model import Model
from lumpwise_dsl.sources import DEFAULT_OPTIONS

# With the declared values. If a model passes 59 drawn ones, it is 95% sure to pass 95% of all.
SCENARIOS = 60


class Measurement(NamedTuple):
    """`worst` is the scenario with the `error`, among the `scenarios` that were solved."""

    error: float
    scenarios: int
    worst: Scenario


def accuracy_for(tolerance: float) -> float:
    """What the solver is asked for, so that its own error is no part of the measured one."""
    return min(1e-6, max(1e-11, 2e-5 * tolerance))


def measure(
    original: Original,
    model: Model,
    forms: Mapping[str, Expr],
    seed: int,
    limit: float = np.inf,
    parameters: Mapping[str, Expr] | None = None,
) -> Measurement:
    """In the scenarios of this `seed`, which no search sees. It stops at the first with an error above the `limit`.

    Where the model does not solve, its error is infinite. Raises OutOfBudgetError, or ModelError if it lacks a value.
    """
    runner = Runner(
        original, model, forms, [observable.value for observable in model.observables], parameters
    )
    worst = Measurement(-1.0, 0, original.declared)
    count = 0
    for count, scenario in enumerate(original.with_declared(f"check {seed}", SCENARIOS), 1):
        try:
            error = original.error(runner.solve(scenario), scenario)
        except ModelError:
            error = np.inf
        if error > worst.error:
            worst = Measurement(error, count, scenario)
        if error > limit:
            break
    return worst._replace(scenarios=count)


def read_back(model: Model) -> Model:
    """Raises ModelError."""
    text = FORMATS["lump"]
    return text.read(text.write(model), DEFAULT_OPTIONS).require_model()


def forms_of(reduction: Reduction) -> dict[str, Expr]:
    return {new.name: new.definition for new in new_names(reduction)}


@dataclass(frozen=True, eq=False)
class Curves:
    """Each array goes by scenario, observable and time. The first scenario has the declared values."""

    labels: tuple[str, ...]
    times: Array
    original: Array
    reduced: Array


def curves_of(reduction: Reduction, scenarios: int = 20) -> Curves:
    """In the first of the scenarios that its error was measured in. Where it does not solve, a curve is NaN."""
    found = reduction.approximation
    if found is None:
        raise ValueError("this reduction was made with no tolerance")
    original = Original(reduction.original, found.until, found.vary, accuracy_for(found.tolerance))
    outputs = [observable.value for observable in reduction.model.observables]
    parameters = reduction.rescaling.parameters if reduction.rescaling else {}
    runner = Runner(
        original,
        reduction.model,
        forms_of(reduction),
        outputs,
        parameters,
    )
    shown = np.r_[0, np.arange(len(original.times))[original.even]]
    before, after = [], []
    for scenario in islice(original.with_declared(f"check {found.seed}", SCENARIOS), scenarios):
        before.append(scenario.curves[:, shown])
        try:
            after.append(runner.solve(scenario)[:, shown])
        except ModelError:
            after.append(np.full_like(before[-1], np.nan))
    model = reduction.original
    labels = (next(iter(labelled_observables(replace(model, observables=(o,))))) for o in model.observables)
    return Curves(tuple(labels), original.times[shown], np.array(before), np.array(after))
