"""Simulating a model on an even grid of times."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from lumpwise.observables import require_model
from lumpwise.simulation.horizon import natural_horizon
from lumpwise.simulation.program import Array
from lumpwise.simulation.run import Jump, Run
from lumpwise.simulation.solver import TOLERANCE, Solver
from lumpwise_dsl import limits
from lumpwise_dsl.expr.graph import Expr, name
from lumpwise_dsl.model import Model

MAX_VALUES = 100_000_000


@dataclass(frozen=True, eq=False)
class Trajectory:
    """`values` holds an array like `times` for each species, definition and observable, by name.

    An observable with no name goes by its formula. `trajectory["x"]` is `trajectory.values["x"]`.
    """

    times: Array
    values: Mapping[str, Array]
    jumps: tuple[Jump, ...] = ()

    def __getitem__(self, key: str) -> Array:
        return self.values[key]

    def curve(self, key: str) -> tuple[Array, Array]:
        """Times and values to draw. The time of each event is there twice, with the values before and after."""
        column = list(self.values).index(key)
        instants = np.array([jump.time for jump in self.jumps])
        sides = [value[column] for jump in self.jumps for value in (jump.before, jump.after)]
        apart = ~np.isin(self.times.astype(np.float32), instants.astype(np.float32))
        times = np.concatenate([self.times[apart], instants.repeat(2)])
        order = np.argsort(times, kind="stable")
        return times[order], np.concatenate([self[key][apart], sides])[order]


def simulate(
    model: Model,
    until: float | None = None,
    steps: int = 200,
    *,
    start: float = 0.0,
    tolerance: float = TOLERANCE,
) -> Trajectory:
    """Solve the model from time 0, and record it at `steps + 1` even times from `start` to `until`.

    With no `until` here or in the model's options, the span is long enough to show what the model does. `tolerance`
    bounds the solver's relative error in each step. Raises ModelError when a parameter has no value or the solver
    cannot go on.
    """
    require_model(model)
    wanted = {item.name: name(item.name) for group in (model.species, model.definitions) for item in group}
    wanted |= labelled_observables(model)
    times = time_grid(start, _chosen_end(model, start) if until is None else until, steps, len(wanted))
    return record(Solver(model, list(wanted.values()), times, tolerance=tolerance, diagnose=True), wanted)


def simulate_observables(model: Model, until: float | None = None, steps: int = 200) -> Trajectory:
    """The observables alone. Species and parameters that they do not depend on play no part."""
    wanted = labelled_observables(model)
    times = time_grid(0.0, _chosen_end(model, 0.0) if until is None else until, steps, len(wanted))
    return record(Solver(model, list(wanted.values()), times, diagnose=True), wanted)


def labelled_observables(model: Model) -> dict[str, Expr]:
    """Each distinct observable under a label that means nothing else in the model."""
    labelled: dict[str, Expr] = {}
    declared = model.declared_names()
    for value, given in model.observables:
        label = given or (value.text if value.kind == "name" else str(value))
        while labelled.get(label, name(label) if label in declared else value) is not value:
            label += " (observed)"
        labelled[label] = value
    return labelled


def time_grid(start: float, until: float, steps: int, columns: int) -> Array:
    if not 0 <= start < until < math.inf:
        raise ValueError(f"the times must satisfy 0 <= start < until, not start = {start}, until = {until}")
    if steps < 1:
        raise ValueError(f"steps must be at least 1, not {steps}")
    if (steps + 1) * max(columns, 1) > MAX_VALUES:
        table = f"a table of {columns:,} column{'s' * (columns != 1)} at {steps + 1:,} times"
        raise limits.exceeded(table, MAX_VALUES, "values")
    return np.linspace(start, until, steps + 1)


def record(solver: Solver, labels: Collection[str]) -> Trajectory:
    """The solver's outputs at the declared values, under their `labels`."""
    run = Run(solver.plan, solver.plan.system.initial)
    run.finish()
    times = solver.plan.times
    jumps = tuple(jump for jump in run.jumps if jump.time >= times[0])
    return Trajectory(times, dict(zip(labels, np.ascontiguousarray(run.rows.T), strict=True)), jumps)


def _chosen_end(model: Model, start: float) -> float:
    return model.options.until or start + natural_horizon(model)
