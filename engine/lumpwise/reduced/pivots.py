"""Choosing, for rows that share species, the species that each row stands for."""

from collections.abc import Iterator

from lumpwise.algebra.quotients import Quotient
from lumpwise.algebra.span import Vector
from lumpwise.reduced.entries import Entries, is_positive, plus_multiple, times

# Each row by its pivot: a column where it has 1 and every other row has 0.
Rows = dict[int, Vector]
# Entries that are undefined at the declared values, negative entries, and all entries.
Cost = tuple[int, int, int]

_WORK = 150_000
_SYMBOLIC_WORK = 100


def blocks(rows: Rows) -> Iterator[Rows]:
    """Split rows into groups that share no species."""
    users: dict[int, list[int]] = {}
    for pivot, row in rows.items():
        for column in row:
            users.setdefault(column, []).append(pivot)
    seen: set[int] = set()
    for start in rows:
        if start not in seen:
            seen.add(start)
            members = [start]
            for pivot in members:
                for column in rows[pivot]:
                    members += [other for other in users.get(column, ()) if other not in seen]
                    seen.update(users.pop(column, ()))
            yield {pivot: rows[pivot] for pivot in sorted(members)}


def improve_pivots(block: Rows, entries: Entries) -> Rows:
    """Exchange pivots while that lowers the cost, within a fixed amount of work."""
    rows = dict(block)
    costs = {pivot: cost(row, entries) for pivot, row in rows.items()}
    symbolic = any(isinstance(entry, Quotient) for row in rows.values() for entry in row.values())
    work = _WORK // _SYMBOLIC_WORK if symbolic else _WORK
    improved = True
    while improved:
        improved = False
        for pivot, column in _exchanges(rows, costs):
            changed = _exchange(rows, pivot, column)
            work -= sum(map(len, changed.values()))
            new = {key: cost(row, entries) for key, row in changed.items()}
            old = [costs[pivot if key == column else key] for key in changed]
            if _total(list(new.values())) < _total(old):
                del rows[pivot], costs[pivot]
                rows |= changed
                costs |= new
                improved = True
                break
            if work < 0:
                return rows
    return rows


def cost(row: Vector, entries: Entries) -> Cost:
    negative = sum(not is_positive(entry) for entry in row.values())
    return sum(map(entries.is_undefined, row.values())), negative, len(row)


def _total(costs: list[Cost]) -> tuple[int, ...]:
    return tuple(map(sum, zip(*costs, strict=True)))


def _exchanges(rows: Rows, costs: dict[int, Cost]) -> Iterator[tuple[int, int]]:
    """The promising ones first: columns with a negative entry, in the rows where they are positive."""
    users: dict[int, list[int]] = {}
    for pivot, row in rows.items():
        for column in row:
            if column != pivot:
                users.setdefault(column, []).append(pivot)
    troubled = {pivot for pivot, (undefined, negative, _) in costs.items() if undefined or negative}
    ranked = []
    for column, pivots in users.items():
        if troubled.intersection(pivots) or (len(pivots) > 1 and len(users) <= 100):
            signs = {pivot: is_positive(rows[pivot][column]) for pivot in pivots}
            mixed = not all(signs.values())
            for pivot in pivots:
                steepness = _steepness(rows, pivots, pivot, column) if signs[pivot] and mixed else 0
                ranked.append((not (mixed and signs[pivot]), -steepness, column, pivot))
    for *_, column, pivot in sorted(ranked):
        yield pivot, column


def _steepness(rows: Rows, pivots: list[int], pivot: int, column: int) -> float:
    """How negative the column is, against its entry in this row. The steepest one mends the most."""
    values = [rows[other][column] for other in pivots]
    if any(isinstance(value, Quotient) for value in values):
        return 0
    return int(-sum(value for value in values if value < 0) * 1024 / rows[pivot][column])


def _exchange(rows: Rows, pivot: int, column: int) -> Rows:
    """The rows that change when `column` takes the place of `pivot`."""
    new = times(rows[pivot], 1 / rows[pivot][column])
    others = {key: row for key, row in rows.items() if key != pivot and column in row}
    return {column: new} | {key: plus_multiple(row, -row[column], new) for key, row in others.items()}
