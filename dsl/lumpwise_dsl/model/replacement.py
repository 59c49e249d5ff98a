"""Turning species into definitions, for the changes that give a species no equation of its own."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from lumpwise_dsl.expr.graph import Expr, multiply, name, power
from lumpwise_dsl.model import Definition, Model, Reaction, Side
from lumpwise_dsl.model.dynamics import compartments_of, flux, net_changes, side_compartment
from lumpwise_dsl.model.inliner import held_species, initial_values


def replace_species(model: Model, values: Mapping[str, Expr], constants: Iterable[str] = ()) -> Model:
    """Each species in `values` becomes a `let`. The other species keep their derivatives and their assignments.

    Initial values go on following the `constants` among them.
    """
    homes = compartments_of(model)
    initial = initial_values(model, (held_species(model) - values.keys()).union(constants))
    fixed = {species.name for species in model.species if species.fixed}
    reactions = (_without(reaction, values, homes) for reaction in model.reactions)
    events = (
        event._replace(assignments=tuple(pair for pair in event.assignments if pair[0] not in values))
        for event in model.events
    )
    return replace(
        model,
        species=tuple(s._replace(initial=initial[s.name]) for s in model.species if s.name not in values),
        definitions=(
            *(Definition(s.name, values[s.name], s.note) for s in model.species if s.name in values),
            *model.definitions,
        ),
        reactions=tuple(reaction for reaction in reactions if not fixed.issuperset(net_changes(reaction))),
        odes=tuple(ode for ode in model.odes if ode.species not in values),
        events=tuple(event for event in events if event.assignments),
    )


def _without(reaction: Reaction, gone: Mapping[str, Expr], homes: Mapping[str, str]) -> Reaction:
    def rest(side: Side) -> Side:
        return tuple(term for term in side if term[0] not in gone)

    def absorbing(constant: Expr, side: Side) -> Expr:
        return multiply(
            [constant, *(power(name(species), order) for species, order in side if species in gone)]
        )

    old = reaction.reactants, reaction.products
    if not any(species in gone for side in old for species, _ in side):
        return reaction
    result = reaction._replace(reactants=rest(old[0]), products=rest(old[1]))
    if not reaction.mass_action:
        return result
    sources = old if reaction.backward is not None else old[:1]
    if any(side_compartment(side, homes) != side_compartment(rest(side), homes) for side in sources):
        return result._replace(rate=flux(reaction, homes), mass_action=False, backward=None)
    backward = None if reaction.backward is None else absorbing(reaction.backward, old[1])
    return result._replace(rate=absorbing(reaction.rate, old[0]), backward=backward)
