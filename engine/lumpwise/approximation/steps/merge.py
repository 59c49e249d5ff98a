"""Replacing two species by their sum."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations

from lumpwise.approximation.drafts import Balance, Draft, net_flux, without_states
from lumpwise.approximation.drafts.equations import rounded
from lumpwise.approximation.drafts.merging import absorbing
from lumpwise.approximation.estimates import Course, Effect
from lumpwise.approximation.steps import Move, Proposal, called
from lumpwise.approximation.steps.quasi_steady import balanced
from lumpwise_dsl.expr.graph import Rational, name


def propose(draft: Draft, course: Course) -> Iterator[Proposal]:
    """Neighbours turn into each other. Others merge if they have much the same course."""
    movable = set(draft.movable())
    links: dict[tuple[str, str, Rational], dict[int, Rational]] = {}
    for key, flux in draft.fluxes.items():
        for pair in combinations(sorted(movable.intersection(flux.changes)), 2):
            member, owner = sorted(pair, key=lambda state: (state in draft.sums, draft.sizes[state].mean))
            count: Rational = -Fraction(flux.changes[owner]) / flux.changes[member]
            if count > 0:
                links.setdefault((member, owner, count), {})[key] = flux.changes[member]
    for member, owner in course.similar(draft.movable()):
        links.setdefault((member, owner, 1), {})
    for (member, owner, count), between in links.items():
        weight = course.ratio(member, owner) * float(count)
        direction = {member: 1.0, owner: -weight}
        share = course.proportion(course.of(member), course.of(owner) + weight * course.of(member))
        if 0 < share * weight < 1:
            effect = Effect(direction, {member: 1 - share * weight, owner: -share})
            yield Proposal(
                "merge", (member, owner), effect, partial(_fixed, member, owner, count, share), 0.6
            )
        others = sum(member in flux.changes for flux in draft.fluxes.values()) - len(between)
        if between and others and _runs_both_ways(draft, between):
            effect = Effect(direction, fluxes={key: float(change) for key, change in between.items()})
            moves = partial(_in_equilibrium, member, owner, count, tuple(between))
            yield Proposal("merge", (member, owner), effect, moves, 0.2, variant="equilibrium")


def _runs_both_ways(draft: Draft, between: dict[int, Rational]) -> bool:
    sources = (draft.fluxes[key].source for key in between)
    is_reversible = any(source and (source.reversible or source.backward) for source in sources)
    return is_reversible or min(between.values()) < 0 < max(between.values())


def _fixed(member: str, owner: str, count: Rational, share: float, draft: Draft) -> Iterator[Move]:
    merged, whole = absorbing(draft, owner, member, count)
    merged = replace(
        without_states(merged, [member]), lets={**merged.lets, member: rounded(share) * name(whole)}
    )
    yield Move(merged, f"{called(draft, member)} is merged with {called(draft, owner)}, in fixed proportion")


def _in_equilibrium(
    member: str, owner: str, count: Rational, between: tuple[int, ...], draft: Draft
) -> Iterator[Move]:
    sentence = f"{called(draft, member)} is merged with {called(draft, owner)}, in fast equilibrium"
    merged, _ = absorbing(draft, owner, member, count)
    fluxes = [merged.fluxes[key] for key in between if key in merged.fluxes]
    balance = Balance(net_flux(merged, member, [key for key in between if key in merged.fluxes]))
    for other, change in fluxes[0].changes.items() if fluxes else ():
        if other != member and other in merged.movable():
            merged, _ = absorbing(merged, other, member, -Fraction(change) / fluxes[0].changes[member])
    return balanced(merged, member, balance, sentence)
