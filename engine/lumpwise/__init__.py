"""Exact, proved reduction of reaction networks and ODE models.

The names in `__all__` here and in `lumpwise.simulation` are the public API. Other submodules are internal.
"""

from lumpwise.api import load, parse, reduce, save, suggest, verify
from lumpwise.lumping.cache import Cache
from lumpwise.results import Reduction, Suggestions
from lumpwise.suggestions import Suggestion
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.model import Model

__all__ = [
    "Cache",
    "Model",
    "ModelError",
    "Reduction",
    "Suggestion",
    "Suggestions",
    "load",
    "parse",
    "reduce",
    "save",
    "suggest",
    "verify",
]
