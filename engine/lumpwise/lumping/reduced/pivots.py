"""Choosing, for rows that share species, the species that each row stands for."""

import math
from collections.abc import Iterator

from flint import fmpq

from lumpwise.lumping.reduced.entries import Entries, distinct, is_positive, plus_multiple, times
from lumpwise.lumping.search.classes import joined
from lumpwise.lumping.search.span import Vector
from lumpwise.proof.algebra.quotients import Quotient
from lumpwise.proof.algebra.residues import Scalar
from lumpwise.proof.algebra.terms import plain
from lumpwise_dsl.memo import Memo

# Each row by its pivot: a column where it has 1 and every other row has 0.
Rows = dict[int, Vector]
# Entries that are undefined at the declared values, negative entries, and all entries.
Cost = tuple[int, int, int]

# The entries that one block's exchanges may compute. A rational function counts as many.
_WORK = 40_000
_SYMBOLIC_WORK = 100
# Different columns for each row.
_MANY_COLUMNS = 4


def blocks(rows: Rows) -> list[Rows]:
    """Split rows into groups that share no species."""
    labels = joined(rows.values())
    groups: dict[int, Rows] = {}
    for pivot, row in rows.items():
        groups.setdefault(labels[pivot], {})[pivot] = row
    return list(groups.values())


def improve_pivots(block: Rows, entries: Entries) -> Rows:
    """Exchange pivots while that lowers the cost, within a fixed amount of work."""
    if len(block) == 1 and not any(map(entries.is_undefined, next(iter(block.values())).values())):
        return block
    # Symmetric networks have thousands of columns, but few different ones. Equal entries are one object.
    alike: dict[tuple[int, ...], list[int]] = {}
    patterns: dict[int, tuple[int, ...]] = {}
    for pivot, row in block.items():
        ones = {key for key, entry in distinct(row).items() if not isinstance(entry, Quotient) and entry == 1}
        for column, entry in row.items():
            patterns[column] = (*patterns.get(column, ()), pivot, 0 if id(entry) in ones else id(entry))
    for column, pattern in patterns.items():
        alike.setdefault(pattern, []).append(column)
    copies = {columns[0]: columns for columns in alike.values()}
    unlike = {pivot: {c: _quick(row[c]) for c in row if c in copies} for pivot, row in block.items()}
    result: Rows = {}
    for pivot, row in (_at_corners(unlike, len(copies)) or _descend(unlike, entries)).items():
        full = result[pivot] = {}
        for column, entry in row.items():
            full.update(dict.fromkeys(copies[column], fmpq(entry) if type(entry) is int else entry))
    return result


def cost(row: Vector, entries: Entries) -> Cost:
    if set(map(type, row.values())) == {int}:
        return 0, len([entry for entry in row.values() if entry < 0]), len(row)
    kinds = distinct(row)
    undefined = {key for key, entry in kinds.items() if entries.is_undefined(entry)}
    negative = {key for key, entry in kinds.items() if not is_positive(entry)}
    counts = [
        sum(map(bad.__contains__, map(id, row.values()))) if bad else 0 for bad in (undefined, negative)
    ]
    return counts[0], counts[1], len(row)


def _quick(entry: Scalar) -> Scalar:
    """An integer as an `int`, which is many times faster."""
    return plain(entry) if type(entry) is fmpq else entry


def _at_corners(rows: Rows, columns: int) -> Rows | None:
    """Rows with no negative entry, where the columns are all mixtures of a few pure ones. Sums that count the sites in
    each state are so, and the pure columns are the species with all sites alike.

    A row's largest entry is in a pure column, so exchanges that lead there find them far sooner than `_descend`.
    """
    entries = [entry for row in rows.values() for entry in distinct(row).values()]
    if columns < _MANY_COLUMNS * len(rows) or any(isinstance(entry, Quotient) for entry in entries):
        return None
    if all(map(is_positive, entries)):
        return rows
    rows, work, waiting = dict(rows), _WORK, list(rows)
    while waiting and work > 0:
        pivot = waiting.pop()
        sizes = {column: abs(entry) for column, entry in _in_integers(rows[pivot]).items()}
        if sizes[column := max(sizes, key=sizes.__getitem__)] > sizes[pivot]:
            rows |= _exchange(rows, pivot, column)
            del rows[pivot]
            work, waiting = work - columns * len(rows), [key for key in rows if key != column]
    return rows if all(is_positive(entry) for row in rows.values() for entry in row.values()) else None


def _descend(rows: Rows, entries: Entries) -> Rows:
    costs = {pivot: cost(row, entries) for pivot, row in rows.items()}
    symbolic = any(isinstance(entry, Quotient) for row in rows.values() for entry in row.values())
    work = _WORK // _SYMBOLIC_WORK if symbolic else _WORK
    integers = Memo[int, dict[int, int]](lambda pivot: _in_integers(rows[pivot]))
    improved = True
    while improved:
        improved = False
        for pivot, column in _exchanges(rows, costs):
            if work < 0:
                return rows
            if symbolic:
                new = {key: cost(row, entries) for key, row in _exchange(rows, pivot, column).items()}
            else:
                new = _costs_after(integers, [key for key in rows if column in rows[key]], pivot, column)
            after = _total(list(new.values()))
            work -= after[-1]
            if after < _total([costs[pivot if key == column else key] for key in new]):
                rows |= _exchange(rows, pivot, column)
                del rows[pivot], costs[pivot]
                costs |= new
                for key in new:
                    integers.pop(key, None)
                improved = True
                break
    return rows


def _in_integers(row: Vector) -> dict[int, int]:
    """A positive multiple of a row of numbers, which has the same cost."""
    scale = math.lcm(*{int(entry.denominator) for entry in row.values()})
    return {column: int(entry * scale) for column, entry in row.items()}


def _costs_after(rows: Rows, users: list[int], pivot: int, column: int) -> dict[int, Cost]:
    """The costs of the `_exchange` among rows of integers. Most exchanges are tried and not made."""
    source = rows[pivot]
    lead, sign = abs(source[column]), 1 if source[column] > 0 else -1
    costs = {column: (0, len([entry for entry in source.values() if entry * sign < 0]), len(source))}
    for key in users:
        if key != pivot:
            row = rows[key]
            get, weight = row.get, sign * row[column]
            values = [lead * get(place, 0) - weight * entry for place, entry in source.items()]
            values += map(row.__getitem__, row.keys() - source.keys())
            costs[key] = 0, len([value for value in values if value < 0]), len(values) - values.count(0)
    return costs


def _users(rows: Rows) -> dict[int, list[int]]:
    users: dict[int, list[int]] = {}
    for pivot, row in rows.items():
        for column in row:
            users.setdefault(column, []).append(pivot)
    return users


def _total(costs: list[Cost]) -> tuple[int, ...]:
    return tuple(map(sum, zip(*costs, strict=True)))


def _exchanges(rows: Rows, costs: dict[int, Cost]) -> Iterator[tuple[int, int]]:
    """The promising ones first: columns with negative entries, in the rows where they are positive."""
    troubled = {pivot for pivot, (undefined, negative, _) in costs.items() if undefined or negative}
    ranked = []
    for column, pivots in _users(rows).items() if troubled else ():
        # Among rows that are all positive, an exchange can only bring negative entries.
        if column in rows or troubled.isdisjoint(pivots):
            continue
        values = {pivot: rows[pivot][column] for pivot in pivots}
        negative = [value for value in values.values() if not is_positive(value)]
        depth = -sum(value for value in negative if not isinstance(value, Quotient))
        for pivot, value in values.items():
            mends = bool(negative) and is_positive(value)
            # The column that is most negative against its positive entry lies furthest outside the cone.
            steepness = fmpq(depth) / value if mends and not isinstance(value, Quotient) else 0
            ranked.append((not mends, -int(1024 * steepness), column, pivot))
    for *_, column, pivot in sorted(ranked):
        yield pivot, column


def _exchange(rows: Rows, pivot: int, column: int) -> Rows:
    """The rows that change when `column` takes the place of `pivot`."""
    inverse = _quick(fmpq(1) / entry if type(entry := rows[pivot][column]) is int else 1 / entry)
    new = times(rows[pivot], inverse)
    if type(inverse) is fmpq:
        new = {key: _quick(entry) for key, entry in new.items()}
    others = {key: row for key, row in rows.items() if key != pivot and column in row}
    return {column: new} | {key: plus_multiple(row, -row[column], new) for key, row in others.items()}
