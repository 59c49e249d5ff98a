"""A recorded search, replayed on rational functions. While they stay small, that is quicker than interpolation."""

from lumpwise.lumping.search.interpolation import Sparse
from lumpwise.lumping.search.polynomials import terms_of
from lumpwise.lumping.search.reconstruction import reconstruct
from lumpwise.lumping.search.trace import Program
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.algebra.quotients import FunctionField, Polynomial
from lumpwise.proof.algebra.residues import Residues
from lumpwise.proof.algebra.terms import Algebra

_PARAMETERS = 12
_STEPS = 1_000
# Of one product of polynomials.
_WORDS = 10_000


def replayed(program: Program, algebra: Algebra, field: Residues) -> dict[int, tuple[Sparse, Sparse]] | None:
    """Numerator and denominator of each output, by its index. None if one is too large for this way."""
    if len(program.inputs) > _PARAMETERS or len(program.steps) > _STEPS or not field.is_word:
        return None
    functions = FunctionField(algebra, program.inputs, Budget(None, _WORDS), field.prime)

    def rationals(polynomial: Polynomial) -> Sparse:
        return {factors: reconstruct(int(c), field.prime) for factors, c in terms_of(functions, polynomial)}

    try:
        outputs = program({atom: functions.convert(algebra.of_atom(atom)) for atom in program.inputs}, int)
    except OutOfBudgetError:
        return None
    found = {index: (rationals(each.above), rationals(each.below)) for index, each in enumerate(outputs)}
    return (
        None if any(c is None for pair in found.values() for part in pair for c in part.values()) else found
    )
