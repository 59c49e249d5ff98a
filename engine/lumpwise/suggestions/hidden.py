"""Lumpings with rational coefficients that hold no single species, found with no observable.

An invariant space is invariant under any product of the Jacobian's values too, so it holds a left eigenvector
of such a product, or a kernel vector of a factor of its characteristic polynomial. Those vectors are closed
modulo a prime, and the spaces that have small fractions as entries go to the proof.
"""

from collections.abc import Callable, Iterator, Sequence

from flint import nmod_mat

from lumpwise.conservation.laws import conserved_span
from lumpwise.lumping.reduction import linear_combination
from lumpwise.lumping.search.dual_numbers import jacobian
from lumpwise.lumping.search.reconstruction import reconstruct
from lumpwise.proof.algebra.budget import OutOfBudgetError
from lumpwise.proof.algebra.residues import Scalar
from lumpwise.proof.algebra.terms import UNIT, to_rational
from lumpwise.suggestions import Suggestion
from lumpwise.suggestions.explorer import Explorer, Fingerprint
from lumpwise_dsl.expr.graph import Expr, number

Rows = list[list[Scalar]]

# On an invariant space, a random product has no factor of degree 3 or less with probability about 1/6.
_PRODUCTS, _DEGREE = 4, 3
_KERNEL_VECTORS = 16
_LISTED = 12
# One product of dense matrices takes about this many seconds times the size cubed, and cannot be interrupted.
_CUBE_SECONDS = 2e-9


def hidden_lumpings(explorer: Explorer) -> Iterator[Suggestion]:
    size = explorer.size
    if explorer.budget.remaining < 50 * _CUBE_SECONDS * size**3:
        raise OutOfBudgetError
    everything = explorer.problem([{state: {UNIT: 1}} for state in range(size)])
    conserved = conserved_span(everything, explorer.at)
    listed = 0
    for space in _invariant_spaces(explorer, lambda row: dict(enumerate(row)) not in conserved):
        forms = _rational_forms(explorer, space)
        if forms is None or space in explorer.spaces:
            continue
        explorer.spaces.add(space)
        reduction = explorer.prove(explorer.observing(forms))
        if reduction.dimension == len(space):
            forms = [variable.definition for variable in reduction.variables]
            texts = explorer.texts(forms)
            yield Suggestion("hidden", len(space), explorer.observing(forms), texts, forms=texts)
            if (listed := listed + 1) == _LISTED:
                return


def _invariant_spaces(explorer: Explorer, is_wanted: Callable[[list[Scalar]], bool]) -> Iterator[Fingerprint]:
    """Candidates with no unit vector."""
    values = [_jacobian_value(explorer) for _ in range(3)]
    for _ in range(_PRODUCTS):
        first, second, third = _jacobian_value(explorer), *explorer.random.sample(values, 2)
        product = first + second * third + third * first * second * explorer.field.draw()
        by_size: dict[int, Rows] = {}
        for vector in filter(is_wanted, _kernel_vectors(explorer, product)):
            if rows := _closed(explorer, [vector], [*values, product]):
                space = _fingerprint(rows)
                yield space
                if _rational_forms(explorer, space) is None:
                    by_size.setdefault(len(rows), []).extend(rows)
        # A space that is irreducible over the rationals may split modulo the prime, into parts of one size.
        for parts in by_size.values():
            if rows := _closed(explorer, parts, values):
                yield _fingerprint(rows)


def _jacobian_value(explorer: Explorer) -> nmod_mat:
    explorer.budget.check()
    size, field = explorer.size, explorer.field
    matrix = nmod_mat(size, size, field.prime)
    for place, entry in jacobian(explorer.at, {state: int(field.draw()) for state in range(size)}).items():
        matrix[place] = entry
    return matrix


def _kernel_vectors(explorer: Explorer, product: nmod_mat) -> Iterator[list[Scalar]]:
    size, transposed = explorer.size, product.transpose()
    for factor, _ in product.charpoly().factor()[1]:
        explorer.budget.check()
        if factor.degree() <= _DEGREE:
            value = nmod_mat(size, size, explorer.field.prime)
            for coefficient in reversed(factor.coeffs()):
                value *= transposed
                for index in range(size):
                    value[index, index] += coefficient
            kernel, nullity = value.nullspace()
            vectors = [[kernel[row, column] for row in range(size)] for column in range(nullity)]
            yield from _echelon(explorer, vectors)[: max(1, _KERNEL_VECTORS * (nullity > factor.degree()))]


def _closed(explorer: Explorer, rows: Rows, matrices: Sequence[nmod_mat]) -> Rows:
    """The smallest space around `rows` that the matrices keep; or none, once it holds a unit vector."""
    rank = 0
    rows = _echelon(explorer, rows)
    while rank < (rank := len(rows)):
        explorer.budget.check()
        if any(sum(map(bool, row)) == 1 for row in rows):
            return []
        basis = nmod_mat(rows, explorer.field.prime)
        rows = _echelon(explorer, [*rows, *(row for matrix in matrices for row in (basis * matrix).tolist())])
    return rows


def _echelon(explorer: Explorer, rows: Rows) -> Rows:
    echelon, rank = nmod_mat(rows, explorer.field.prime).rref()
    entries = echelon.entries()
    return [entries[row * explorer.size : (row + 1) * explorer.size] for row in range(rank)]


def _fingerprint(rows: Rows) -> Fingerprint:
    sparse = [[(column, int(entry)) for column, entry in enumerate(row) if entry] for row in rows]
    return tuple((row[0][0], tuple(row[1:])) for row in sparse)


def _rational_forms(explorer: Explorer, space: Fingerprint) -> list[Expr] | None:
    states, forms = explorer.system.states, []
    for pivot, rest in space:
        entries = {column: reconstruct(entry, explorer.field.prime) for column, entry in ((pivot, 1), *rest)}
        if any(entry is None for entry in entries.values()):
            return None
        forms.append(
            linear_combination({states[c]: number(to_rational(entry)) for c, entry in entries.items()})
        )
    return forms
