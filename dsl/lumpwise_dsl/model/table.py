"""A network's reactions as columns of small integers, from the reader to the checker.

A reduction looks at few of a large network's reactions one by one, so the others need never become objects.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, compress, count, repeat
from operator import concat, eq
from typing import Any

from lumpwise_dsl.expr.graph import ONE, Expr
from lumpwise_dsl.memo import numbered
from lumpwise_dsl.model import Reaction, Side
from lumpwise_dsl.model.dynamics import make_side

BLANK = -1


@dataclass(frozen=True, eq=False, repr=False)
class ReactionTable(Sequence[Reaction]):
    """One-way mass-action reactions with no labels. It reads and compares as the tuple of them does.

    Reaction `r` turns side `left[r]` into side `right[r]`, with the constant `constants[rate[r]]`. `places` has the
    number in `species` of each side's first molecule, then that of each one's second, and so on. A shorter side has
    `BLANK` there. A side that is no such list is among the `others`, whatever its places say. Of the rest, no two have
    the same places: the checker counts sides by their numbers.
    """

    species: Sequence[str]
    places: Sequence[Sequence[int]]
    others: Mapping[int, Side]
    constants: Sequence[Expr]
    left: list[int]
    right: list[int]
    rate: list[int]

    def side(self, number: int) -> Side:
        if number in self.others:
            return self.others[number]
        molecules = [place[number] for place in self.places]
        return make_side([(self.species[molecule], ONE) for molecule in molecules if molecule != BLANK])

    def __len__(self) -> int:
        return len(self.rate)

    def __getitem__(self, index: Any) -> Any:
        return self._all[index]

    def __iter__(self) -> Iterator[Reaction]:
        return iter(self._all)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple | ReactionTable):
            return NotImplemented
        return self is other or (len(self) == len(other) and self._all == tuple(other))

    def __hash__(self) -> int:
        return hash(self._all)

    @cached_property
    def _all(self) -> tuple[Reaction, ...]:
        terms: list[Any] = [*zip(self.species, repeat(ONE)), None]
        written = zip(*[map(terms.__getitem__, place) for place in self.places], strict=True)
        sides = [side[: side.index(None)] if side[-1] is None else side for side in written]
        repeats = [compress(count(), map(eq, *pair)) for pair in combinations(self.places, 2)]
        for number in set(self.others).union(*repeats):
            sides[number] = self.side(number)
        rests = [(constant, True, None, False, "", "") for constant in self.constants]
        pairs = zip(map(sides.__getitem__, self.left), map(sides.__getitem__, self.right), strict=True)
        return tuple(
            map(tuple.__new__, repeat(Reaction), map(concat, pairs, map(rests.__getitem__, self.rate)))
        )


def picked(reactions: Sequence[Reaction], indices: list[int]) -> list[Reaction]:
    """Those at the `indices`. Of a table, few others are made."""
    if not isinstance(table := reactions, ReactionTable) or 2 * len(indices) > len(table):
        return list(map(tuple(reactions).__getitem__, indices))
    sides, ends = numbered([column[index] for column in (table.left, table.right) for index in indices])
    places = [[place[side] for side in sides] for place in table.places]
    others = {number: table.others[side] for number, side in enumerate(sides) if side in table.others}
    left, right, rate = ends[: len(indices)], ends[len(indices) :], [table.rate[index] for index in indices]
    return list(ReactionTable(table.species, places, others, table.constants, left, right, rate))


def rates_of(reactions: Sequence[Reaction]) -> set[Expr]:
    """Each `rate` and `backward`."""
    if isinstance(reactions, ReactionTable):
        return set(reactions.constants)
    return {r.rate for r in reactions} | {r.backward for r in reactions if r.backward is not None}
