"""Fewer parameters for a result that may be approximate."""

import time
from dataclasses import replace

from lumpwise.approximation.measurement import accuracy_for, forms_of, measure, read_back
from lumpwise.approximation.scenarios import Original
from lumpwise.lumping.reduction import Reduction, Rescaling
from lumpwise.lumping.settings import Settings
from lumpwise.rescaling.pipeline import with_fewer_parameters


def rescaled(reduction: Reduction, settings: Settings) -> Reduction:
    """The step is exact, but an error must be that of the model as exported, so it is measured again."""
    result = with_fewer_parameters(reduction, settings)
    rescaling, found = result.rescaling, result.approximation
    if not (result.is_approximate and found and rescaling and rescaling.replaced):
        return result
    start = time.perf_counter()
    original = Original(result.original, found.until, found.vary, accuracy_for(found.tolerance))
    error, scenarios, _ = measure(
        original, read_back(result.model), forms_of(result), found.seed, parameters=rescaling.parameters
    )
    seconds = {**result.seconds, "rescale": result.seconds["rescale"] + time.perf_counter() - start}
    # In the editor, one may choose a model that is beyond the tolerance already.
    if error <= found.tolerance or found.error > found.tolerance:
        return replace(
            result, approximation=replace(found, error=error, scenarios=scenarios), seconds=seconds
        )
    warning = "No parameter was removed: with fewer, the measured error was above the tolerance."
    unchanged = Rescaling(rescaling.before, rescaling.before)
    return replace(reduction, rescaling=unchanged, warnings=(*reduction.warnings, warning), seconds=seconds)
