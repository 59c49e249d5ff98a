"""Mass-action reactions as columns of small integers, so that a million of them need no terms of their own."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import compress, count
from operator import itemgetter
from typing import Any, NamedTuple

from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Algebra, Factors, Number, Terms, without_zeros
from lumpwise_dsl.expr.graph import ONE, Expr
from lumpwise_dsl.memo import numbered
from lumpwise_dsl.model import Reaction, Side

Term = tuple[Number, Factors]

# A larger stoichiometry is left to the general way.
_COUNTS = (1, 2, 3, 4)
_NOTHING: Term = 0, ()
_IS_MASS_ACTION, *_COLUMNS = (
    itemgetter(Reaction._fields.index(field))
    for field in ("mass_action", "reactants", "products", "rate", "backward")
)


class Network(NamedTuple):
    """Reaction `r` turns `sides[left[r]]` into `sides[right[r]]`.

    A side lists its states in order, each as often as it takes part, and no two sides are equal. The flux is the term
    `constants[rate[r]]` times the term in `values` of each state on the left.

    It is one direction of the model's reaction `source[r]`. The model's `others` are not in the network.
    """

    values: Sequence[Term]
    sides: list[tuple[int, ...]]
    constants: list[Term]
    left: list[int]
    right: list[int]
    rate: list[int]
    source: list[int]
    others: list[int]


def network_of(
    reactions: Sequence[Reaction], normalize: Normalizer, states: Collection[str], values: Mapping[str, Term]
) -> Network:
    """It takes the reactions among the `states` that have `values`. Each step is one pass over a whole column."""
    source = list(compress(count(), map(_IS_MASS_ACTION, reactions)))
    taken = reactions if len(source) == len(reactions) else [reactions[index] for index in source]
    reactants, products, forward, backward = (list(map(column, taken)) for column in _COLUMNS)
    if any(backward):
        source += list(compress(source, backward))
        reactants, products = (
            [*reactants, *compress(products, backward)],
            [*products, *compress(reactants, backward)],
        )
        forward += filter(None, backward)
    places = {state: place for place, state in enumerate(states) if state in values}
    written, ends = numbered(reactants + products)
    members = _members(written, places)
    given, rate = numbered(forward)
    constants = [_constant(normalize, constant) for constant in given]
    left, right = ends[: len(source)], ends[len(source) :]
    if None in members or None in constants:
        parts = zip(source, left, right, rate, strict=True)
        unfit = {i for i, used, made, k in parts if None in (members[used], members[made], constants[k])}
        fits = [index not in unfit for index in source]
        source, left, right, rate = (list(compress(column, fits)) for column in (source, left, right, rate))
    sides = [side or () for side in members]
    if len(set(sides)) < len(sides):
        sides, numbers = numbered(sides)
        left, right = (list(map(numbers.__getitem__, column)) for column in (left, right))
    is_whole = len(source) == len(reactions) + len(backward) - backward.count(None)
    others = [] if is_whole else sorted(set(range(len(reactions))).difference(source))
    terms = [values.get(state, _NOTHING) for state in states]
    return Network(terms, sides, [each or _NOTHING for each in constants], left, right, rate, source, others)


def _constant(normalize: Normalizer, constant: Expr) -> Term | None:
    """A constant that is a sum stays closed. One that is zero, or a sum that varies, does not fit."""
    algebra, terms = normalize.algebra, normalize.or_none(constant)
    if not terms or (len(terms) > 1 and not algebra.is_constant(terms)):
        return None
    return algebra.single(terms)


def _members(sides: list[Side], places: Mapping[str, int]) -> list[tuple[int, ...] | None]:
    """Each side's states, or None if it does not fit."""
    unit = {(species, ONE): place for species, place in places.items()}.__getitem__
    members: list[tuple[int, ...] | None] = []
    for side in sides:
        try:
            members.append(tuple(sorted(map(unit, side))))
        except KeyError:
            fits = all(s in places and n.kind == "number" and n.value in _COUNTS for s, n in side)
            members.append(
                tuple(sorted([places[s] for s, n in side for _ in range(int(n.value))])) if fits else None
            )
    return members


class Flows(Sequence[Terms]):
    """Each state's derivative: what the `network` gives it, plus its `rest`. They are written out on first use."""

    def __init__(self, algebra: Algebra, network: Network, rest: list[Terms]) -> None:
        self.algebra, self.network, self.rest = algebra, network, rest

    def __len__(self) -> int:
        return len(self.rest)

    def __getitem__(self, state: Any) -> Any:
        return self._written_out[state]

    def __iter__(self) -> Iterator[Terms]:
        return iter(self._written_out)

    @cached_property
    def _written_out(self) -> list[Terms]:
        values, sides, constants, *columns, _, _ = self.network
        flows, product = list(map(dict, self.rest)), self.algebra.monomial
        for left, right, rate in zip(*columns, strict=True):
            scale, flux = constants[rate]
            for state in sides[left]:
                weight, factors = values[state]
                scale, flux = scale * weight, flux + factors
            monomial = product(flux)
            for state in sides[left]:
                flow = flows[state]
                flow[monomial] = flow.get(monomial, 0) - scale
            for state in sides[right]:
                flow = flows[state]
                flow[monomial] = flow.get(monomial, 0) + scale
        return list(map(without_zeros, flows))
