"""The suggestion to ask for fewer parameters."""

from dataclasses import replace

from lumpwise.lumping.reduction import Reduction
from lumpwise.suggestions import Suggestion
from lumpwise_dsl.model import Model


def fewer_parameters(model: Model, rescaled: Reduction) -> Suggestion | None:
    """`rescaled` is the model's reduction with fewer parameters. None unless that is proved, and has lost one."""
    rescaling = rescaled.rescaling
    if rescaling is None or rescaling.after == rescaling.before or rescaled.verification.status != "proved":
        return None
    asking = replace(model, options=model.options._replace(fewer_parameters=True))
    observe = tuple(label or str(value) for value, label in model.observables)
    return Suggestion("rescale", rescaled.dimension, asking, observe, rescaling=rescaling)
