"""A reduction as a panel shows it. This runs in a worker."""

from lumpwise.lumping.reduction import Reduction
from lumpwise.output.export import TARGETS
from lumpwise_server.jobs.panel.formulas import formulas_of
from lumpwise_server.jobs.results import Result


def overview_of(result: Result) -> dict[str, object]:
    """The answer to `lumpwise/panel`."""
    reduction = result.reduction()
    variables = reduction.variables
    return {
        "status": result.verdict.status,
        "headline": result.verdict.title,
        "proved": result.proved,
        "explanation": result.verdict.explanation,
        "warnings": list(dict.fromkeys(result.warnings)),
        "sizes": _sizes(reduction),
        "merged": [{"name": v.name, "species": list(v.form)} for v in variables if not v.is_species],
        "kept": [variable.name for variable in variables if variable.is_species],
        "dropped": list(reduction.dropped),
        **formulas_of(reduction),
        "formats": [each._asdict() for each in TARGETS],
    }


def _sizes(reduction: Reduction) -> list[dict[str, object]]:
    before, after = reduction.original, reduction.model
    unit = "Variables" if reduction.parameter_mode == "states" else "Species"
    sizes = [
        (unit, len(reduction.species), reduction.dimension),
        ("Parameters", len(before.parameters), len(after.parameters)),
        ("Reactions", len(before.reactions), len(after.reactions)),
    ]
    # Reactions that became equations have not gone away.
    if after.odes and before.reactions:
        sizes.append(("Written as ODEs", len(before.odes), len(after.odes)))
    return [{"label": label, "before": old, "after": new} for label, old, new in sizes if old or new]
