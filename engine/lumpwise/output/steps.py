"""An approximation's steps and figures, in words and as JSON."""

from typing import Any

from lumpwise.lumping.reduction import Approximation, Reduction, Step
from lumpwise.output.verdict import percent, scope_words, verdict_of

ASSUMPTIONS = "Assumptions, each with the error so far in the search's own scenarios"


def step_line(step: Step) -> str:
    return f"{step.sentence} ({percent(step.error)})"


def approximation_sentences(reduction: Reduction) -> list[str]:
    """What goes below the headline of a reduction that was made with a tolerance."""
    found = reduction.approximation
    if found is None:
        return []
    if found.steps:
        sentences = [
            verdict_of(reduction).explanation,
            f"Exact reduction alone leaves {found.exact_dimension}.",
        ]
    else:
        sentences = [f"No smaller model was found within {100 * found.tolerance:g}% {scope_words(found)}."]
    return sentences + ["The search ran out of its budget: with more time it may find a smaller model."] * (
        not found.complete
    )


def approximation_as_json(found: Approximation) -> dict[str, Any]:
    return vars(found) | {"steps": [vars(step) | {"species": list(step.species)} for step in found.steps]}
