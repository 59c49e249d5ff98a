"""A reduction as a panel shows it. This runs in a worker."""

from lumpwise.lumping.reduction import Reduction
from lumpwise.output.export import TARGETS
from lumpwise_dsl.expr.graph import names_in
from lumpwise_dsl.model.aliases import shown_names
from lumpwise_server.jobs.panel.formulas import Formula, formulas_of
from lumpwise_server.jobs.results import Result


def overview_of(result: Result) -> dict[str, object]:
    """The answer to `lumpwise/panel`."""
    reduction = result.reduction()
    variables, columns = reduction.variables, set(reduction.species)
    labels = shown_names(reduction.original, reduction.model.declared_names())
    return {
        "status": result.verdict.status,
        "headline": result.verdict.title,
        "proved": result.proved,
        "tolerance": result.tolerance,
        "explanation": result.verdict.explanation,
        "warnings": list(dict.fromkeys(result.warnings)),
        "sizes": _sizes(reduction),
        "rescaling": result.savings and result.savings.as_json(),
        "merged": [{"name": v.name, "species": list(v.form)} for v in variables if not v.is_species],
        "kept": [variable.name for variable in variables if variable.is_species],
        "dropped": list(reduction.dropped),
        "labels": [{"name": key, "label": label} for key, label in labels.items() if key in columns],
        **_formulas(reduction),
        "formats": [each._asdict() for each in TARGETS],
    }


def _formulas(reduction: Reduction) -> dict[str, list[Formula]]:
    """An untouched species has its old equation, unless that mentions a macro-variable."""
    definitions = {v.name: v.definition for v in reduction.variables if not v.is_species}
    equations = {v.name: v.derivative for v in reduction.variables}
    changed = {
        key for key, value in equations.items() if not definitions.keys().isdisjoint([key, *names_in(value)])
    }
    return formulas_of(reduction, definitions, equations, changed)


def _sizes(reduction: Reduction) -> list[dict[str, object]]:
    before, after = reduction.original, reduction.model
    unit = "Variables" if reduction.parameter_mode == "states" else "Species"
    rescaling = reduction.rescaling
    sizes = [
        (unit, len(reduction.species), reduction.dimension),
        ("Parameters in the equations", rescaling.before, rescaling.after)
        if rescaling and rescaling.replaced
        else ("Parameters", len(before.parameters), len(after.parameters)),
        ("Reactions", len(before.reactions), len(after.reactions)),
        ("Events", len(before.events), len(after.events)),
    ]
    # Reactions that became equations have not gone away.
    if after.odes and before.reactions:
        sizes.append(("Written as ODEs", len(before.odes), len(after.odes)))
    return [{"label": label, "before": old, "after": new} for label, old, new in sizes if old or new]
