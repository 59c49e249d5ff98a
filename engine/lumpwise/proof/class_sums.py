"""`L·x` and `L·f`, written in the sums of the states that have the same column in `L`.

Where a network has the reaction `A + B -> ...` for each `A` of one class and each `B` of another, all with the same
flux constant and the same effect on `L·x`, their fluxes add up to one term in the two sums. Such groups are found by
counting. A group that lacks a member is written out term by term, so the result is exact for every `L`.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import comb, factorial, prod

from lumpwise.proof.algebra.terms import Algebra, Factors, Number, Terms, accumulate, to_number, without_zeros
from lumpwise.proof.linear_forms import LinearForm
from lumpwise.proof.network import Flows, Members, Network
from lumpwise_dsl.memo import Memo, Numbering, gathered, numbered

# Entries of a column of `L`, or of a sum of columns. Each is the number of a place, and a number.
Column = tuple[tuple[int, Number], ...]

# With fewer reactions, or fewer entries in a row, it is quicker to add up the flows as they are.
_LEAST_REACTIONS = 500
_LEAST_ENTRIES = 4
# The class of a network's `blank`.
_ABSENT = -1


def class_sums(flows: Flows, rows: Sequence[LinearForm]) -> "ClassSums | None":
    pays = len(flows.network.left) >= _LEAST_REACTIONS and sum(map(len, rows)) >= _LEAST_ENTRIES * len(rows)
    return ClassSums(flows.algebra, rows) if pays else None


class ClassSums:
    def __init__(self, algebra: Algebra, rows: Sequence[LinearForm]) -> None:
        self._algebra, self._rows = algebra, rows
        # A place is a row with constant factors.
        places, entries = Numbering[tuple[int, Factors]](), Numbering[tuple[int, str]]()
        values: dict[int, tuple[int, Number]] = {}
        columns: list[list[int]] = [[] for _ in range(algebra.state_count)]
        for index, row in enumerate(rows):
            # Equal weights are mostly one object. An `fmpq` is slow to hash, and its text is not.
            numbers = {}
            for key, weight in dict(zip(map(id, row.values()), row.values(), strict=True)).items():
                scale, factors = algebra.single(weight)
                place = places[index, factors]
                numbers[key] = entries[place, hex(scale) if type(scale) is int else str(scale)]
                values[numbers[key]] = place, scale
            for state, weight in row.items():
                columns[state].append(numbers[id(weight)])
        self._places = list(places)
        classes, self._class_of = numbered(map(tuple, columns))
        self._columns: list[Column] = [gathered(values, column) for column in classes]
        self._members: list[Terms] = [{} for _ in classes]
        for monomial, label in enumerate(self._class_of, algebra.of_state(0)):
            self._members[label][monomial] = 1
        self._sums = [algebra.single(members)[1] for members in self._members]

    def variables(self) -> list[Terms]:
        """Each row times the states."""
        rows: list[Terms] = [{} for _ in self._rows]
        for column, atom in zip(self._columns, self._sums, strict=True):
            for place, scale in column:
                row, factors = self._places[place]
                rows[row][self._algebra.monomial(factors + atom)] = scale
        return rows

    def combined(self, flows: Flows) -> list[Terms]:
        """Each row times the flows of a `System`, in which each state stands for itself."""
        algebra = self._algebra
        results: list[Terms] = [{} for _ in self._rows]
        for effect, flux, scale in self._fluxes(flows.network):
            monomial = algebra.monomial(flux)
            for place, weight in effect:
                row, factors = self._places[place]
                result, term = results[row], algebra.monomial(flux + factors) if factors else monomial
                result[term] = result.get(term, 0) + scale * weight
        for state, rest in enumerate(flows.rest):
            for place, weight in self._columns[self._class_of[state]] if rest else ():
                row, factors = self._places[place]
                accumulate(results[row], algebra.times_term(rest, 1, algebra.intern(factors)), weight)
        return list(map(without_zeros, results))

    def _fluxes(self, network: Network) -> Iterator[tuple[Column, Factors, Number]]:
        """Effects on `L·x`, each with a term of its flux."""
        kinds, kind_of = self._kinds(network)
        # By the classes on the left, the constant's factors and the effect: each left side's share of the constant.
        groups: dict[tuple[int, Factors, Column], dict[int, Number]] = {}

        def group_of(key: tuple[int, int, int]) -> tuple[dict[int, Number], Number] | None:
            effect = self._effect(kinds[key[0]], kinds[key[1]])
            scale, constant = network.constants[key[2]]
            return (groups.setdefault((key[0], constant, effect), {}), scale) if effect else None

        targets = Memo(group_of)
        keys = zip(
            gathered(kind_of, network.left), gathered(kind_of, network.right), network.rate, strict=True
        )
        for left, target in zip(network.left, map(targets.__getitem__, keys), strict=True):
            if target:
                shares, scale = target
                shares[left] = shares.get(left, 0) + scale
        for (kind, flux, effect), shares in groups.items():
            if (scale := self._common_share(kinds[kind], shares, network)) is not None:
                for label in kinds[kind]:
                    flux += self._sums[label]
                yield effect, flux, scale
            else:
                for left, share in shares.items():
                    yield effect, flux + tuple([(state, 1) for state in network.side(left)]), share

    def _kinds(self, network: Network) -> tuple[list[Members], list[int]]:
        """The different lists of classes that the sides have, and each side's number among them."""
        class_of, kinds = [*self._class_of, _ABSENT], Numbering[Members]()
        numbers = Memo[Members, int](lambda kind: kinds[tuple(sorted(kind)[kind.count(_ABSENT) :])])
        written = zip(*[gathered(class_of, place) for place in network.places], strict=True)
        kind_of = list(map(numbers.__getitem__, written))
        return list(kinds), kind_of

    def _effect(self, left: Members, right: Members) -> Column:
        change: dict[int, Number] = {}
        for labels, sign in ((left, -1), (right, 1)):
            for label in labels:
                for place, weight in self._columns[label]:
                    change[place] = change.get(place, 0) + sign * weight
        return tuple(sorted([entry for entry in change.items() if entry[1]]))

    def _common_share(self, kind: Members, shares: dict[int, Number], network: Network) -> Number | None:
        """The `c` for which the sides, each times its share, add up to `c` times the product of the class sums.

        That product holds each side of its kind `symmetry(kind)/symmetry(side)` times.
        """
        if len(set(kind)) == len(kind):
            count = prod([len(self._members[label]) for label in kind])
            scales = list(shares.values())
        else:
            count = prod(comb(len(self._members[label]) + n - 1, n) for label, n in Counter(kind).items())
            weights = Memo[int, Number](lambda symmetry: to_number(Fraction(symmetry, _symmetry(kind))))
            scales = [share * weights[_symmetry(network.side(left))] for left, share in shares.items()]
        return scales[0] if scales.count(scales[0]) == count else None


def _symmetry(members: Members) -> int:
    """In how many ways the list can be reordered with no change."""
    return prod([factorial(members.count(member)) for member in set(members)])
