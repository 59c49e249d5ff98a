"""Letting a state stand for a sum."""

from dataclasses import replace

from lumpwise.approximation.drafts import Draft, Size, rewritten
from lumpwise.approximation.drafts.consequences import summed
from lumpwise.lumping.reduced.tidy import tidy_product, tidy_sum
from lumpwise_dsl.expr.graph import ONE, ZERO, Rational, name, substitute
from lumpwise_dsl.model.usage import fresh_name


def absorbing(draft: Draft, owner: str, member: str, count: Rational) -> tuple[Draft, str]:
    """The state `owner` gives way to its sum with `count` times the amount of `member`, and becomes a pool.

    This is an exact change of variables. Also returns the sum's name.
    """
    weight, taken = draft.weight(member, owner, count), set(draft.taken)
    form, start = summed(draft, {owner: ONE, member: weight})
    own, other = draft.sizes[owner], draft.sizes[member]
    share = float(count) * other.volume / own.volume
    size = Size(max(own.peak, abs(share) * other.peak), own.mean + share * other.mean, own.volume)
    if owner in draft.sums:
        whole, rest = owner, {owner: name(owner) - weight * name(member)}
        draft = rewritten(draft, {owner}, lambda expr: substitute(expr, rest))
        pools = {key: dict(pool) for key, pool in draft.pools.items()}
        for pool in (pool for pool in pools.values() if owner in pool):
            pool[member] = tidy_sum([pool.get(member, ZERO), -tidy_product([pool[owner], weight])])
    else:
        whole = fresh_name(f"{owner}_pool", taken)
        pools = {key: dict(pool) for key, pool in draft.pools.items()}
        for pool in (pool for pool in pools.values() if owner in pool):
            pool[whole] = pool.pop(owner)
            pool[member] = tidy_sum([pool.get(member, ZERO), -tidy_product([pool[whole], weight])])
        pools[owner] = {whole: ONE, member: -weight}
    fluxes = dict(draft.fluxes)
    for key, flux in draft.fluxes.items():
        if owner in flux.changes or member in flux.changes:
            changes = {whole if state == owner else state: change for state, change in flux.changes.items()}
            changes[whole] = changes.get(whole, 0) + count * changes.get(member, 0)
            fluxes[key] = flux._replace(
                changes={state: change for state, change in changes.items() if change}
            )
    species = draft.states[owner]._replace(name=whole, initial=start, fixed=False, note="")
    return replace(
        draft,
        states=dict((whole, species) if key == owner else (key, each) for key, each in draft.states.items()),
        homes={**draft.homes, whole: draft.homes[owner]} if owner in draft.homes else draft.homes,
        fluxes=fluxes,
        pools={key: {m: c for m, c in pool.items() if c is not ZERO} for key, pool in pools.items()},
        forms={**draft.forms, whole: form},
        sizes={**draft.sizes, whole: size},
        sums=draft.sums | {whole},
        taken=frozenset(taken),
    ), whole
