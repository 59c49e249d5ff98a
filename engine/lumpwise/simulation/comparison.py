"""The observables of a model and of its reduction, each simulated on its own."""

from dataclasses import dataclass, replace

import numpy as np

from lumpwise.reduction import Reduction
from lumpwise.simulation.trajectory import TOLERANCE, Trajectory, labelled_observables, record, time_grid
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


def compare(
    reduction: Reduction, until: float, steps: int = 200, *, tolerance: float = TOLERANCE
) -> Comparison:
    """Simulate both models as `simulate` does. Of the original, only what the observables reach is solved."""
    labelled = labelled_observables(reduction.original)
    counterparts = zip(reduction.original.observables, reduction.model.observables, strict=True)
    in_reduced = {before.value: after.value for before, after in counterparts}
    times = time_grid(0.0, until, steps, 2 * len(labelled))
    original = record(reduction.original, list(labelled.values()), times, tolerance)
    try:
        reduced = record(
            reduction.model, [in_reduced[value] for value in labelled.values()], times, tolerance
        )
    except ModelError as error:
        raise ModelError(
            replace(diagnostic, message=f"in the reduced model, {diagnostic.message}")
            for diagnostic in error.diagnostics
        ) from None

    with np.errstate(all="ignore"):
        # A value that is undefined on one side only must not pass for agreement.
        agree = (original == reduced) | (np.isnan(original) & np.isnan(reduced))
        gaps = np.where(agree, 0.0, np.nan_to_num(np.abs(original - reduced), nan=np.inf, posinf=np.inf))
        magnitudes = np.nan_to_num(np.fmax(np.abs(original), np.abs(reduced))).max(axis=1, keepdims=True)
        relative = np.where(agree, 0.0, gaps / magnitudes)
    row, column = np.unravel_index(np.argmax(gaps), gaps.shape)
    return Comparison(
        original=Trajectory(times, dict(zip(labelled, original, strict=True))),
        reduced=Trajectory(times, dict(zip(labelled, reduced, strict=True))),
        difference=float(gaps[row, column]),
        relative_difference=float(relative.max()),
        observable=list(labelled)[row],
        time=float(times[column]),
    )
