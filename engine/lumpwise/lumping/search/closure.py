"""The `closure` method: grow the space by single gradients, without ever spanning the Jacobian's values.

For `v` in the space, `v·J(x)` is the gradient of `v·f` and must lie in the space too. Every vector found
is the image of one in the true space, so the dimension reached is a certain lower bound.
"""

import math

from lumpwise.lumping.search.span import Span, Vector
from lumpwise.lumping.search.specialization import Problem, Rates, Specialization, UnluckyError
from lumpwise.proof.algebra.points import power
from lumpwise.proof.algebra.residues import Scalar

_DRAWS = 20


def closure(problem: Problem, at: Specialization) -> Span:
    span = at.seeded_span(problem.seeds)
    # While rows are sparse, each touches few rates: taking them one by one keeps the work local.
    for vector in span.unvisited():
        rates = at.combined(vector)
        while rates and not span.is_dense and not problem.is_solved(span) and span.add(gradient(at, rates)):
            pass
        if problem.is_solved(span):
            return span
        if span.is_dense:
            break
    # Were the space not invariant, a random vector's gradient would lie in it with probability degree/prime.
    chance = min(0.5, problem.degree / at.field.prime)
    needed = math.ceil((math.log(problem.epsilon) - math.log(len(problem.reach[0]))) / math.log(chance))
    passed = 0
    while passed < needed and not problem.is_solved(span):
        grew = span.add(gradient(at, at.combined(span.random_vector(at.field))))
        passed = 0 if grew else passed + 1
    return span


def gradient(at: Specialization, rates: Rates) -> Vector:
    """The gradient of a combination of rates at a new random point."""
    for _ in range(_DRAWS):
        try:
            return _gradient(at, rates)
        except ZeroDivisionError:
            continue
    raise UnluckyError


def _gradient(at: Specialization, rates: Rates) -> Vector:
    """One pass forwards and one backwards. An opaque call's value and partial derivatives are random."""
    algebra, draw, zero = at.algebra, at.field.draw, at.field.zero
    monomials = algebra.monomials
    values: dict[int, Scalar] = {}
    products: dict[int, Scalar] = {}
    # `slopes[a]` is `a` times the partial derivative by `a`, which a term adds to without a division.
    slopes: dict[int, Scalar] = {}

    def product(monomial: int) -> Scalar:
        result = products.get(monomial)
        if result is None:
            result = at.field.one
            for atom, exponent in monomials[monomial]:
                result *= values[atom] if exponent == 1 else power(values[atom], exponent)
            products[monomial] = result
        return result

    def spread(terms: Rates, adjoint: Scalar) -> None:
        for monomial, coefficient in terms.items():
            share = product(monomial) * coefficient * adjoint
            for atom, exponent in monomials[monomial]:
                slopes[atom] += share if exponent == 1 else share * exponent

    atoms = [atom for atom in algebra.atoms_in([rates]) if not algebra.atoms[atom].constant]
    for atom in atoms:
        slopes[atom] = zero
        if algebra.atoms[atom].kind == "sum":
            values[atom] = sum([product(m) * c for m, c in at.arguments(atom)[0].items()], zero)
        else:
            values[atom] = draw()
    spread(rates, at.field.one)
    for atom in reversed(atoms):
        if atom <= algebra.time:
            break
        adjoint = slopes[atom] / values[atom]
        for argument in at.arguments(atom):
            spread(argument, adjoint if algebra.atoms[atom].kind == "sum" else adjoint * draw())
    return {atom: slopes[atom] / values[atom] for atom in atoms if atom < algebra.state_count}
