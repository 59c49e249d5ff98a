"""The observables of the original and the reduced model, ready to draw. This runs in a worker."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.aliases import shown_names, with_names_shown
from lumpwise_server.jobs.results import Result
from lumpwise_server.messages import sentences, shortened

if TYPE_CHECKING:
    from lumpwise.simulation import Comparison

MOST_CURVES = 6
_STEPS = 300
_LABEL_CHARACTERS = 60
# More marks would merge into a bar.
_MOST_EVENTS = 100


def plot_of(result: Result, until: float | None) -> dict[str, object]:
    """The answer to `lumpwise/plot`. The largest difference covers the observables that are not drawn too."""
    from lumpwise.simulation import compare

    reduction = result.reduction()
    names = shown_names(reduction.original)
    try:
        comparison = compare(reduction, until or reduction.original.options.until, _STEPS)
    except ModelError as error:
        return problem_of(error, reduction.original)
    labels = list(comparison.original.values)
    lines = {label: _both_curves(comparison, label) for label in labels[:MOST_CURVES]}
    jumps = [jump.time for jump in comparison.original.jumps]
    return {
        "until": float(comparison.original.times[-1]),
        "times": numbers(lines[labels[0]][0]),
        "curves": [
            {"label": curve_label(label, names), "original": numbers(original), "reduced": numbers(reduced)}
            for label, (_, original, reduced) in lines.items()
        ],
        "events": jumps if len(jumps) <= _MOST_EVENTS else [],
        "omitted": len(labels[MOST_CURVES:]),
        "difference": with_names_shown(str(comparison), names),
    }


def problem_of(error: ModelError, model: Model) -> dict[str, object]:
    """Why there is no plot, and the name to look at."""
    problem, names = error.diagnostics[0], shown_names(model)
    parts = [part[:1].upper() + part[1:] for part in (problem.message, problem.hint)]
    subject = problem.subject[1] if problem.subject and problem.subject[0] == "name" else None
    return {"problem": sentences(*parts), "name": subject, "label": names.get(str(subject), subject)}


def curve_label(label: str, names: dict[str, str]) -> str:
    return shortened(names.get(label) or with_names_shown(label, names), _LABEL_CHARACTERS)


def numbers(values: Iterable[float]) -> list[float | None]:
    """JSON has no NaN."""
    return [float(value) if math.isfinite(value) else None for value in values]


def _both_curves(comparison: "Comparison", label: str) -> tuple[Iterable[float], ...]:
    """The times, and both models' values at them. The time of an event is there twice, so a jump is upright."""
    import numpy as np

    times, original = comparison.original.curve(label)
    own_times, own = comparison.reduced.curve(label)
    if len(times) == len(own_times) and np.allclose(times, own_times, rtol=1e-6, atol=0):
        return times, original, own
    # The reduced model has lost an event that does not matter. Step just past each side of those that do.
    twice = np.flatnonzero(times[1:] == times[:-1])
    beside = times.copy()
    beside[twice] *= 1 - 1e-6
    beside[twice + 1] = np.nextafter(times[twice] * (1 + 1e-6), np.inf)
    return times, original, np.interp(beside, own_times, own)
