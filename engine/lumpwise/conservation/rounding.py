"""Which species of a conservation law can be eliminated without harm from rounding.

An eliminated species is its total less the other members, so it is only as accurate as the largest of them. That
hurts one that is far smaller, and one that a comparison reads: a zero comes out as 1e-16.

It also leaves the solver's error control. Simulators scale a species' absolute tolerance by its initial value, so
they follow tiny amounts only while some species with an equation does not start at zero.
"""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from lumpwise.conservation.laws import Laws
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.builtins import JUMPING
from lumpwise_dsl.expr.graph import name, names_in
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.expr.walks import walk
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.inliner import full_inliner
from lumpwise_dsl.model.usage import dynamic_expressions

# A larger model takes longer to simulate than a save may take.
_MOST_SPECIES = 500
_TIMES = 100
# Shares are in decades. With a solver's usual six to eight digits, this one leaves three to five.
_SAFE_SHARE = -3.0
_LEAST_SHARE = 1e-15
# How much larger another species must be to take the place of the law's own, which names the total.
_LOYALTY = 0.3
# Below this, an absolute tolerance of 1e-12 leaves fewer digits than the usual relative one.
_TINY = 1e-6


class Share(NamedTuple):
    """The logarithm of a member's share of its law over time: the `mean`, and the `least` after the start."""

    mean: float
    least: float


class Size(NamedTuple):
    start: float
    peak: float


class Choice(NamedTuple):
    """`species` has what to eliminate, by the law's own species. `warnings` say where nothing was safe."""

    species: dict[str, str]
    warnings: tuple[str, ...]


def safest_choice(model: Model, laws: Laws) -> Choice:
    """Each law's own species, unless another is clearly safer."""
    sums = {own: form for own, form in laws.items() if len(form) > 1}
    compared = _compared(model) if sums else set()
    can_simulate = sums and len(model.species) <= _MOST_SPECIES
    sizes, shares = _course(model, sums) if can_simulate else ({}, {})
    fixed = {species.name for species in model.species if species.fixed}
    chosen = {own: own for own in laws}

    def exchange(own: str, wanted: Iterable[str]) -> None:
        for member in wanted:
            # Dividing by another coefficient than a number might bring a new pole.
            is_plain = member not in fixed and not names_in(laws[own][member])
            if member == own or (is_plain and _can_be_ordered(laws, chosen | {own: member})):
                chosen[own] = member
                return

    def is_uncontrolled() -> bool:
        left = [sizes[key] for key in sizes.keys() - chosen.values() - fixed]
        return any(size.peak for size in left) and all(not size.start and size.peak < _TINY for size in left)

    for own, form in sums.items():
        share = shares.get(own) or dict.fromkeys(form, Share(0, 0))
        if own in compared or share[own].least < _SAFE_SHARE:
            ranks = {
                key: (key not in compared, share[key].mean + _LOYALTY * (key == own)) for key in (own, *form)
            }
            exchange(own, sorted(ranks, key=ranks.__getitem__, reverse=True))
    means = [(share.mean, own, key) for own in shares for key, share in shares[own].items()]
    for mean, own, member in sorted(means, reverse=True):
        if is_uncontrolled() and mean >= _SAFE_SHARE and member not in compared and not sizes[member].start:
            exchange(own, [member] if sizes[chosen[own]].start else [])
    flipping = [chosen[own] for own in sums if chosen[own] in compared]
    small = [chosen[own] for own in shares if shares[own][chosen[own]].mean < _SAFE_SHARE]
    risks = (
        (flipping, "a comparison reads what is computed from a total, so rounding may flip it"),
        (
            small,
            "a small species is computed as the difference of large ones, so simulate with tight tolerances",
        ),
        (
            [chosen[own] for own in sums if is_uncontrolled()],
            "what is left is tiny and starts at zero, so simulate with a far smaller absolute tolerance",
        ),
    )
    warnings = (
        f"There was no safer species to eliminate than {', '.join(map(format_name, species))}: {risk}."
        for species, risk in risks
        if species
    )
    return Choice(chosen, tuple(warnings))


def _compared(model: Model) -> set[str]:
    inline = full_inliner(model)
    nodes = walk([inline(expr) for expr in dynamic_expressions(model)])
    calls = [node for node in nodes if node.kind == "call" and node.text in JUMPING]
    read = [arg for node in calls for arg in (node.args[1::2] if node.text == "piecewise" else node.args)]
    return set(names_in(*read))


def _course(model: Model, laws: Laws) -> tuple[dict[str, Size], dict[str, dict[str, Share]]]:
    """Each species' size, and the shares by law and member. Both are empty where the model cannot be simulated."""
    import numpy as np

    from lumpwise.simulation.horizon import natural_horizon
    from lumpwise.simulation.solver import Solver

    terms = [name(species.name) for species in model.species]
    terms += [weight * name(member) for form in laws.values() for member, weight in form.items()]
    try:
        times = np.linspace(0, model.options.until or natural_horizon(model), _TIMES + 1)
        rows = iter(np.abs(Solver(model, terms, times, tolerance=1e-6, max_steps=2_000).solve()))
    except ModelError:
        return {}, {}
    amounts = {s.name: Size(row[0], row.max()) for s, row in zip(model.species, rows, strict=False)}
    result = {}
    for own, form in laws.items():
        sizes = np.array([next(rows) for _ in form])
        with np.errstate(all="ignore"):
            shares = np.log10(np.nan_to_num(sizes / sizes.sum(axis=0), nan=1).clip(_LEAST_SHARE))
        result[own] = {key: Share(row.mean(), row[1:].min()) for key, row in zip(form, shares, strict=True)}
    return amounts, result


def _can_be_ordered(laws: Laws, chosen: Mapping[str, str]) -> bool:
    """Whether the species can be computed one after another, each from its own law."""
    needs = {species: laws[own].keys() - {species} for own, species in chosen.items()}
    try:
        TopologicalSorter(needs).prepare()
    except CycleError:
        return False
    return len(needs) == len(chosen)
