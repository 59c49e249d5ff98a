"""Mass-action reactions as columns of small integers, so that a million of them need no terms of their own."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Algebra, Factors, Number, Terms, without_zeros
from lumpwise_dsl.expr.graph import ONE, Expr
from lumpwise_dsl.memo import Memo
from lumpwise_dsl.model import Reaction, Side

Term = tuple[Number, Factors]

# A larger stoichiometry is left to the general way.
_COUNTS = (1, 2, 3, 4)


class Network(NamedTuple):
    """Reaction `r` turns `sides[left[r]]` into `sides[right[r]]`.

    A side lists its states in order, each as often as it takes part, and no two sides are equal. The flux is the term
    `constants[rate[r]]` times the term in `values` of each state on the left.
    """

    values: Sequence[Term]
    sides: list[tuple[int, ...]]
    constants: list[Term]
    left: list[int]
    right: list[int]
    rate: list[int]


class NetworkBuilder:
    """Takes the reactions among the `states` that have `values`."""

    def __init__(self, normalize: Normalizer, states: Collection[str], values: Mapping[str, Term]) -> None:
        self._normalize = normalize
        self._sides = _Sides({state: place for place, state in enumerate(states) if state in values})
        self._network = Network([values.get(state, (0, ())) for state in states], [], [], [], [], [])

    def others(self, reactions: Sequence[Reaction]) -> Iterator[int]:
        """Take those that fit, and yield the index of each other one."""
        sides, constants = self._sides, Memo(self._constant)
        _, _, _, left, right, rate = self._network
        for index, (reactants, products, forward, mass_action, backward, _, _, _) in enumerate(reactions):
            if (
                mass_action
                and (used := sides[reactants]) is not None
                and (made := sides[products]) is not None
                and (constant := constants[forward]) is not None
                and (backward is None or (reverse := constants[backward]) is not None)
            ):
                left.append(used)
                right.append(made)
                rate.append(constant)
                if backward is not None and reverse is not None:
                    left.append(made)
                    right.append(used)
                    rate.append(reverse)
            else:
                yield index

    def network(self) -> Network:
        return self._network._replace(sides=list(self._sides.numbers))

    def _constant(self, constant: Expr) -> int | None:
        """A constant that is a sum stays closed. One that is zero, or a sum that varies, does not fit."""
        algebra, terms = self._normalize.algebra, self._normalize.or_none(constant)
        if not terms or (len(terms) > 1 and not algebra.is_constant(terms)):
            return None
        self._network.constants.append(algebra.single(terms))
        return len(self._network.constants) - 1


class _Sides(dict[Side, int | None]):
    """Each side's number, or None if it does not fit."""

    def __init__(self, places: Mapping[str, int]) -> None:
        self._places = places
        self.numbers: dict[tuple[int, ...], int] = {}

    def __missing__(self, side: Side) -> int | None:
        states, places = [], self._places
        for species, count in side:
            if count is ONE and species in places:
                states.append(places[species])
            elif species in places and count.kind == "number" and count.value in _COUNTS:
                states += [places[species]] * int(count.value)
            else:
                return None
        states.sort()
        number = self[side] = self.numbers.setdefault(tuple(states), len(self.numbers))
        return number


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
        values, sides, constants, *columns = self.network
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
