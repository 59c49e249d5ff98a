"""Choosing, for rows that share species, the species that each row stands for."""

from collections.abc import Iterator

from lumpwise.lumping.reduced.entries import Entries, is_positive, plus_multiple, times
from lumpwise.lumping.search.classes import joined
from lumpwise.lumping.search.span import Vector
from lumpwise.proof.algebra.quotients import Quotient

# Each row by its pivot: a column where it has 1 and every other row has 0.
Rows = dict[int, Vector]
# Entries that are undefined at the declared values, negative entries, and all entries.
Cost = tuple[int, int, int]

# The entries that one block's exchanges may compute. A rational function counts as many.
_WORK = 40_000
_SYMBOLIC_WORK = 100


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
    alike: dict[tuple[tuple[int, int], ...], list[int]] = {}
    for column, pivots in _users(block).items():
        pattern = tuple([(pivot, 0 if pivot == column else id(block[pivot][column])) for pivot in pivots])
        alike.setdefault(pattern, []).append(column)
    copies = {columns[0]: columns for columns in alike.values()}
    distinct = {pivot: {c: entry for c, entry in row.items() if c in copies} for pivot, row in block.items()}
    return {
        pivot: {copy: entry for column, entry in row.items() for copy in copies[column]}
        for pivot, row in _descend(distinct, entries).items()
    }


def cost(row: Vector, entries: Entries) -> Cost:
    negative = len(row) - sum(map(is_positive, row.values()))
    return sum(map(entries.is_undefined, row.values())), negative, len(row)


def _descend(rows: Rows, entries: Entries) -> Rows:
    costs = {pivot: cost(row, entries) for pivot, row in rows.items()}
    symbolic = any(isinstance(entry, Quotient) for row in rows.values() for entry in row.values())
    work = _WORK // _SYMBOLIC_WORK if symbolic else _WORK
    improved = True
    while improved:
        improved = False
        for pivot, column in _exchanges(rows, costs):
            if work < 0:
                return rows
            changed = _exchange(rows, pivot, column)
            work -= sum(map(len, changed.values()))
            new = {key: cost(row, entries) for key, row in changed.items()}
            if _total(list(new.values())) < _total(
                [costs[pivot if key == column else key] for key in changed]
            ):
                del rows[pivot], costs[pivot]
                rows |= changed
                costs |= new
                improved = True
                break
    return rows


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
            steepness = depth / value if mends and not isinstance(value, Quotient) else 0
            ranked.append((not mends, -int(1024 * steepness), column, pivot))
    for *_, column, pivot in sorted(ranked):
        yield pivot, column


def _exchange(rows: Rows, pivot: int, column: int) -> Rows:
    """The rows that change when `column` takes the place of `pivot`."""
    new = times(rows[pivot], 1 / rows[pivot][column])
    others = {key: row for key, row in rows.items() if key != pivot and column in row}
    return {column: new} | {key: plus_multiple(row, -row[column], new) for key, row in others.items()}
