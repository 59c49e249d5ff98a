"""Mass-action reactions as columns of small integers, so that a million of them need no terms of their own."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count, islice, pairwise, repeat, zip_longest
from operator import eq, gt, itemgetter, ne
from typing import Any

from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Algebra, Factors, Number, Terms, without_zeros
from lumpwise_dsl.expr.graph import ONE, Expr
from lumpwise_dsl.memo import Numbering, numbered
from lumpwise_dsl.model import Reaction, Side

Term = tuple[Number, Factors]
# Some states in order, each as often as it takes part.
Members = tuple[int, ...]

# A reaction with more molecules on a side is left to the general way.
_LONGEST_SIDE = 6
_UNFIT = -1
_NOTHING: Term = 0, ()
_IS_MASS_ACTION, *_COLUMNS = (
    itemgetter(Reaction._fields.index(field))
    for field in ("mass_action", "reactants", "products", "rate", "backward")
)


@dataclass(frozen=True)
class Network:
    """Reaction `r` turns `sides[left[r]]` into `sides[right[r]]`, and no two sides are equal.

    Its flux is the term `constants[rate[r]]` times the term in `values` of each state on the left. It is one direction
    of the model's reaction `source[r]`. The model's `others` are not in the network.

    `places` has each side's first state, then each one's second, and so on. A shorter side has `blank` there.
    """

    values: Sequence[Term]
    places: Sequence[Sequence[int]]
    constants: list[Term]
    left: list[int]
    right: list[int]
    rate: list[int]
    source: list[int]
    others: list[int]

    @property
    def blank(self) -> int:
        return len(self.values)

    def sides_among(self, states: Iterable[int], last: int | None = None) -> set[int]:
        """The numbers of the sides that have no other state, up to the `last`."""
        numbers: Iterable[int] = range(len(self.places[0]) if last is None else last + 1)
        allowed = {*states, self.blank}
        for place in self.places:
            numbers = [number for number in numbers if place[number] in allowed]
        return set(numbers)

    def reactions_from(self, states: Iterable[int]) -> list[int]:
        """Those with no other reactant."""
        sides = self.sides_among(states, max(self.left, default=-1))
        return list(compress(count(), map(sides.__contains__, self.left)))

    def side(self, number: int) -> Members:
        return tuple([state for place in self.places if (state := place[number]) < len(self.values)])

    @cached_property
    def sides(self) -> list[Members]:
        blank = self.blank
        return [
            side[: side.index(blank)] if side[-1] == blank else side
            for side in zip(*self.places, strict=True)
        ]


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
    written, ends = numbered(reactants + products)
    indices = {state: index for index, state in enumerate(states) if state in values}
    places, numbers = _places(written, indices, len(states))
    ends = ends if numbers is None else list(map(numbers.__getitem__, ends))
    given = Numbering[Expr]()
    rate = list(map(given.__getitem__, forward))
    constants = [_constant(normalize, constant) for constant in given]
    left, right = ends[: len(source)], ends[len(source) :]
    is_whole = taken is reactions
    if None in constants or (numbers is not None and _UNFIT in numbers):
        parts = zip(source, left, right, rate, strict=True)
        unfit = {index for index, used, made, k in parts if _UNFIT in (used, made) or constants[k] is None}
        is_whole, fits = False, [index not in unfit for index in source]
        source, left, right, rate = (list(compress(column, fits)) for column in (source, left, right, rate))
    others = [] if is_whole else sorted(set(range(len(reactions))).difference(source))
    terms = [values.get(state, _NOTHING) for state in states]
    return Network(terms, places, [each or _NOTHING for each in constants], left, right, rate, source, others)


def places_of(sides: Sequence[Members], blank: int) -> list[Sequence[int]]:
    """There is at least one place."""
    return list(zip_longest(*sides, fillvalue=blank)) or [[blank] * len(sides)]


def _constant(normalize: Normalizer, constant: Expr) -> Term | None:
    """A constant that is a sum stays closed. One that is zero, or a sum that varies, does not fit."""
    algebra, terms = normalize.algebra, normalize.or_none(constant)
    if not terms or (len(terms) > 1 and not algebra.is_constant(terms)):
        return None
    return algebra.single(terms)


def _places(
    sides: list[Side], indices: Mapping[str, int], blank: int
) -> tuple[list[Sequence[int]], list[int] | None]:
    """The places of the distinct `sides`, and each one's number there or `_UNFIT`. With None, they keep theirs."""
    single: dict[object, int] = {(species, ONE): index for species, index in indices.items()} | {None: blank}
    columns: list[Sequence[object]] = list(islice(zip_longest(*sides), _LONGEST_SIDE + 1)) or [
        [None] * len(sides)
    ]
    places: list[Sequence[int]] = [list(map(single.get, terms, repeat(_UNFIT))) for terms in columns]
    # Most sides of a generated network are right as they stand: in order, and with each species once.
    tests = [map(eq, places[0], repeat(_UNFIT)), *(map(gt, *pair) for pair in pairwise(places))]
    tests += [map(ne, place, repeat(blank)) for place in places[_LONGEST_SIDE:]]
    if not (odd := {number for test in tests for number in compress(count(), test)}):
        return places, None
    members = {number: _members(sides[number], indices) for number in odd}
    width = max(len(places[:_LONGEST_SIDE]), *[len(states or ()) for states in members.values()])
    rows = list(zip(*places[:width], *[[blank] * len(sides)] * (width - len(places)), strict=True))
    for number, states in members.items():
        rows[number] = (*(states or ()), *[blank] * (width - len(states or ())))
    rows, numbers = numbered(rows)
    for number in odd:
        if members[number] is None:
            numbers[number] = _UNFIT
    return places_of(rows, blank), numbers


def _members(side: Side, indices: Mapping[str, int]) -> list[int] | None:
    """None if it does not fit."""
    if all(s in indices and n.kind == "number" and n.value in range(1, _LONGEST_SIDE + 1) for s, n in side):
        states = sorted([indices[species] for species, times in side for _ in range(int(times.value))])
        if len(states) <= _LONGEST_SIDE:
            return states
    return None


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
        network = self.network
        values, sides, constants = network.values, network.sides, network.constants
        flows, product = list(map(dict, self.rest)), self.algebra.monomial
        for left, right, rate in zip(network.left, network.right, network.rate, strict=True):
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
