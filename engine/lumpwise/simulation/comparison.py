"""The observables of a model and of its reduction, each simulated on its own."""

from dataclasses import dataclass, replace

import casadi
import numpy as np

from lumpwise.lumping.reduction import Reduction
from lumpwise.simulation.horizon import natural_horizon
from lumpwise.simulation.program import Array
from lumpwise.simulation.solver import Solver
from lumpwise.simulation.trajectory import Trajectory, labelled_observables, record, time_grid
from lumpwise_dsl.diagnostics import ModelError


@dataclass(frozen=True, eq=False)
class Comparison:
    """Both trajectories hold the observables alone, under the same labels.

    They differ most in `observable`, at `time`, by `difference`. `relative_difference` is the largest
    difference of any observable as a share of that observable's greatest magnitude.
    """

    original: Trajectory
    reduced: Trajectory
    difference: float
    relative_difference: float
    observable: str
    time: float

    def __str__(self) -> str:
        if self.difference == 0:
            return "Largest difference: 0"
        label = self.observable if len(self.observable) <= 60 else self.observable[:56] + " ..."
        place = f"in {label} at time {self.time:.4g}"
        return (
            f"Largest difference: {self.difference:.2g}, {place} (relative: {self.relative_difference:.2g})"
        )


def compare(reduction: Reduction, until: float | None = None, steps: int = 200) -> Comparison:
    """Simulate the observables of both models. It chooses `until`, and raises ModelError, as `simulate` does."""
    until = shared_horizon(reduction) if until is None else until
    wanted = labelled_observables(reduction.original)
    times = time_grid(0.0, until, steps, 2 * len(wanted))
    solver = Solver(reduction.original, list(wanted.values()), times, diagnose=True)
    original = record(solver, wanted)
    pairs = zip(reduction.original.observables, reduction.model.observables, strict=True)
    counterparts = {before.value: after.value for before, after in pairs}
    try:
        outputs = [counterparts[value] for value in wanted.values()]
        reduced = record(Solver(reduction.model, outputs, times, diagnose=True), wanted)
    except ModelError as error:
        raise ModelError(
            replace(diagnostic, message=f"in the reduced model, {diagnostic.message}")
            for diagnostic in error.diagnostics
        ) from None

    before, after = (np.array(list(each.values.values())) for each in (original, reduced))
    with np.errstate(all="ignore"):
        # A value that is undefined on one side only must not pass for agreement.
        agree = (before == after) | (np.isnan(before) & np.isnan(after))
        # Each solver may put an event on its own side of a recorded time.
        agree |= _beside_a_jump(original) & _beside_a_jump(reduced)
        gaps = np.where(agree, 0.0, np.nan_to_num(np.abs(before - after), nan=np.inf, posinf=np.inf))
        magnitudes = np.nan_to_num(np.fmax(np.abs(before), np.abs(after)), posinf=0.0).max(
            axis=1, keepdims=True
        )
        # An observable that stays at zero holds only the solver's noise, which is no measure.
        plan = solver.plan
        slopes = plan.outputs.jacobian(0.0, plan.system.initial)
        amounts = np.pad(plan.negligible, (0, len(plan.system.variables) - len(plan.negligible)))
        negligible = (casadi.fabs(slopes) @ casadi.DM(amounts)).full().ravel()
        relative = np.where(agree, 0.0, gaps / np.maximum(magnitudes, negligible[:, np.newaxis]))
    row, column = np.unravel_index(np.argmax(gaps), gaps.shape)
    return Comparison(
        original=original,
        reduced=reduced,
        difference=float(gaps[row, column]),
        relative_difference=float(relative.max()),
        observable=list(wanted)[row],
        time=float(times[column]),
    )


def shared_horizon(reduction: Reduction) -> float:
    """The reduced model is quicker to explore, but an error is told in the terms of the original."""
    try:
        return reduction.original.options.until or natural_horizon(reduction.model)
    except ModelError:
        return natural_horizon(reduction.original)


def _beside_a_jump(trajectory: Trajectory) -> Array:
    """Which recorded times are within the solver's error of an event, and yet not its very time."""
    times, beside = trajectory.times, np.zeros(len(trajectory.times), bool)
    for jump in trajectory.jumps:
        beside |= (times != jump.time) & np.isclose(times, jump.time, rtol=1e-6, atol=0)
    return beside
