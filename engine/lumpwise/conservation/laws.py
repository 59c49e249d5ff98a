"""The linear forms whose derivative is identically zero, from the actual right-hand side."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping
from math import prod
from random import Random

from lumpwise.lumping.reduced.entries import Entries, is_positive, times
from lumpwise.lumping.reduced.pivots import blocks, improve_pivots
from lumpwise.lumping.reduced.row_scale import Scaling
from lumpwise.lumping.search.lift import Searches, lift
from lumpwise.lumping.search.span import Span, Vector
from lumpwise.lumping.search.specialization import Problem, Specialization
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.points import power
from lumpwise.proof.algebra.residues import Scalar, random_prime
from lumpwise.proof.algebra.terms import UNIT, Factors, accumulate
from lumpwise.proof.system import System
from lumpwise_dsl.expr.graph import Expr

# Each law by a species that occurs in it and in no other.
Laws = dict[str, dict[str, Expr]]


def find_laws(system: System, spared: Container[str], budget: Budget, random: Random) -> Laws:
    """Unproved, and sparse and non-negative where they can be. Their own species are not `spared` if possible."""
    states = system.states
    problem = Problem(system, [{state: {UNIT: 1}} for state in range(len(states))], 1e-9, budget)
    echelon = lift(
        problem, Searches(conserved_span, conserved_span), iter(lambda: random_prime(random), 0), random
    )
    entries = Entries(system, echelon, [])
    scaling = Scaling(system, entries)
    too_large = {pivot for pivot, _ in echelon.unknown}
    laws: Laws = {}
    for block in blocks({pivot: row for pivot, row in entries.rows.items() if pivot not in too_large}):
        budget.check()
        rows = improve_pivots(block, entries)
        uses = Counter(column for row in rows.values() for column in row)
        for row in rows.values():
            row = times(row, scaling.scale(row))
            own = [column for column in sorted(row) if uses[column] == 1]
            best = min(
                own,
                key=lambda c: (
                    entries.is_undefined(1 / row[c]),
                    states[c] in spared,
                    not is_positive(row[c]),
                ),
            )
            laws[states[best]] = {states[c]: entries.expression(row[c]) for c in sorted(row)}
    order = {state: index for index, state in enumerate(states)}
    return dict(sorted(laws.items(), key=lambda law: order[law[0]]))


def conserved_span(problem: Problem, at: Specialization) -> Span:
    """The vectors that are orthogonal to every value of the right-hand side."""
    size = at.algebra.state_count
    # With the states in reverse order here, the laws come out in echelon form and need no elimination.
    mirror = range(size - 1, -1, -1)
    columns: dict[int, Vector] = {}
    for state in range(size):
        for rate, coefficient in at.derivative(state).items():
            columns.setdefault(rate, {})[mirror[state]] = at.field.one * coefficient
    values, groups = at.empty_span(), _dependent_rates(at, columns)
    for rate in sorted(
        columns.keys() - set[int]().union(*groups), key=lambda rate: (len(columns[rate]), rate)
    ):
        problem.budget.check()
        values.add(columns[rate])
    for group in sorted(groups, key=len):
        while len(values) < size and values.add(_random_value(at, {rate: columns[rate] for rate in group})):
            problem.budget.check()
    laws = at.empty_span()
    for law in values.annihilator(size):
        problem.budget.check()
        laws.add({mirror[column]: entry for column, entry in law.items()})
    return laws


def _dependent_rates(at: Specialization, rates: Iterable[int]) -> list[list[int]]:
    """Groups of rates that may depend on each other, as `x/(1 + x)`, `1/(1 + x)` and 1 do.

    That takes a sum, and the same powers of all that is in no sum.
    """
    algebra = at.algebra
    sums = {atom for atom in at.varying_atoms if algebra.atoms[atom].kind == "sum"}
    inside = sums.union(algebra.atoms_in([algebra.atoms[atom].args[0] for atom in sums], through_calls=False))
    groups: dict[Factors, list[int]] = {}
    for rate in rates if sums else ():
        groups.setdefault(
            tuple([pair for pair in algebra.monomials[rate] if pair[0] not in inside]), []
        ).append(rate)
    return [
        group
        for group in groups.values()
        if any(a in sums for rate in group for a, _ in algebra.monomials[rate])
    ]


def _random_value(at: Specialization, columns: Mapping[int, Vector]) -> Vector:
    """The sum of each rate times its column, at a random point."""
    values: dict[int, Scalar] = {}

    def product(monomial: int) -> Scalar:
        return prod(
            [power(values[atom], order) for atom, order in at.algebra.monomials[monomial]], start=at.field.one
        )

    for atom in at.varying_atoms_in(columns):
        if at.algebra.atoms[atom].kind == "sum":
            values[atom] = sum(
                [product(each) * c for each, c in at.arguments(atom)[0].items()], at.field.zero
            )
        else:
            values[atom] = at.field.draw()
    result: Vector = {}
    for rate, column in columns.items():
        accumulate(result, column, product(rate))
    return result
