"""Which constants depend on each other, by their gradients at a random point modulo a prime."""

from collections.abc import Collection, Sequence
from random import Random

from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.points import Point
from lumpwise.proof.algebra.residues import Residues, Scalar, random_prime
from lumpwise.proof.algebra.terms import Algebra, Terms, accumulate, without_zeros

Row = dict[int, Scalar]


def gradients(
    algebra: Algebra, functions: Sequence[Terms], parameters: Collection[int], random: Random
) -> list[Row]:
    """By the atoms in `parameters`. An opaque call has random partial derivatives."""
    field = Residues(random_prime(random), random)
    point = Point(algebra, field)
    known: dict[int, Row] = {atom: {atom: field.one} for atom in parameters}

    def gradient(terms: Terms) -> Row:
        row: Row = {}
        for monomial, coefficient in terms.items():
            value = point.monomial(monomial) * field.rational(coefficient)
            for atom, exponent in algebra.monomials[monomial]:
                accumulate(row, known.get(atom, {}), value * exponent / point.values[atom])
        return without_zeros(row)

    for index in algebra.atoms_in(functions):
        atom = algebra.atoms[index]
        for arg in atom.args:
            accumulate(known.setdefault(index, {}), gradient(arg), 1 if atom.kind == "sum" else field.draw())
    return list(map(gradient, functions))


def dependencies(rows: dict[int, Row], budget: Budget) -> list[set[int]]:
    """For each row that is a combination of earlier ones, the keys of those and its own."""
    echelon: dict[int, tuple[Row, Row]] = {}
    found = []
    for key, given in rows.items():
        budget.check()
        row, history = dict(given), {key: 1}
        for lead, (other, made_of) in echelon.items():
            if row.get(lead):
                factor = -row[lead] / other[lead]
                accumulate(row, other, factor)
                accumulate(history, made_of, factor)
        if row := without_zeros(row):
            echelon[min(row)] = row, history
        else:
            found.append(set(without_zeros(history)))
    return found
