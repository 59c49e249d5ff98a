"""Splitting a space by how fast its states change near the origin.

The space is invariant under the Jacobian at the origin, which is very sparse, since every product of states drops out
of it. Where that matrix falls into blocks with no eigenvalue in common, the projection on each block is a polynomial in
it. So a vector of the space may be cut along the blocks, and each part lies in the space. A thousand substrates with
distinct rates then come apart at once, where gradients would stay dense until the last.
"""

from flint import nmod_mat

from lumpwise.lumping.search.classes import joined
from lumpwise.lumping.search.dual_numbers import PoleError, jacobian
from lumpwise.lumping.search.span import Span, Vector
from lumpwise.lumping.search.specialization import Problem, Specialization

# A block's characteristic polynomial costs the cube of its size.
_LARGEST_BLOCK = 60


def split_at_origin(problem: Problem, at: Specialization, span: Span) -> None:
    """Add the parts of the span's rows. Columns whose unit vectors it holds are left out of the matrix."""
    algebra, states = at.algebra, set(problem.reach[0]) - span.units
    if not at.field.is_word or any(atom.kind in ("call", "input") for atom in algebra.atoms[algebra.time :]):
        return
    try:
        matrix = {place: entry for place, entry in jacobian(at, {}).items() if states.issuperset(place)}
    except PoleError:
        return
    blocks: dict[int, list[int]] = {}
    for state, label in joined([*([state] for state in states), *matrix]).items():
        blocks.setdefault(label, []).append(state)
    if max(map(len, blocks.values()), default=0) > _LARGEST_BLOCK:
        return
    sharing: dict[tuple[int, ...], list[int]] = {}
    for block in blocks.values():
        entries = [[int(matrix.get((row, column), 0)) for column in block] for row in block]
        for factor, _ in nmod_mat(entries, at.field.prime).charpoly().factor()[1]:
            sharing.setdefault(tuple(map(int, factor.coeffs())), []).extend(block)
    labels = joined(sharing.values())
    for pivot, rest in span.echelon().items():
        parts: dict[int, Vector] = {}
        for column, entry in {pivot: at.field.one, **rest}.items():
            if column in labels and column not in span.units:
                parts.setdefault(labels[column], {})[column] = entry
        for part in parts.values():
            span.add(part)
