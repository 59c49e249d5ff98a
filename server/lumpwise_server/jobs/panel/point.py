"""One approximate model as a panel shows it. This runs in a worker."""

from typing import TYPE_CHECKING

from lumpwise.lumping.reduction import Reduction, new_names
from lumpwise.output.verdict import percent
from lumpwise_dsl.expr.graph import names_in
from lumpwise_dsl.model.aliases import shown_names, with_names_shown
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_server.jobs.panel.formulas import Formula, formulas_of
from lumpwise_server.jobs.panel.plot import MOST_CURVES, curve_label, numbers
from lumpwise_server.jobs.results import Result

if TYPE_CHECKING:
    from lumpwise.simulation.program import Array


def point_of(result: Result) -> dict[str, object]:
    """The part of the answer to `lumpwise/point` that needs the whole reduction."""
    reduction = result.reduction()
    found, names = reduction.approximation, shown_names(reduction.original, reduction.model.declared_names())
    assert found is not None
    return {
        "steps": [
            {
                "sentence": with_names_shown(step.sentence, names),
                "dimension": step.dimension,
                "error": step.error,
                "cost": percent(step.error),
            }
            for step in found.steps
        ],
        "rescaling": result.savings and result.savings.as_json(),
        "plot": _plot(reduction, names),
        **_formulas(reduction),
    }


def _formulas(reduction: Reduction) -> dict[str, list[Formula]]:
    """An equation counts as the old one if it mentions the same names, and all its species still have equations."""
    original = reduction.original
    before, volumes = derivatives(original), {each.name for each in original.compartments}
    equations = {variable.name: variable.derivative for variable in reduction.variables}
    rewritten = {each.name for each in reduction.model.definitions} & before.keys()
    changed = {
        key
        for key, value in equations.items()
        if key not in before
        or not (set(names_in(value)) ^ set(names_in(before[key]))) <= volumes
        or not rewritten.isdisjoint(names_in(value))
    }
    definitions = {new.name: new.definition for new in new_names(reduction)}
    changed |= equations.keys() & definitions.keys()
    return formulas_of(reduction, definitions, equations, changed)


def _plot(reduction: Reduction, names: dict[str, str]) -> dict[str, object]:
    from lumpwise.approximation.measurement import curves_of

    curves = curves_of(reduction)
    drawn = len(curves.original) - 1
    spread = f" The spread takes in {drawn} of the scenarios." * (drawn > 0)
    return {
        "until": float(curves.times[-1]),
        "times": numbers(curves.times),
        "curves": [
            {
                "label": curve_label(label, names),
                "original": numbers(curves.original[0, row]),
                "reduced": numbers(curves.reduced[0, row]),
                "spread": {
                    "original": _spread(curves.original[:, row]),
                    "reduced": _spread(curves.reduced[:, row]),
                },
            }
            for row, label in enumerate(curves.labels[:MOST_CURVES])
        ],
        "events": [],
        "omitted": len(curves.labels[MOST_CURVES:]),
        "difference": f"The lines are at the declared values.{spread}",
    }


def _spread(scenarios: "Array") -> dict[str, list[float | None]]:
    return {"low": numbers(scenarios.min(axis=0)), "high": numbers(scenarios.max(axis=0))}
