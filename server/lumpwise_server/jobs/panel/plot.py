"""The observables of the original and the reduced model, ready to draw. This runs in a worker."""

import math
from collections.abc import Iterable

from lumpwise.lumping.reduction import Reduction
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_server.jobs.results import Result
from lumpwise_server.messages import sentences, shortened

_STEPS = 300
_CURVES = 6
_LABEL_CHARACTERS = 60


def plot_of(result: Result, until: float | None) -> dict[str, object]:
    """The answer to `lumpwise/plot`. The largest difference covers the observables that are not drawn too."""
    from lumpwise.simulation import compare

    reduction = result.reduction()
    try:
        until = until or _horizon(reduction)
        comparison = compare(reduction, until, _STEPS)
    except ModelError as error:
        problem = error.diagnostics[0]
        parts = [part[:1].upper() + part[1:] for part in (problem.message, problem.hint)]
        return {"problem": sentences(*parts), "name": problem.subject[1] if problem.subject else None}
    labels = list(comparison.original.values)
    return {
        "until": until,
        "times": _numbers(comparison.original.times),
        "curves": [
            {
                "label": shortened(label, _LABEL_CHARACTERS),
                "original": _numbers(comparison.original[label]),
                "reduced": _numbers(comparison.reduced[label]),
            }
            for label in labels[:_CURVES]
        ],
        "omitted": len(labels[_CURVES:]),
        "difference": str(comparison),
    }


def _horizon(reduction: Reduction) -> float:
    """The reduced model is quicker to explore, but an error is told in the terms of the original."""
    from lumpwise.simulation.horizon import natural_horizon

    try:
        return natural_horizon(reduction.model)
    except ModelError:
        return natural_horizon(reduction.original)


def _numbers(values: Iterable[float]) -> list[float | None]:
    """JSON has no NaN."""
    return [float(value) if math.isfinite(value) else None for value in values]
