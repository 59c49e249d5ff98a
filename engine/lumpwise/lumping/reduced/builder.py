"""The reduced `Model` for a chosen basis."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from lumpwise.lumping.reduced.basis import Basis
from lumpwise.lumping.reduced.declarations import constants_in_forms, declare
from lumpwise.lumping.reduced.events import with_events
from lumpwise.lumping.reduced.metadata import with_surviving_metadata
from lumpwise.lumping.reduced.reactions import ReactionMapper
from lumpwise.lumping.reduced.section import Section, SingularError
from lumpwise.lumping.reduced.tidy import shortest, tidy_combination, tidy_product, tidy_sum
from lumpwise.proof.algebra.terms import total
from lumpwise.proof.system import PROVED_PARTS, System
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, name
from lumpwise_dsl.model import Model, Observable, Ode, Reaction
from lumpwise_dsl.model.coverage import require_handled
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.dynamics import compartments_of, derivatives, net_changes
from lumpwise_dsl.model.usage import without_unused


def build_reduced(system: System, basis: Basis, cancel_first: bool = False) -> Model:
    """Reactions stay reactions, unless a part of them that cancels is singular: then the result is ODEs.

    With `cancel_first` it is ODEs in lowest terms. That way has no special cases, but keeps no names.
    """
    require_handled(system.model, PROVED_PARTS, "a reduction", "unsupported-construct")
    model, section = system.model, Section(system, basis)
    reduced = None
    if not cancel_first and not _has_varying_constants(system):
        skeleton = declare(system, basis, section, with_compartments=True)
        # No species can stand in a stoichiometry.
        if constants_in_forms(system, basis).isdisjoint(species.name for species in skeleton.species):
            with suppress(SingularError):
                reduced = _with_reactions(system, basis, section, skeleton)
    if reduced is None:
        written = None if cancel_first else derivatives(model)
        odes = (
            Ode(variable, _derivative(system, section, form, written))
            for variable, form in basis.forms.items()
        )
        reduced = replace(declare(system, basis, section, with_compartments=False), odes=tuple(odes))
    observables = tuple(_observable(system, section, observable) for observable in model.observables)
    reduced = with_events(system, basis, section, replace(reduced, observables=observables), cancel_first)
    return with_surviving_metadata(model, basis, without_unused(reduced, basis.forms))


def _has_varying_constants(system: System) -> bool:
    """Whether a size or a stoichiometry depends on a parameter that has become a state."""
    model = system.model
    if model.parameter_mode != "states" or not model.parameters:
        return False
    constants = system.symbolic_counts | {name(compartment.name) for compartment in model.compartments}
    return bool(constants) and not reachable_names(model, constants).isdisjoint(system.states)


def _with_reactions(system: System, basis: Basis, section: Section, skeleton: Model) -> Model:
    model, homes = system.model, compartments_of(skeleton)
    buffers = frozenset(species.name for species in skeleton.species if species.fixed)
    reactions = ReactionMapper(system, basis, section, homes, buffers).reactions()
    written = {ode.species: ode for ode in model.odes}
    reacting = {species for r in reactions for species in net_changes(r)} - buffers if written else set()
    odes = []
    for variable, form in basis.forms.items() if written else ():
        parts = [
            (coefficient, written[species].derivative)
            for species, coefficient in form.items()
            if species in written
        ]
        if not parts:
            continue
        derivative = _combination(section, parts)
        if variable not in reacting:
            odes.append(Ode(variable, derivative, written[variable].note if variable in written else ""))
        elif derivative is not ZERO:
            volume = name(homes[variable]) if variable in homes else ONE
            reactions.append(Reaction((), ((variable, ONE),), tidy_product([volume, derivative])))
    return replace(skeleton, reactions=tuple(reactions), odes=tuple(odes))


def _combination(section: Section, parts: list[tuple[Expr, Expr]]) -> Expr:
    rewritten = [(coefficient, section(value)) for coefficient, value in parts]
    if rewritten == parts and len(parts) == 1 and parts[0][0] is ONE:
        return parts[0][1]
    return shortest(tidy_combination(rewritten))


def _derivative(
    system: System, section: Section, form: Mapping[str, Expr], written: Mapping[str, Expr] | None
) -> Expr:
    normalize, times = system.normalize, system.algebra.times_constant
    if written is None:
        rows = dict(zip(system.states, system.flows, strict=True))
        return section.cancelled(total(times(rows[state], normalize(c)) for state, c in form.items()))
    parts = [(c, written.get(state, ZERO)) for state, c in form.items()]
    with suppress(SingularError):
        return _combination(section, parts)
    # The whole is regular, so the singular terms add up to something regular. Only they need cancelling.
    terms = [(c, term) for c, value in parts for term in (value.args if value.kind == "sum" else [value])]
    singular = total(
        times(normalize(term), normalize(c)) for c, term in terms if not section.is_regular(term)
    )
    regular = _combination(section, [(c, term) for c, term in terms if section.is_regular(term)])
    return shortest(tidy_sum([regular, section.cancelled(singular)]))


def _observable(system: System, section: Section, observable: Observable) -> Observable:
    try:
        value = section(observable.value)
    except SingularError:
        value = section.cancelled(system.normalize(observable.value))
    if value is not observable.value:
        value = shortest(value)
    label = observable.name
    if not label and observable.value.kind == "name" and observable.value is not value:
        label = observable.value.text
    return Observable(value, "" if value is name(label) else label)
