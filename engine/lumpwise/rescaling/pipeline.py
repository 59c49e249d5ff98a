"""Search, build, check: the steps from a reduction to the same one with fewer parameters."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from random import Random

from lumpwise.lumping.reduction import MacroVariable, Reduction, Rescaling, Total
from lumpwise.lumping.settings import Settings
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.checker import Claim, RefutedError
from lumpwise.proof.system import build_system
from lumpwise.rescaling.assembly import Assembled, assemble
from lumpwise.rescaling.combinations import combined
from lumpwise.rescaling.declared import Declared
from lumpwise.rescaling.draft import Draft, draft_of, parameter_count
from lumpwise.rescaling.monomials import product_of
from lumpwise.rescaling.scaling import scaled
from lumpwise.rescaling.subexpressions import with_subexpressions
from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, name, substitute
from lumpwise_dsl.model import Ode, Species
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.validation import validate

OUT_OF_BUDGET = "No parameter was removed: the search for them or its proof ran out of the budget."


@collector_paused()
def with_fewer_parameters(reduction: Reduction, settings: Settings) -> Reduction:
    """The whole result is proved against the original, or for an approximation against the model that it came to.

    Where that cannot be done, the parameters stay, and a warning says so.
    """
    start, budget = time.perf_counter(), Budget(settings.budget)
    first = _first_draft(reduction)
    count = parameter_count(first)
    result = replace(reduction, rescaling=Rescaling(count, count))
    try:
        result = _best(result, first, settings, budget)
    except OutOfBudgetError:
        result = replace(result, warnings=(*result.warnings, OUT_OF_BUDGET))
    return replace(result, seconds={**reduction.seconds, "rescale": time.perf_counter() - start})


def _first_draft(reduction: Reduction) -> Draft:
    variables = [each.name for each in (*reduction.variables, *reduction.totals)]
    eliminated = [variable.name for variable in reduction.all_variables if variable.name not in variables]
    return draft_of(reduction.model, variables, eliminated, reduction.original)


def _best(reduction: Reduction, first: Draft, settings: Settings, budget: Budget) -> Reduction:
    """The last draft that is a valid model, and passes the proof."""
    declared = Declared(reduction.model if reduction.is_approximate else reduction.original)
    random = Random(settings.seed)
    drafts = list(_drafts(first, declared, random, budget))
    for draft in reversed(drafts):
        budget.check()
        try:
            assembled = assemble(reduction.model, first, draft, declared, reduction.original)
            if validate(assembled.model):
                continue
            result = _rescaled(reduction, assembled, first, draft)
            if reduction.is_approximate:
                _check_step(reduction, assembled, draft, budget)
            else:
                _check(result, settings, budget)
        except (RefutedError, ZeroDivisionError, ModelError):
            continue
        if draft is drafts[-1]:
            return result
        reduction = result
        break
    warning = "Some parameters seem removable, but are kept: the model without them did not pass the proof."
    return replace(reduction, warnings=(*reduction.warnings, *[warning] * bool(drafts)))


def _drafts(draft: Draft, declared: Declared, random: Random, budget: Budget) -> Iterator[Draft]:
    """Each has fewer parameters than the last. A step that assumes less, or writes shorter formulas, goes first."""
    steps = [
        lambda: with_subexpressions(draft, declared, random, budget),
        lambda: scaled(draft, declared, positive=False, budget=budget),
        lambda: scaled(draft, declared, positive=True, budget=budget),
        lambda: combined(draft, declared, random, budget),
    ]
    index = 0
    while index < len(steps) and draft.parameters:
        budget.check()
        try:
            following = steps[index]()
        except (ZeroDivisionError, ModelError):
            following = draft
        if len(following.parameters) < len(draft.parameters):
            draft, index = following, 1
            yield draft
        else:
            index += 1


def _rescaled(reduction: Reduction, assembled: Assembled, first: Draft, last: Draft) -> Reduction:
    model, changed = assembled.model, assembled.scaled
    equations = derivatives(model)

    def new(key: str) -> tuple[str, Expr]:
        return changed.get(key, (key, ONE))

    def variable(old: MacroVariable) -> MacroVariable:
        key, scale = new(old.name)
        form = {species: _times(c, scale, ONE) for species, c in old.form.items()}
        return MacroVariable(key, form, equations.get(key, old.derivative))

    def total(old: Total) -> Total:
        key, scale = new(old.name)
        members = {member: (member, ONE) if reduction.is_approximate else new(member) for member in old.form}
        form = {members[member][0]: _times(c, scale, members[member][1]) for member, c in old.form.items()}
        return Total(key, form, variable(old.eliminated))

    replaced = [key for key in first.parameters if last.parameters.get(key) is not name(key)]
    replaced += [key for key in last.inputs if last.scales.get(key, ONE) is not ONE]
    rescaling = Rescaling(
        parameter_count(first),
        parameter_count(last),
        assembled.parameters,
        tuple(replaced),
        {key: product_of([(scale, 1), (name(old), 1)], {old: 1}) for old, (key, scale) in changed.items()},
        tuple(key for key in first.parameters if key in last.positive),
    )
    variables, totals = tuple(map(variable, reduction.variables)), tuple(map(total, reduction.totals))
    return replace(reduction, model=model, variables=variables, totals=totals, rescaling=rescaling)


def _times(coefficient: Expr, above: Expr, below: Expr) -> Expr:
    return coefficient if above is below else product_of([(coefficient, 1), (above, 1), (below, -1)], {})


def _check(reduction: Reduction, settings: Settings, budget: Budget) -> None:
    """The claim that `verify` makes of the exported file."""
    assert reduction.rescaling is not None
    forms: dict[str, Mapping[str, Expr] | Expr] = {v.name: v.form for v in reduction.all_variables}
    definitions = {v.name: v.definition for v in reduction.all_variables}
    forms |= {total.name: substitute(total.definition, definitions) for total in reduction.totals}
    system = build_system(reduction.original, reduction.rescaling.positive)
    claim = Claim(system, forms, reduction.model, reduction.rescaling.parameters)
    if reduction.verification.status == "proved":
        claim.prove(budget)
    else:
        claim.spot_check(reduction.verification.error_bound, Random(settings.seed))


def _check_step(reduction: Reduction, assembled: Assembled, draft: Draft, budget: Budget) -> None:
    """The rescaled model is exact for the reduced one, in which each total is a state that does not change."""
    model, totals = reduction.model, {total.name for total in reduction.totals}
    states = (Species(key, value or ZERO, fixed=True) for key, value, _ in model.parameters if key in totals)
    model = replace(
        model,
        parameters=tuple(parameter for parameter in model.parameters if parameter.name not in totals),
        species=(*model.species, *states),
        odes=(*model.odes, *(Ode(key, ZERO) for key in sorted(totals))),
    )
    changes = {key: assembled.scaled.get(key, (key, ONE)) for key in draft.variables}
    forms = {new: {old: scale} for old, (new, scale) in changes.items()}
    Claim(build_system(model, draft.positive), forms, assembled.model, assembled.parameters).prove(budget)
