"""A model as a draft."""

from collections.abc import Mapping
from dataclasses import replace

from lumpwise.approximation.drafts import Draft, Flux, Form
from lumpwise.lumping.reduced.tidy import numeric_value, tidy_product
from lumpwise_dsl.expr.graph import ONE, Expr, Rational, multiply, names_in
from lumpwise_dsl.expr.rate_laws import factors_of
from lumpwise_dsl.model import Model, Options
from lumpwise_dsl.model.dynamics import compartments_of, flux, net_changes
from lumpwise_dsl.model.inliner import Inliner, held_species, initial_values
from lumpwise_dsl.model.traversal import map_formulas


def draft_of(model: Model, forms: Mapping[str, Form], taken: set[str], protected: frozenset[str]) -> Draft:
    """A species with no form stands for itself. No new name will be one of those `taken`."""
    # A function that reads the model's names would hide what a rate depends on.
    if any(set(names_in(function.body)) - set(function.arguments) for function in model.functions):
        model = map_formulas(model, Inliner({}, {function.name: function for function in model.functions}))
    held = held_species(model)
    starts = initial_values(model, held)
    species = [each._replace(initial=starts[each.name]) for each in model.species]
    written = {ode.species for ode in model.odes}
    states = {each.name: each for each in species if each.name not in held}
    # A parameter may be given by a constant `let`, which goes when no rate needs it.
    constant = Inliner({d.name: d.value for d in model.definitions}, {})
    frame = replace(
        model,
        parameters=tuple(p._replace(value=p.value and constant(p.value)) for p in model.parameters),
        compartments=tuple(c._replace(size=c.size and constant(c.size)) for c in model.compartments),
        species=tuple(each for each in species if each.name in held),
        definitions=(),
        reactions=(),
        odes=(),
        notes=(),
        options=Options(),
        parameter_mode="symbolic",
    )
    return Draft(
        frame=frame,
        states=states,
        homes={key: home for key, home in compartments_of(model).items() if key not in written},
        fluxes=dict(enumerate([*_reactions(model), *_terms(model)])),
        lets={d.name: d.value for d in model.definitions},
        forms={each.name: {each.name: ONE} for each in species} | dict(forms),
        notes={d.name: d.note for d in model.definitions} | {each.name: each.note for each in species},
        taken=frozenset(taken | model.declared_names() | {o.name for o in model.observables}),
        protected=protected,
    )


def _reactions(model: Model) -> list[Flux]:
    homes, fixed = compartments_of(model), {each.name for each in model.species if each.fixed}
    fluxes = []
    for reaction in model.reactions:
        rate, counted = flux(reaction, homes), {}
        for species, change in net_changes(reaction).items():
            count = numeric_value(tidy_product([change]))
            if count is None and species not in fixed:
                fluxes.append(Flux({species: 1}, change * rate, reaction._replace(name="")))
            elif count and species not in fixed:
                counted[species] = count
        if counted:
            fluxes.append(Flux(counted, rate, reaction))
    return fluxes


def _terms(model: Model) -> list[Flux]:
    """A term that several equations share is one flux, as it would be in a reaction."""
    found: dict[frozenset[tuple[Expr, int]], tuple[Expr, dict[str, Rational]]] = {}
    for ode in model.odes:
        waiting: list[tuple[Rational, list[Expr]]] = [(1, [ode.derivative])]
        while waiting:
            count, factors = waiting.pop()
            whole = multiply(factors)
            if whole.kind == "negative":
                count, whole = -count, whole.args[0]
            factors = factors_of(whole)
            sums = [factor for factor in factors if factor.kind == "sum"]
            others = [factor for factor in factors if factor.kind != "sum"]
            # A rate of its own is kept whole, but a volume or a time scale around an equation hides its terms.
            if len(sums) == 1 and set(names_in(*others)).isdisjoint(each.name for each in model.species):
                waiting += [(count, [term, *others]) for term in reversed(sums[0].args)]
                continue
            if len(factors) > 1 and factors[0].kind == "number" and factors[0].value.denominator == 1:
                count, factors = count * factors[0].value, factors[1:]
            key = frozenset((factor, factors.count(factor)) for factor in factors)
            changes = found.setdefault(key, (multiply(factors), {}))[1]
            changes[ode.species] = changes.get(ode.species, 0) + count
    nonzero = ((rate, {s: c for s, c in changes.items() if c}) for rate, changes in found.values())
    return [Flux(changes, rate, None) for rate, changes in nonzero if changes and numeric_value(rate) != 0]
