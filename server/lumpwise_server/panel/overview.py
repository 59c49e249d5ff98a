"""A reduction as a panel shows it. This runs in a worker."""

from lumpwise.lumping.reduction import Reduction
from lumpwise.output.export import TARGETS
from lumpwise_dsl.model.usage import sized_compartments
from lumpwise_server.panel.formulas import formulas_of
from lumpwise_server.results import Result
from lumpwise_server.wording import sentences


def overview_of(result: Result) -> dict[str, object]:
    """The answer to `lumpwise/panel`."""
    reduction = result.reduction()
    variables = reduction.variables
    # A reservation about minimality is too long for a heading.
    headline, _, reservation = result.headline.partition("; minimal ")
    return {
        "headline": headline,
        "proved": result.proved,
        "explanation": sentences(_explanation(reduction), reservation and f"It is minimal {reservation}"),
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


def _explanation(reduction: Reduction) -> str:
    verification = reduction.verification
    if verification.status != "proved":
        return "Random tests found this reduction, and it is almost surely exact. Its proof has not finished."
    if reduction.dimension == len(reduction.species):
        if verification.minimal:
            return "No exact linear lumping keeps these observables with fewer variables."
        return "No smaller exact lumping was found for these observables."
    values = "the declared" if reduction.parameter_mode == "values" else "all"
    scope = f" and {values} parameter values" if reduction.original.parameters else ""
    scope += ", at the declared compartment sizes" if sized_compartments(reduction.original) else ""
    exact = f"The observables follow exactly the same course, for all initial values{scope}."
    return f"{exact} No smaller linear lumping does that." if verification.minimal else exact
