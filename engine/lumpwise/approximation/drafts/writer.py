"""A draft as a model that a modeller would write."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from lumpwise.approximation.drafts import Draft, Flux, derivatives
from lumpwise.approximation.drafts.equations import formulas_of
from lumpwise.approximation.drafts.guards import Guards
from lumpwise.approximation.drafts.rate_laws import as_michaelis_menten, simplified
from lumpwise.lumping.reduced.tidy import tidy_product
from lumpwise.lumping.reduction import linear_combination
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, name, names_in, number, rebuild, written_size
from lumpwise_dsl.expr.rate_laws import factors_of, without
from lumpwise_dsl.expr.walks import fold, walk
from lumpwise_dsl.model import Definition, Model, Ode, Reaction, Side
from lumpwise_dsl.model.dynamics import compartments_of, flux, mass_action_flux, net_changes
from lumpwise_dsl.model.usage import fresh_name, without_unused

# A part of a formula that occurs twice gets a name if it is longer than this.
_REPEATED = 16


def model_of(draft: Draft) -> Model:
    guards = Guards(draft)
    formulas, draft = formulas_of(draft), guards.draft()
    plain = {linear_combination(pool) for pool in draft.pools.values()}
    solved = {
        key: value if value in plain else guards.solution(simplified(value))
        for key, value in formulas.values.items()
        if key not in draft.lets
    }
    values = {**draft.lets} | _with_parts_named(solved, set(draft.taken))
    notes = dict(draft.notes) | dict.fromkeys(formulas.estimated, "solved near its typical value")
    model = replace(
        draft.frame,
        species=(*draft.states.values(), *draft.frame.species),
        definitions=tuple(Definition(key, value, notes.get(key, "")) for key, value in values.items()),
    )
    rates = {key: as_michaelis_menten(each.rate, draft, solved) for key, each in draft.fluxes.items()}
    draft = replace(draft, fluxes={key: each._replace(rate=rates[key]) for key, each in draft.fluxes.items()})
    written = {state for each in draft.fluxes.values() if each.source is None for state in each.changes}
    written |= {
        key for key, state in draft.states.items() if state.fixed or state.compartment != draft.homes.get(key)
    }
    reactions = (
        _reaction(each, model, written) for each in draft.fluxes.values() if each.changes.keys() - written
    )
    model = replace(
        model,
        reactions=tuple(reactions),
        odes=tuple(Ode(state, rate) for state, rate in derivatives(draft).items() if state in written),
    )
    # A species at quasi-steady state can still be read off, though a rate law may no longer mention it.
    shown = tuple(Ode("", name(key)) for key in draft.balances)
    return replace(without_unused(replace(model, odes=model.odes + shown), draft.states), odes=model.odes)


def _reaction(each: Flux, model: Model, written: set[str]) -> Reaction:
    source, homes = each.source, compartments_of(model)
    assert source is not None
    changes = {state: number(change) for state, change in each.changes.items() if state not in written}
    fixed = {species.name for species in model.species if species.fixed}
    present = {species.name for species in model.species}
    if (
        all(species in present for species, _ in source.reactants + source.products)
        and {species: change for species, change in net_changes(source).items() if species not in fixed}
        == changes
        and flux(source, homes) is each.rate
    ):
        return source
    reactants = tuple((state, -change) for state, change in changes.items() if change.kind == "negative")
    products = tuple((state, change) for state, change in changes.items() if change.kind != "negative")
    is_reversible = source.reversible or source.backward is not None
    reaction = Reaction(reactants, products, each.rate, False, None, is_reversible, source.name, source.note)
    terms = each.rate.args if each.rate.kind == "sum" else (each.rate,)
    forward = _constant(terms[0], reactants, homes)
    if forward and len(terms) == 1:
        return reaction._replace(rate=forward, mass_action=True, reversible=False)
    if forward and len(terms) == 2 and (backward := _constant(-terms[1], products, homes)):
        return reaction._replace(rate=forward, mass_action=True, backward=backward, reversible=True)
    return reaction


def _constant(rate: Expr, side: Side, homes: Mapping[str, str]) -> Expr | None:
    """What follows `@`, if the rate is of mass action in the side's species."""
    if not side or len({homes.get(species) for species, _ in side}) > 1 or rate.kind == "negative":
        return None
    rest = without(factors_of(rate), factors_of(mass_action_flux(ONE, side, homes)))
    with suppress(ZeroDivisionError):
        if rest is not None and set(names_in(*rest)).isdisjoint(species for species, _ in side):
            return constant if (constant := tidy_product(rest)) is not ZERO else None
    return None


def _with_parts_named(formulas: Mapping[str, Expr], taken: set[str]) -> dict[str, Expr]:
    counts = Counter(arg for node in walk(formulas.values()) for arg in node.args)
    result: dict[str, Expr] = {}
    done: dict[Expr, Expr] = {}
    parts: Counter[str] = Counter()

    def shortened(node: Expr, args: list[Expr]) -> Expr:
        value = rebuild(node, args)
        if counts[node] < 2 or written_size(value) <= _REPEATED:
            return value
        parts[key] += 1
        label = fresh_name(f"{key}_term{parts[key]}", taken)
        result[label] = value
        return name(label)

    for key, formula in formulas.items():
        result[key] = fold(formula, shortened, done)
    return result
