"""The observables of a model and of its reduction, each simulated on its own."""

from dataclasses import dataclass, replace

import numpy as np

from lumpwise.lumping.reduction import Reduction
from lumpwise.simulation.solver import negligible_amounts
from lumpwise.simulation.system import build_system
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


def compare(reduction: Reduction, until: float, steps: int = 200) -> Comparison:
    """Simulate the observables of both models. Raises ModelError as `simulate` does."""
    wanted = labelled_observables(reduction.original)
    times = time_grid(0.0, until, steps, 2 * len(wanted))
    system = build_system(reduction.original, wanted.values())
    original = record(system, wanted, times)
    pairs = zip(reduction.original.observables, reduction.model.observables, strict=True)
    counterparts = {before.value: after.value for before, after in pairs}
    try:
        reduced = record(
            build_system(reduction.model, map(counterparts.__getitem__, wanted.values())), wanted, times
        )
    except ModelError as error:
        raise ModelError(
            replace(diagnostic, message=f"in the reduced model, {diagnostic.message}")
            for diagnostic in error.diagnostics
        ) from None

    before, after = (np.array(list(each.values.values())) for each in (original, reduced))
    with np.errstate(all="ignore"):
        # A value that is undefined on one side only must not pass for agreement.
        agree = (before == after) | (np.isnan(before) & np.isnan(after))
        gaps = np.where(agree, 0.0, np.nan_to_num(np.abs(before - after), nan=np.inf, posinf=np.inf))
        magnitudes = np.nan_to_num(np.fmax(np.abs(before), np.abs(after))).max(axis=1, keepdims=True)
        # An observable that stays at zero holds only the solver's noise, which is no measure.
        negligible = abs(system.outputs.jacobian(0.0, system.initial)) @ negligible_amounts(system, until)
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
