"""Simulating a model on an even grid of times."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from lumpwise.observables import require_model
from lumpwise.simulation.operations import Array
from lumpwise.simulation.solver import solver_steps
from lumpwise.simulation.system import System, build_system
from lumpwise_dsl import limits
from lumpwise_dsl.expr.graph import Expr, name
from lumpwise_dsl.model import Model

TOLERANCE = 1e-9
MAX_VALUES = 100_000_000


@dataclass(frozen=True, eq=False)
class Trajectory:
    """`values` holds an array like `times` for each species, definition and observable, by name.

    An observable with no name goes by its formula. `trajectory["x"]` is `trajectory.values["x"]`.
    """

    times: Array
    values: Mapping[str, Array]

    def __getitem__(self, key: str) -> Array:
        return self.values[key]


def simulate(
    model: Model, until: float, steps: int = 200, *, start: float = 0.0, tolerance: float = TOLERANCE
) -> Trajectory:
    """Solve the model from time 0, and record it at `steps + 1` even times from `start` to `until`.

    `tolerance` bounds the solver's relative error in each step. Raises ModelError when a parameter has no
    value or the solver cannot go on.
    """
    require_model(model)
    wanted = {item.name: name(item.name) for group in (model.species, model.definitions) for item in group}
    wanted |= labelled_observables(model)
    times = time_grid(start, until, steps, len(wanted))
    return record(build_system(model, wanted.values()), wanted, times, tolerance)


def simulate_observables(model: Model, until: float, steps: int = 200) -> Trajectory:
    """The observables alone. Species and parameters that they do not depend on play no part."""
    wanted = labelled_observables(model)
    return record(build_system(model, wanted.values()), wanted, time_grid(0.0, until, steps, len(wanted)))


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


def record(system: System, labels: Collection[str], times: Array, tolerance: float = TOLERANCE) -> Trajectory:
    """The system's outputs at `times`, under their `labels`."""
    rows = np.empty((len(labels), len(times)))
    with np.errstate(all="ignore"):
        for column, state in enumerate(_states(system, times, tolerance)):
            rows[:, column] = system.outputs(times[column], state)
    return Trajectory(times, dict(zip(labels, rows, strict=True)))


def _states(system: System, times: Array, tolerance: float) -> Iterator[Array]:
    if not system.species:
        yield from (system.initial for _ in times)
        return
    # A solver at rest takes long steps, and would miss what a function of time does between them.
    max_step = times[-1] / max(len(times) - 1, 100) if system.depends_on_time else math.inf
    done = 0
    for solver in solver_steps(system, times[-1], tolerance, max_step):
        if times[done] <= solver.t:
            between = solver.dense_output()
            reached = int(np.searchsorted(times, solver.t, side="right"))
            yield from (between(time) if time else system.initial for time in times[done:reached])
            done = reached
