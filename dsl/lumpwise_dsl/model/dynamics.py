"""What a model's reactions mean: fluxes, net changes and derivatives, as expressions."""

from collections.abc import Callable, Mapping
from itertools import chain
from operator import itemgetter
from typing import TypeVar

from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, Rational, add, multiply, name, negate, number, power
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.memo import Memo
from lumpwise_dsl.model import Model, Reaction, Side

T = TypeVar("T")

_MINUS_ONE = negate(ONE)


def derivatives(model: Model) -> dict[str, Expr]:
    """Each species' derivative. Definitions, shorthands and functions keep their names."""
    names = Memo(name)

    def loss_and_gain(rate: Expr, reactants: Side) -> tuple[Expr, Expr]:
        gain = multiply([rate, *[names[species] for species, _ in reactants]])
        return negate(gain), gain

    terms = derivative_terms(model, loss_and_gain, lambda term: term)
    written = {ode.species: ode.derivative for ode in model.odes}
    return {species: written.get(species) or add(parts) for species, parts in terms.items()}


def derivative_terms(
    model: Model, of_plain: Callable[[Expr, Side], tuple[T, T]], of_term: Callable[[Expr], T]
) -> dict[str, list[T]]:
    """The terms that the reactions give each species' derivative, each as `of_term` makes it.

    Most reactions of a network are plain: one-way mass action, with no compartment and each species once. From the
    constant and the reactants, `of_plain` makes the term of a reactant and that of a product.
    """
    homes = compartments_of(model)
    fixed = {species.name for species in model.species if species.fixed}
    terms: dict[str, list[T]] = {species.name: [] for species in model.species}
    is_plain = {(species, ONE) for species in terms.keys() - fixed - homes.keys()}.intersection
    for reaction in model.reactions:
        reactants, products, rate, mass_action, backward, _, _, _ = reaction
        if mass_action and backward is None and len(is_plain(both := reactants + products)) == len(both):
            loss, gain = of_plain(rate, reactants)
            for species, _ in reactants:
                terms[species].append(loss)
            for species, _ in products:
                terms[species].append(gain)
            continue
        fluxes = directed_fluxes(reaction, homes)
        for species, change in net_changes(reaction).items():
            if species not in fixed:
                for part in fluxes:
                    term = part if change is ONE else negate(part) if change is _MINUS_ONE else change * part
                    terms[species].append(
                        of_term(per_volume(term, homes[species]) if species in homes else term)
                    )
    return terms


def flux(reaction: Reaction, homes: Mapping[str, str]) -> Expr:
    """The net flux, an amount per time. `homes` is `compartments_of(model)`."""
    return add(directed_fluxes(reaction, homes))


def directed_fluxes(reaction: Reaction, homes: Mapping[str, str]) -> list[Expr]:
    """The terms of the net flux: the forward one, then minus the backward one if there is one."""
    if not reaction.mass_action:
        return [reaction.rate]
    forward = mass_action_flux(reaction.rate, reaction.reactants, homes)
    if reaction.backward is None:
        return [forward]
    return [forward, negate(mass_action_flux(reaction.backward, reaction.products, homes))]


def mass_action_flux(constant: Expr, reactants: Side, homes: Mapping[str, str]) -> Expr:
    factors = [name(home), constant] if homes and (home := side_compartment(reactants, homes)) else [constant]
    for species, order in reactants:
        factors.append(name(species) if order is ONE else power(name(species), order))
    return multiply(factors)


def side_compartment(side: Side, homes: Mapping[str, str]) -> str | None:
    """The compartment that `@` multiplies by: that of the species which have one."""
    return next((homes[species] for species, _ in side if species in homes), None) if homes else None


def compartments_of(model: Model) -> dict[str, str]:
    """The compartment of each species that has one."""
    return {s.name: s.compartment for s in model.species if s.compartment is not None}


def net_changes(reaction: Reaction) -> dict[str, Expr]:
    """Products minus reactants, without the species that plainly cancel. Fixed species are included."""
    made = dict(reaction.products)
    changes: dict[str, Expr] = {}
    for species, used in reaction.reactants:
        returned = made.pop(species, None)
        if returned is None:
            changes[species] = _MINUS_ONE if used is ONE else negate(used)
        elif returned is not used:
            both_numbers = returned.kind == used.kind == "number"
            changes[species] = number(returned.value - used.value) if both_numbers else returned - used
    changes |= made
    if ZERO in changes.values():
        return {species: change for species, change in changes.items() if change is not ZERO}
    return changes


def stoichiometries(model: Model) -> set[Expr]:
    """The counts on all sides of all reactions."""
    sides = chain(map(itemgetter(0), model.reactions), map(itemgetter(1), model.reactions))
    return set(map(itemgetter(1), chain.from_iterable(sides)))


def make_side(terms: list[tuple[str, Expr]]) -> Side:
    """A side from terms that may repeat a species, as in `P + P`."""
    size = len(terms)
    if size < 2 or (terms[0][0] != terms[1][0] if size == 2 else len(dict(terms)) == size):
        return tuple(terms)
    counts: dict[str, list[Expr]] = {}
    for species, count in terms:
        counts.setdefault(species, []).append(count)
    return tuple((species, _total(parts)) for species, parts in counts.items())


def _total(counts: list[Expr]) -> Expr:
    if len(counts) == 1 or any(count.kind != "number" for count in counts):
        return add(counts)
    total: Rational = sum(count.value for count in counts)
    return number(total)


def per_volume(amount: Expr, compartment: str) -> Expr:
    """`amount/compartment`, cancelled where the compartment is a factor, or one of every term."""
    if amount.kind == "negative":
        return negate(per_volume(amount.args[0], compartment))
    volume = name(compartment)
    if amount.kind == "sum":
        unsigned = (term.args[0] if term.kind == "negative" else term for term in amount.args)
        if all(term.kind == "product" and volume in term.args for term in unsigned):
            return add(per_volume(term, compartment) for term in amount.args)
    factors = list(amount.args) if amount.kind == "product" else [amount]
    if volume not in factors:
        return amount / volume
    factors.remove(volume)
    return multiply(factors)


def reaction_words(reaction: Reaction) -> str:
    def side(terms: Side) -> str:
        return (
            " + ".join(format_name(s) if count is ONE else str(count * name(s)) for s, count in terms) or "∅"
        )

    arrow = "<->" if reaction.reversible or reaction.backward is not None else "->"
    equation = f"{side(reaction.reactants)} {arrow} {side(reaction.products)}"
    return (
        f"reaction {format_name(reaction.name)} ({equation})" if reaction.name else f"the reaction {equation}"
    )
