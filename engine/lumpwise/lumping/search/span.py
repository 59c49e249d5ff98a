"""A growing space of row vectors over any field."""

from collections import deque
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush

from flint import nmod_mat, nmod_poly

from lumpwise.proof.algebra.residues import Residues, Scalar
from lumpwise.proof.algebra.terms import accumulate, without_zeros

# A column to its entry.
Vector = dict[int, Scalar]
# Reduced echelon form: each pivot column, in order, to the rest of its row. The pivot's own entry is 1.
Echelon = dict[int, Vector]

_SMALL = 1_000


class Span:
    """Sparse and fully reduced. Given a word-size `field`, it moves to FLINT when rows fill in.

    Integers may stand for elements of the field, and are several times faster while they are small. Only `echelon` is
    sure to give none.
    """

    def __init__(self, one: Scalar, field: Residues | None = None) -> None:
        self._one = one
        self._field = field if field and field.is_word else None
        self._rows: Echelon = {}
        self._users: dict[int, set[int]] = {}
        # The pivots of the rows still to visit. The queue and the heap by length may have others too.
        self._waiting: set[int] = set()
        self._oldest: deque[int] = deque()
        self._shortest: list[tuple[int, int]] = []
        # Once the span is dense, the vectors still to visit.
        self._unvisited: deque[Vector] = deque()
        self._dense: _DenseSpan | None = None
        self._width = 0
        self._excess = 0
        # Columns whose unit vector is in the span. Callers may leave those entries out of what they add.
        self.units: set[int] = set()

    def __len__(self) -> int:
        return len(self._rows) if self._dense is None else len(self._dense.rows)

    @property
    def is_dense(self) -> bool:
        return self._dense is not None

    def add(self, vector: Mapping[int, Scalar]) -> bool:
        """Whether the span grew."""
        if self._dense is not None:
            grew = self._dense.add(vector)
            if grew:
                self._unvisited.append(dict(vector))
            return grew
        residue, work = self._reduce(vector)
        if grew := bool(residue):
            work += self._insert(residue)
        if work > 200 and self._field is not None:
            self._weigh(work, self._field)
        return grew

    def __contains__(self, vector: Mapping[int, Scalar]) -> bool:
        return not (self._reduce(vector)[0] if self._dense is None else self._dense.reduce(vector))

    def unvisited(self, shortest_first: bool = False) -> Iterator[Vector]:
        """One vector for each time that the span grew, also during the iteration. Together they are a basis.

        They come in the order of growth. With `shortest_first`, what short rows add makes the long ones shorter.
        """
        while self._waiting or self._unvisited:
            if self._unvisited:
                yield self._unvisited.popleft()
                continue
            length, pivot = heappop(self._shortest) if shortest_first else (None, self._oldest.popleft())
            if pivot in self._waiting and length in (None, len(self._rows[pivot])):
                self._waiting.remove(pivot)
                yield self._vector(pivot)

    def annihilator(self, width: int) -> list[Vector]:
        """A basis of the vectors over `width` columns that are orthogonal to the span."""
        echelon = self.echelon()
        vectors = {column: {column: self._one} for column in range(width) if column not in echelon}
        for pivot, row in echelon.items():
            for column, entry in row.items():
                vectors[column][pivot] = -entry
        return list(vectors.values())

    def random_vector(self, field: Residues) -> Vector:
        if self._dense is not None:
            return self._dense.random_vector()
        result: Vector = {}
        for pivot, row in self._rows.items():
            result[pivot] = weight = field.draw()
            accumulate(result, row, weight)
        return result

    def echelon(self, first_pivot: int = 0) -> Echelon:
        if self._dense is not None:
            return {pivot: row for pivot, row in self._dense.echelon().items() if pivot >= first_pivot}
        one = self._one
        return {
            pivot: without_zeros({c: one * e if type(e) is int else e for c, e in sorted(row.items())})
            if row
            else {}
            for pivot, row in sorted(self._rows.items())
            if pivot >= first_pivot
        }

    def _vector(self, pivot: int) -> Vector:
        return {pivot: 1, **self._rows[pivot]}

    def _reduce(self, vector: Mapping[int, Scalar]) -> tuple[Vector, int]:
        rows, work = self._rows, 0
        residue: Vector = {}
        for column, entry in vector.items():
            row = rows.get(column)
            if row is None:
                residue[column] = residue[column] + entry if column in residue else entry
            elif row and entry:
                work, entry = work + len(row), -entry
                for other, value in row.items():
                    residue[other] = residue[other] + value * entry if other in residue else value * entry
        return {column: entry for column, entry in residue.items() if entry}, work

    def _insert(self, residue: Vector) -> int:
        pivot = min(residue)
        self._width = max(self._width, max(residue) + 1)
        new = self._divided(residue, residue.pop(pivot))
        rows, users = self._rows, self._users
        affected = users.pop(pivot, ())
        for column in new:
            users.setdefault(column, set()).add(pivot)
        for other in affected:
            row = rows[other]
            # `_users` may name rows whose entry has since cancelled.
            if (weight := row.pop(pivot, None)) is not None:
                weight = -weight
                for column, entry in new.items():
                    if column not in row:
                        row[column] = entry * weight
                        users[column].add(other)
                    elif value := row[column] + entry * weight:
                        row[column] = value
                    else:
                        del row[column]
                if not row:
                    self.units.add(other)
                if other in self._waiting:
                    heappush(self._shortest, (len(row), other))
        self._rows[pivot] = new
        self._waiting.add(pivot)
        self._oldest.append(pivot)
        heappush(self._shortest, (len(new), pivot))
        if not new:
            self.units.add(pivot)
        return (1 + len(affected)) * len(new)

    def _divided(self, row: Vector, lead: Scalar) -> Vector:
        if type(lead) is int and abs(lead) == 1:
            return row if lead == 1 else {column: -entry for column, entry in row.items()}
        inverse = self._one / lead
        row = {column: value for column, entry in row.items() if (value := entry * inverse)}
        return row if self._field is None else _in_integers(row, self._field.prime)

    def _weigh(self, work: int, field: Residues) -> None:
        """Go dense once the work that it would have saved pays for converting there and back."""
        rank, width = len(self._rows), self._width
        self._excess = max(0, self._excess + work - 2 * width - rank * (8 + width // 40))
        if self._excess > 20_000 + 2 * rank * width:
            self._unvisited.extend(self._vector(pivot) for pivot in self._oldest if pivot in self._waiting)
            self._waiting.clear()
            self._dense = _DenseSpan(field)
            for pivot in self._rows:
                self._dense.add(self._vector(pivot))


def _in_integers(row: Vector, prime: int) -> Vector:
    """The same residues as small integers, if all of them are."""
    integers = {}
    for column, entry in row.items():
        value = (int(entry) + _SMALL) % prime - _SMALL
        if value > _SMALL:
            return row
        integers[column] = value
    return integers


class BlockSpan(Span):
    """Part of a space that is known to split along `blocks` of columns: each part of its vectors lies in it too.

    It stays sparse, and needs nothing of its scalars but field operations.
    """

    def __init__(self, one: Scalar, blocks: Mapping[int, int]) -> None:
        super().__init__(one)
        self._blocks = blocks

    def add(self, vector: Mapping[int, Scalar]) -> bool:
        parts: dict[int | None, Vector] = {}
        for column, entry in vector.items():
            parts.setdefault(self._blocks.get(column), {})[column] = entry
        size = len(self)
        for part in parts.values():
            super().add(part)
        return len(self) > size


class _DenseSpan:
    """Rows are held as FLINT polynomials of distinct degrees, for their fast `a - c*b`."""

    def __init__(self, field: Residues) -> None:
        self._field = field
        self.rows: dict[int, nmod_poly] = {}

    def add(self, vector: Mapping[int, Scalar]) -> bool:
        residue = self.reduce(vector)
        if residue:
            self.rows[residue.degree()] = residue * (1 / residue.leading_coefficient())
        return bool(residue)

    def reduce(self, vector: Mapping[int, Scalar]) -> nmod_poly:
        entries = [self._field.zero] * (max(vector, default=0) + 1)
        for column, entry in vector.items():
            entries[column] = entry
        residue = nmod_poly(entries, self._field.prime)
        while (row := self.rows.get(residue.degree())) is not None:
            residue -= row * residue.leading_coefficient()
        return residue

    def random_vector(self) -> Vector:
        combination = nmod_poly([], self._field.prime)
        for row in self.rows.values():
            combination += row * self._field.draw()
        return without_zeros(dict(enumerate(combination.coeffs())))

    def echelon(self) -> Echelon:
        width = max(self.rows) + 1
        if len(self.rows) == width:
            return {pivot: {} for pivot in range(width)}
        padded = [
            row.coeffs() + [self._field.zero] * (width - 1 - degree) for degree, row in self.rows.items()
        ]
        result: Echelon = {}
        for entries in nmod_mat(padded, self._field.prime).rref()[0].tolist():
            row = without_zeros(dict(enumerate(entries)))
            pivot = min(row)
            del row[pivot]
            result[pivot] = row
        return result
