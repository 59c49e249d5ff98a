"""The echelon form of a polynomial system with no symbolic constants, where its entries are huge.

A long chain of linear equations gives fractions of hundreds of digits, and a search for each of the
dozens of primes that they need is slow. The vectors that span the space are far smaller. So they are
computed exactly, one prime only tells which of them are independent, and FLINT eliminates once.
"""

from flint import fmpq, fmpq_mat

from lumpwise.lumping.search.gradients import gradient_coefficients
from lumpwise.lumping.search.parametric import Place
from lumpwise.lumping.search.reconstruction import ENTRY_BITS
from lumpwise.lumping.search.span import Span, Vector
from lumpwise.lumping.search.specialization import Problem, UnluckyError
from lumpwise.proof.algebra.residues import Residues
from lumpwise.proof.algebra.terms import UNIT, Number, Terms, accumulate, without_zeros


def exact_entries(problem: Problem, pivots: list[int], field: Residues) -> dict[Place, Number] | None:
    """Those that are not too large to write, or None if the vectors themselves grow too large."""
    system, span = problem.system, Span(field.one, field)
    basis: list[Vector] = []

    def add(vector: Vector) -> None:
        if not problem.is_solved(span) and span.add(
            {column: field.rational(c) for column, c in vector.items()}
        ):
            basis.append(vector)

    def add_gradient(function: Terms) -> None:
        terms = [(system.algebra.monomials[monomial], c) for monomial, c in function.items()]
        for image in gradient_coefficients(terms, system.algebra.state_count):
            add(image)

    for seed in problem.seeds:
        add({state: coefficient[UNIT] for state, coefficient in seed.items()})
    for function in problem.functions:
        add_gradient(function)
    bits = 0
    for vector in basis:
        bits += max(fmpq(entry).height_bits() for entry in vector.values())
        if bits > 30 * ENTRY_BITS:
            return None
        derivative: Vector = {}
        for state, weight in vector.items():
            accumulate(derivative, system.derivatives[state], weight)
        add_gradient(without_zeros(derivative))
    columns = sorted({column for vector in basis for column in vector})
    echelon = fmpq_mat([[vector.get(column, 0) for column in columns] for vector in basis]).rref()[0]
    rows = [without_zeros(dict(zip(columns, row, strict=True))) for row in echelon.tolist()]
    if [min(row) for row in rows] != pivots:
        raise UnluckyError
    return {
        (pivot, column): entry
        for pivot, row in zip(pivots, rows, strict=True)
        for column, entry in row.items()
        if column != pivot and entry.height_bits() <= ENTRY_BITS
    }
