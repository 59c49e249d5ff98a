"""The error of a file that calls itself approximate, measured again."""

from collections.abc import Mapping

from lumpwise.approximation.measurement import accuracy_for, measure
from lumpwise.approximation.scenarios import Original
from lumpwise.lumping.reduction import Approximation
from lumpwise.output.verdict import percent, scope_words
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.verification import Judgement
from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.model import Model


def measured_again(
    original: Model,
    reduced: Model,
    forms: Mapping[str, Expr],
    parameters: Mapping[str, Expr],
    claimed: Approximation,
    budget: Budget,
) -> Judgement:
    """Raises ModelError if the original does not solve, or if either model lacks a value."""
    if len(reduced.observables) != len(original.observables):
        counts = f"{len(reduced.observables)} observables, but its header lists {len(original.observables)}"
        return Judgement("refuted", f"the reduced model has {counts}", part="observable")
    reference = Original(original, claimed.until, claimed.vary, accuracy_for(claimed.tolerance), budget)
    try:
        error, count, _ = measure(reference, reduced, forms, claimed.seed, parameters=parameters)
    except OutOfBudgetError:
        return Judgement("undecided", "measuring the error ran out of its budget")
    scope = scope_words(claimed) + f", in {count} scenarios (seed {claimed.seed})" * (count > 1)
    is_within = error <= claimed.tolerance
    message = (
        f"the error was measured again, and is {percent(error)}, "
        f"{'within' if is_within else 'above'} the tolerance of {100 * claimed.tolerance:g}%"
    )
    conditions = (f"Both models were solved {scope}. That is evidence, not a bound.",)
    if is_within:
        return Judgement("approximate", message, conditions=conditions, error=error)
    return Judgement("refuted", message, conditions=conditions, part="error", error=error)
