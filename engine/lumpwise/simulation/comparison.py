"""The observables of a model and of its reduction, each simulated on its own."""

from dataclasses import dataclass, replace

import numpy as np

from lumpwise.reduction import Reduction
from lumpwise.simulation.trajectory import Trajectory, labelled_observables, record, simulate_observables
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
    original = simulate_observables(reduction.original, until, steps)
    pairs = zip(reduction.original.observables, reduction.model.observables, strict=True)
    counterparts = {before.value: after.value for before, after in pairs}
    wanted = {label: counterparts[value] for label, value in labelled_observables(reduction.original).items()}
    try:
        reduced = record(reduction.model, wanted, original.times)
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
        relative = np.where(agree, 0.0, gaps / magnitudes)
    row, column = np.unravel_index(np.argmax(gaps), gaps.shape)
    return Comparison(
        original=original,
        reduced=reduced,
        difference=float(gaps[row, column]),
        relative_difference=float(relative.max()),
        observable=list(wanted)[row],
        time=float(original.times[column]),
    )
