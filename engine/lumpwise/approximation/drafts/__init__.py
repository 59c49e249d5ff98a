"""A model while it is being approximated: fluxes between states, and equations for what is no longer a state."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, Rational, add, name, names_in, number
from lumpwise_dsl.model import Model, Reaction, Species
from lumpwise_dsl.model.dynamics import per_volume
from lumpwise_dsl.model.traversal import map_formulas

# A coefficient for each of some names.
Form = Mapping[str, Expr]


class Flux(NamedTuple):
    """An amount per time, and how it changes each state. With no `source` it is a term of written ODEs."""

    changes: Mapping[str, Rational]
    rate: Expr
    source: Reaction | None


class Size(NamedTuple):
    """Of a species over time, at the declared values. `volume` is 1 where it has no compartment."""

    peak: float
    mean: float
    volume: float


class Balance(NamedTuple):
    """A species is where `net`, which falls as it rises, is zero. With `first_order` it counts as small there."""

    net: Expr
    first_order: bool = False


class Memo:
    """Work that drafts share. It is not pickled."""

    def __init__(self) -> None:
        self._names: dict[Expr, list[str]] = {}
        self.solutions: dict[object, Any] = {}

    def names(self, expr: Expr) -> list[str]:
        if expr not in self._names:
            self._names[expr] = names_in(expr)
        return self._names[expr]

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Memo, ()


@dataclass(frozen=True, eq=False)
class Draft:
    """`frame` holds all that is constant between events, and the observables. `states` have differential equations.

    Any other species is given by one of `lets`, `pools` or `balances`. A pool is what a total leaves over, as a
    coefficient for each name. They may depend on each other in circles: see `equations`.
    `forms` says what each state and each total stands for, and `sums` are the states that
    merging has made. `homes` has the compartment by whose size a state's fluxes are divided.
    """

    frame: Model
    states: Mapping[str, Species]
    homes: Mapping[str, str]
    fluxes: Mapping[int, Flux]
    lets: Mapping[str, Expr]
    forms: Mapping[str, Form]
    notes: Mapping[str, str]
    taken: frozenset[str]
    protected: frozenset[str]
    pools: Mapping[str, Form] = field(default_factory=dict)
    balances: Mapping[str, Balance] = field(default_factory=dict)
    sizes: Mapping[str, Size] = field(default_factory=dict)
    sums: frozenset[str] = frozenset()
    # Each conserved total, with the species that it eliminated.
    totals: Mapping[str, str] = field(default_factory=dict)
    memo: Memo = field(default_factory=Memo)

    def volume(self, state: str) -> Expr:
        return name(self.homes[state]) if state in self.homes else ONE

    def weight(self, member: str, owner: str, count: Rational) -> Expr:
        """What `count` times the amount of `member` is, in the units of `owner`."""
        above, below = self.volume(member), self.volume(owner)
        return number(count) if above is below else number(count) * above / below

    def movable(self) -> list[str]:
        """The states that a step may remove or merge."""
        spared = self.protected | self.frame.assigned_names()
        return [state for state in self.states if state not in spared]


def derivatives(draft: Draft) -> dict[str, Expr]:
    terms: dict[str, list[Expr]] = {state: [] for state in draft.states}
    for changes, rate, _ in draft.fluxes.values():
        for state, change in changes.items():
            term = times(change, rate)
            terms[state].append(per_volume(term, draft.homes[state]) if state in draft.homes else term)
    return {state: add(parts) for state, parts in terms.items()}


def times(count: Rational, value: Expr) -> Expr:
    return value if count == 1 else -value if count == -1 else number(count) * value


def net_flux(draft: Draft, state: str, keys: Iterable[int]) -> Expr:
    """What these fluxes do to a state, with no factor of its volume if each has one."""
    terms = [times(draft.fluxes[key].changes.get(state, 0), draft.fluxes[key].rate) for key in keys]
    terms = list(add(terms).args) if add(terms).kind == "sum" else terms
    if state in draft.homes:
        divided = [per_volume(term, draft.homes[state]) for term in terms]
        if not any(draft.homes[state] in draft.memo.names(term) for term in divided):
            return add(divided)
    return add(terms)


def without_states(draft: Draft, gone: Iterable[str]) -> Draft:
    """A flux that then changes nothing goes too."""
    gone = set(gone)
    fluxes = {}
    for key, flux in draft.fluxes.items():
        if not gone.isdisjoint(flux.changes):
            flux = flux._replace(changes={s: change for s, change in flux.changes.items() if s not in gone})
        if flux.changes:
            fluxes[key] = flux
    return replace(
        draft, states={s: each for s, each in draft.states.items() if s not in gone}, fluxes=fluxes
    )


def rewritten(draft: Draft, names: set[str], change: Callable[[Expr], Expr]) -> Draft:
    """`change` is applied to each rate, let and balance that mentions one of the `names`, and to the events."""

    def changed(expr: Expr) -> Expr:
        return expr if names.isdisjoint(draft.memo.names(expr)) else change(expr)

    fluxes = {key: flux._replace(rate=changed(flux.rate)) for key, flux in draft.fluxes.items()}
    return replace(
        draft,
        frame=replace(
            draft.frame, events=tuple(map_formulas(event, changed) for event in draft.frame.events)
        ),
        fluxes={key: flux for key, flux in fluxes.items() if flux.rate is not ZERO},
        lets={key: changed(value) for key, value in draft.lets.items()},
        balances={key: each._replace(net=changed(each.net)) for key, each in draft.balances.items()},
    )
