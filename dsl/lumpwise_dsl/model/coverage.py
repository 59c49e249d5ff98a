"""Refusing the parts of a model that a consumer was not written for, so that none is ignored in silence."""

from collections.abc import Container
from dataclasses import fields

from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.model import Model

# The fields of a plain system of ODEs, and those that only describe it. A new field that bears on the dynamics never
# joins these: each consumer that handles it lists it.
ODE_PARTS = frozenset(
    [
        "name",
        "parameters",
        "compartments",
        "species",
        "functions",
        "definitions",
        "reactions",
        "odes",
        "observables",
        "parameter_mode",
        "notes",
        "caveats",
        "aliases",
        "options",
        "metadata",
    ]
)


def require_handled(
    model: Model, handled: Container[str], consumer: str, code: str = "cannot-export"
) -> None:
    """Raises ModelError if `model` has a part outside the fields that `consumer` has `handled`."""
    for field in fields(model):
        if field.name not in handled and getattr(model, field.name) != field.default:
            raise model_error(code, f"{consumer} cannot handle the model's {field.name.replace('_', ' ')}")
