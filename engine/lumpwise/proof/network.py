"""Mass-action reactions as columns of small integers, so that a million of them need no terms of their own."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count, zip_longest
from typing import Any

from lumpwise.proof.algebra.terms import Algebra, Factors, Number, Terms, without_zeros
from lumpwise_dsl.memo import gathered

Term = tuple[Number, Factors]
# Some states in order, each as often as it takes part.
Members = tuple[int, ...]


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
    source: Sequence[int]
    others: list[int]

    @property
    def blank(self) -> int:
        return len(self.values)

    def sides_among(self, states: Iterable[int]) -> list[bool]:
        """For each side, whether it has no other state."""
        allowed = [False] * self.blank + [True]
        for state in states:
            allowed[state] = True
        first, *later = self.places
        are_among = list(gathered(allowed, first))
        for place in later:
            for number in compress(count(), are_among):
                are_among[number] = allowed[place[number]]
        return are_among

    def reactions_from(self, states: Iterable[int]) -> list[int]:
        """Those with no other reactant."""
        return list(compress(count(), gathered(self.sides_among(states), self.left)))

    def side(self, number: int) -> Members:
        return tuple([state for place in self.places if (state := place[number]) < len(self.values)])

    @cached_property
    def sides(self) -> list[Members]:
        blank = self.blank
        return [
            side[: side.index(blank)] if side[-1] == blank else side
            for side in zip(*self.places, strict=True)
        ]


def places_of(sides: Sequence[Members], blank: int) -> list[Sequence[int]]:
    """There is at least one place."""
    return list(zip_longest(*sides, fillvalue=blank)) or [[blank] * len(sides)]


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
            scale, constant = constants[rate]
            flux: Factors = ()
            for state in (used := sides[left]):
                weight, factors = values[state]
                scale *= weight
                flux += factors
            monomial = product(flux + constant)
            for state in used:
                flow = flows[state]
                flow[monomial] = flow[monomial] - scale if monomial in flow else -scale
            for state in sides[right]:
                flow = flows[state]
                flow[monomial] = flow[monomial] + scale if monomial in flow else scale
        return [flow if all(flow.values()) else without_zeros(flow) for flow in flows]
