"""The `sampling` method: the paper's Algorithms 3 and 4.

Evaluate the Jacobian at enough points to span all its values, then close the space under those matrices.
Points are integers. The arithmetic is exact, modulo the working prime.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from random import Random

from lumpwise.lumping.search.dual_numbers import Jacobian, PoleError, jacobian
from lumpwise.lumping.search.gradients import observed_span
from lumpwise.lumping.search.span import Span, Vector
from lumpwise.lumping.search.specialization import Problem, Specialization, UnluckyError
from lumpwise.proof.algebra.points import degree_bounds
from lumpwise.proof.algebra.residues import Scalar

# For each row of the Jacobian, its entries in all the matrices: (matrix, column, entry).
Matrices = dict[int, list[tuple[int, int, Scalar]]]

_SMALL_RANGE = 10
_DRAWS = 50


def close_under(matrices: Matrices, problem: Problem, at: Specialization) -> Span:
    """Step 3 of Algorithm 3."""
    span = observed_span(problem, at)
    for vector in span.unvisited():
        images: dict[int, Vector] = {}
        for row, weight in vector.items():
            for matrix, column, entry in matrices.get(row, ()):
                image = images.setdefault(matrix, {})
                image[column] = image.get(column, at.field.zero) + weight * entry
        for image in sorted(images.values(), key=len):
            span.add(image)
    return span


def sample_matrices(at: Specialization, epsilon: float, random: Random) -> Matrices:
    """Algorithm 4, after sparse and small starting points. The result does not depend on the observables."""
    size = at.algebra.state_count
    positions: dict[tuple[int, int], int] = {}
    span = Span(at.field.one, at.field)

    def add(matrix: Jacobian) -> bool:
        return span.add({positions.setdefault(place, len(positions)): e for place, e in matrix.items()})

    def random_matrix(highest: int) -> Jacobian | None:
        for _ in range(_DRAWS):
            try:
                return jacobian(at, {state: random.randint(1, highest) for state in range(size)})
            except PoleError:
                continue
        return None

    for sparse in _sparse_matrices(at, random):
        add(sparse)
    while (matrix := random_matrix(_SMALL_RANGE)) is not None and add(matrix):
        pass
    above, below = degree_bounds(at.algebra, at.system.derivatives)
    # A range beyond the prime gains nothing, so a tiny epsilon is reached by passing the test several times.
    rounds = math.ceil(math.log(epsilon) / math.log(1e-9))
    passed = 0
    while passed < rounds:
        matrix = random_matrix(sampling_range(above, below, len(span), size, epsilon ** (1 / rounds)))
        if matrix is None:
            raise UnluckyError
        passed = 0 if add(matrix) else passed + 1

    places = list(positions)
    matrices: Matrices = {}
    for pivot, rest in span.echelon().items():
        for position, entry in {pivot: at.field.one, **rest}.items():
            row, column = places[position]
            matrices.setdefault(row, []).append((pivot, column, entry))
    return matrices


def sampling_range(above: int, below: int, sampled: int, size: int, epsilon: float) -> int:
    """The paper's `N = [(Dn + (2M + 1)·Dd)/ε + n·Dd] + 1`."""
    return math.floor((above + (2 * sampled + 1) * below) / Fraction(epsilon) + size * below) + 1


def _sparse_matrices(at: Specialization, random: Random) -> Iterator[Jacobian]:
    """The Jacobian near each unit vector: with further states switched on until it is defined."""
    algebra = at.algebra
    switched_on: dict[int, int] = {}
    for state in range(algebra.state_count):
        for _ in range(algebra.state_count + 1):
            point = {state: 1, **switched_on}
            try:
                yield jacobian(at, point)
                break
            except PoleError as pole:
                inside = algebra.atoms_in([algebra.of_atom(pole.atom)], through_calls=False)
                off = [atom for atom in inside if atom < algebra.state_count and atom not in point]
                if not off:
                    break
                switched_on[off[0]] = random.randint(2, _SMALL_RANGE)
