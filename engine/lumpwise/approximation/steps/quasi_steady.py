"""Solving `x' = 0` for a fast species, and joining the reactions that pass through it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial

from lumpwise.approximation.drafts import Balance, Draft, net_flux, without_states
from lumpwise.approximation.drafts.merging import absorbing
from lumpwise.approximation.estimates import Course, Effect
from lumpwise.approximation.steps import Move, Proposal, called
from lumpwise_dsl.expr.graph import Rational

# A species is a small part of a pool below the first share, and surely negligible below the second.
_SMALL, _TINY = 0.1, 0.003


def propose(draft: Draft, course: Course) -> Iterator[Proposal]:
    """What the species holds is either left out of the balance of mass, or counted with one reaction's partners."""
    movable = set(draft.movable())
    for state in draft.movable():
        own = {key: flux.changes[state] for key, flux in draft.fluxes.items() if state in flux.changes}
        if not own:
            continue
        net = {key: float(change) for key, change in own.items()}
        source = max(own, key=lambda key: net[key] * course.mean(course.flux(key))[0])
        yield Proposal(
            "quasi-steady", (state,), Effect({state: 1}, fluxes=net), partial(_alone, state, source)
        )
        seen = []
        for key, change in own.items():
            counts = {s: -Fraction(c) / change for s, c in draft.fluxes[key].changes.items() if s != state}
            if counts and counts not in seen and movable.issuperset(counts):
                seen.append(counts)
                direction = {state: 1.0} | {s: -course.ratio(state, s) * float(c) for s, c in counts.items()}
                oddity = 0.3 if min(counts.values()) > 0 else 0.8
                moves = partial(_with_partners, state, counts)
                yield Proposal("quasi-steady", (state, *counts), Effect(direction, fluxes=net), moves, oddity)


def balanced(draft: Draft, state: str, balance: Balance, sentence: str) -> Iterator[Move]:
    """The ways to solve a balance: as for a small species, then in full."""
    smaller = replace(without_states(draft, [state]), balances={**draft.balances, state: balance})
    shares = {
        key: draft.sizes[state].peak / (draft.sizes[key].peak or 1e-300)
        for key, pool in draft.pools.items()
        if state in pool
    }
    # As in Michaelis-Menten kinetics, a complex counts against the enzyme, but not against the substrate.
    main = max(shares, key=shares.__getitem__, default="")
    minor = {key for key, share in shares.items() if share < _SMALL and key != main}
    if minor:
        pools = {
            key: {m: c for m, c in pool.items() if m != state or key not in minor}
            for key, pool in draft.pools.items()
        }
        yield Move(replace(smaller, pools=pools), sentence, bold=max(map(shares.__getitem__, minor)) > _TINY)
    small = replace(smaller, balances={**draft.balances, state: balance._replace(first_order=True)})
    yield Move(small, sentence, bold=True)
    yield Move(smaller, sentence)
    if shares and shares[main] < _SMALL:
        pools = {key: {m: c for m, c in pool.items() if m != state} for key, pool in draft.pools.items()}
        yield Move(replace(smaller, pools=pools), sentence, bold=shares[main] > _TINY)


def _balance(draft: Draft, state: str) -> Balance:
    return Balance(
        net_flux(draft, state, [key for key, flux in draft.fluxes.items() if state in flux.changes])
    )


def _alone(state: str, source: int, draft: Draft) -> Iterator[Move]:
    """The flux `source` equals what the others take away, so each of those takes on its changes."""
    balance, fluxes = _balance(draft, state), dict(draft.fluxes)
    feeding = fluxes.pop(source).changes if source in fluxes else {}
    for key, flux in fluxes.items() if state in feeding else ():
        if state in flux.changes:
            count = Fraction(flux.changes[state]) / feeding[state]
            changes = {
                s: flux.changes.get(s, 0) - count * feeding.get(s, 0) for s in {**feeding, **flux.changes}
            }
            fluxes[key] = flux._replace(changes={s: change for s, change in changes.items() if change})
    joined = replace(draft, fluxes=fluxes) if state in feeding else draft
    return balanced(joined, state, balance, f"{called(draft, state)} is at quasi-steady state")


def _with_partners(state: str, counts: Mapping[str, Rational], draft: Draft) -> Iterator[Move]:
    partners = " and with ".join(called(draft, owner) for owner in counts)
    sentence = f"{called(draft, state)} is at quasi-steady state, and counted with {partners}"
    for owner, count in counts.items():
        draft, _ = absorbing(draft, owner, state, count)
    return balanced(draft, state, _balance(draft, state), sentence)
