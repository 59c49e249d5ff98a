"""Eliminating one species for each conservation law. Its total becomes a parameter."""

import time
from dataclasses import replace
from random import Random
from typing import NamedTuple

from lumpwise.conservation.laws import Laws, find_laws
from lumpwise.conservation.rounding import safest_choice
from lumpwise.lumping.cache import Cache
from lumpwise.lumping.pipeline import reduce_model
from lumpwise.lumping.reduced.tidy import tidy_combination, tidy_product
from lumpwise.lumping.reduction import Reduction, Total, linear_combination
from lumpwise.lumping.search.specialization import UnluckyError
from lumpwise.lumping.settings import Settings
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.checker import Claim, RefutedError
from lumpwise.proof.starts import declared_point
from lumpwise.proof.system import System, build_system
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, name, names_in, negate, reciprocal
from lumpwise_dsl.model import Definition, Model, Observable, Parameter, Species
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.inliner import held_species, initial_values
from lumpwise_dsl.model.replacement import replace_species
from lumpwise_dsl.model.usage import fresh_name

# Each eliminated species to its total's name and form.
Totals = dict[str, tuple[str, dict[str, Expr]]]


class Elimination(NamedTuple):
    model: Model
    totals: Totals
    warnings: tuple[str, ...]


def reduce_and_eliminate(model: Model, settings: Settings, cache: Cache | None = None) -> Reduction:
    """With no observable, every species is kept or recoverable."""
    if not model.observables:
        model = replace(
            model, observables=tuple(Observable(name(s.name)) for s in model.species if not s.fixed)
        )
    reduction = reduce_model(model, settings, cache)
    try:
        return eliminate_conserved(reduction, Budget(settings.budget), Random(settings.seed))
    except OutOfBudgetError:
        warning = "No conservation law was eliminated: proving them ran out of the budget."
        return replace(reduction, warnings=(*reduction.warnings, warning))


def eliminate_conserved(reduction: Reduction, budget: Budget, random: Random) -> Reduction:
    """The elimination is proved. Raises OutOfBudgetError."""
    start = time.perf_counter()
    model, totals, risks = elimination_of(reduction.model, budget, random, reduction.original)
    variables = {variable.name: variable for variable in reduction.variables}
    eliminated = tuple(Total(total, form, variables[species]) for species, (total, form) in totals.items())
    equations = derivatives(model)
    kept = tuple(
        replace(v, derivative=equations[v.name]) for v in reduction.variables if v.name not in totals
    )
    seconds = {**reduction.seconds, "reduce": reduction.seconds["reduce"] + time.perf_counter() - start}
    warnings = (*reduction.warnings, *risks)
    # As a parameter, a total may stand in a coefficient, and so allow a further lumping.
    verification = replace(reduction.verification, minimal=reduction.verification.minimal and not totals)
    result = replace(reduction, model=model, variables=kept, totals=eliminated, verification=verification)
    return replace(result, warnings=warnings, seconds=seconds)


def elimination_of(model: Model, budget: Budget, random: Random, original: Model) -> Elimination:
    """The smaller model, proved. `model` is the `original`, whose names no total takes, or a lumping of it."""
    # A law must be linear in all variables, and these then include what is held fixed.
    variables = {species.name for species in model.species} if model.parameter_mode == "states" else set()
    if model.parameter_mode == "states":
        model = replace(model, parameter_mode="symbolic")
    system = build_system(_with_fixed_species(model, held_species(original)))
    observed = reachable_names(model, [observable.value for observable in model.observables])
    fixed = {species.name for species in system.model.species if species.fixed}
    # An event that puts back values of an earlier state keeps no law.
    reset = {target for event in model.events if event.values_from_trigger for target, _ in event.assignments}
    for _ in range(3):
        try:
            found = find_laws(system, observed, budget, random)
            laws = {
                s: form
                for s, form in found.items()
                if s not in fixed
                and reset.isdisjoint(form)
                and variables.isdisjoint(names_in(*form.values()))
                and _can_be_solved(system, form[s])
            }
            taken = model.declared_names() | {o.name for o in model.observables} | original.declared_names()
            # A species that never changes simply becomes a parameter, unless it is observed.
            totals = {
                s: s if len(form) == 1 and s not in observed else fresh_name(f"{s}_total", taken)
                for s, form in laws.items()
            }
            chosen, warnings = safest_choice(model, laws)
            laws = {chosen[own]: form for own, form in laws.items()}
            totals = {chosen[own]: total for own, total in totals.items()}
            smaller = _eliminated(model, laws, totals, taken) if laws else model
            _prove(system, smaller, laws, totals, budget)
        except (UnluckyError, RefutedError, ZeroDivisionError):
            continue
        return Elimination(smaller, {key: (totals[key], form) for key, form in laws.items()}, warnings)
    raise model_error("proof-failed", "the conservation laws did not pass the proof, so none is shown")


def _with_fixed_species(model: Model, held: set[str]) -> Model:
    """A lumping writes a fixed species as a parameter. A user may still set it, so no law may rest on its formula."""
    settable = [p for p in model.parameters if p.name in held and p.value and names_in(p.value)]
    return replace(
        model,
        parameters=tuple(p for p in model.parameters if p not in settable),
        species=(*model.species, *(Species(p.name, p.value or ZERO, fixed=True) for p in settable)),
    )


def _eliminated(model: Model, laws: Laws, totals: dict[str, str], taken: set[str]) -> Model:
    resting = {ode.species for ode in model.odes if ode.derivative is ZERO}
    held = held_species(model) | {s.name for s in model.species if s.fixed and s.name in resting}
    constants = {species for species, form in laws.items() if totals[species] == species}
    initial = initial_values(model, held | constants) | {key: name(key) for key in held}
    changing = held | model.assigned_names()
    parameters, buffers, values = [], [], {}
    for species, form in laws.items():
        start = tidy_combination((c, initial[member]) for member, c in form.items())
        note = f"{linear_combination(form)}, which never changes"
        # No parameter's formula can mention a fixed species, or a parameter that an event assigns.
        if changing.isdisjoint(reachable_names(model, [start])):
            parameters.append(Parameter(totals[species], start, note))
        else:
            buffers.append(Species(totals[species], start, fixed=True, note=note))
        rest = {member: negate(c) for member, c in form.items() if member != species}
        values[species] = tidy_product(
            [name(totals[species]) + linear_combination(rest), reciprocal(form[species])]
        )
    smaller = replace_species(model, values, held | constants)
    # What was linear now has a constant part, which only a definition observed by its name may have.
    definitions, observables = [d for d in smaller.definitions if totals.get(d.name) != d.name], []
    for index, observable in enumerate(model.observables, 1):
        if observable.value.kind != "name" and not reachable_names(model, [observable.value]).isdisjoint(
            laws
        ):
            is_free = observable.name and observable.name not in smaller.declared_names()
            label = observable.name if is_free else fresh_name(f"observable{index}", taken)
            definitions.append(Definition(label, observable.value))
            observable = Observable(name(label), "" if is_free else observable.name)
        observables.append(observable)
    return replace(
        smaller,
        parameters=(*model.parameters, *parameters),
        species=(*smaller.species, *buffers),
        definitions=tuple(definitions),
        observables=tuple(observables),
    )


def _prove(system: System, smaller: Model, laws: Laws, totals: dict[str, str], budget: Budget) -> None:
    """With each total as a form that never changes, the smaller model is a lumping of full rank."""
    forms = {state: {state: ONE} for state in system.states}
    forms |= {totals[species]: form for species, form in laws.items()}
    Claim(system, forms, smaller).prove(budget)


def _can_be_solved(system: System, coefficient: Expr) -> bool:
    """Whether the declared values allow dividing by it."""
    return coefficient.kind == "number" or not declared_point(system, seed=0).may_vanish(
        system.normalize(coefficient)
    )
