"""Exact, proved reduction of reaction networks and ODE models.

The names in `__all__` are the public API. Submodules are internal.
"""

from lumpwise.api import load, parse, reduce, save
from lumpwise.cache import Cache
from lumpwise.reduction import Reduction
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.model import Model

__all__ = ["Cache", "Model", "ModelError", "Reduction", "load", "parse", "reduce", "save"]
