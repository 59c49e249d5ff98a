"""The models that a search passed through, and any of them as a result."""

import math
from dataclasses import dataclass, replace

from lumpwise.approximation.drafts import Draft
from lumpwise.approximation.drafts.writer import model_of
from lumpwise.approximation.measurement import Measurement, accuracy_for, forms_of, measure, read_back
from lumpwise.approximation.scenarios import Original
from lumpwise.lumping.reduction import MacroVariable, Reduction, Step, Total
from lumpwise.proof.status import Verification
from lumpwise.proof.system import states_of
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.expr.graph import ZERO
from lumpwise_dsl.model.dynamics import derivatives


@dataclass(frozen=True, eq=False)
class Point:
    """The model after some `steps`. Its `error` is from the search's own scenarios, so it flatters the model."""

    dimension: int
    steps: tuple[Step, ...]
    error: float
    draft: Draft


@dataclass(frozen=True, eq=False)
class Path:
    """`points` get ever smaller, and the first has no step: it stands for `exact`.

    `result` is the smallest that stayed within the tolerance when it was measured afresh, or else `exact`.
    """

    points: tuple[Point, ...]
    exact: Reduction
    result: Reduction


def result_at(path: Path, point: Point) -> Reduction:
    """The point measured afresh. Where its error is above the tolerance, it gets a tolerance that it meets.

    Raises ModelError if it does not solve in one of the new scenarios.
    """
    asked = path.result.approximation
    assert asked is not None
    if not point.steps:
        return path.exact
    if point.dimension == path.result.dimension:
        return path.result
    original = Original(path.exact.original, asked.until, asked.vary, accuracy_for(asked.tolerance))
    # The scenarios of earlier seeds may have gone into the search.
    result, (error, *_) = measured(original, path.exact, point, asked.seed + 1)
    if error == math.inf:
        raise model_error(
            "not-approximable", "this model does not solve in every scenario", "choose a larger one"
        )
    assert result.approximation is not None
    tolerance = max(asked.tolerance, math.ceil(100 * error) / 100)
    return replace(result, approximation=replace(result.approximation, tolerance=tolerance))


def measured(
    original: Original, exact: Reduction, point: Point, seed: int, limit: float = math.inf
) -> tuple[Reduction, Measurement]:
    """See `measure`."""
    draft, asked = point.draft, exact.approximation
    assert asked is not None
    model, symbolic = model_of(draft), replace(exact.original, parameter_mode="symbolic")
    equations = derivatives(model)
    constants = model.declared_names() - {d.name for d in model.definitions} - draft.states.keys()
    totals = [
        Total(key, form, MacroVariable(owner := draft.totals.get(key, key), draft.forms[owner], ZERO))
        for key, form in draft.forms.items()
        if key in constants and list(form) != [key]
    ]
    result = replace(
        exact,
        original=symbolic,
        model=model,
        species=states_of(symbolic),
        variables=tuple(MacroVariable(state, draft.forms[state], equations[state]) for state in draft.states),
        totals=tuple(totals),
        verification=Verification("approximate", False, exact.verification.lower_bound),
        approximation=asked,
    )
    found = measure(original, read_back(model), forms_of(result), seed, limit)
    approximation = replace(asked, error=found.error, scenarios=found.scenarios, seed=seed, steps=point.steps)
    return replace(result, approximation=approximation), found
