"""Gradients of a combination of rates: at a random point, or coefficient by coefficient."""

from collections.abc import Container, Iterable

from lumpwise.lumping.search.span import Span, Vector
from lumpwise.lumping.search.specialization import Problem, Rates, Specialization, UnluckyError
from lumpwise.proof.algebra.points import power
from lumpwise.proof.algebra.residues import Scalar
from lumpwise.proof.algebra.terms import Factors

Polynomial = Iterable[tuple[Factors, Scalar]]

_DRAWS = 20


def observed_span(problem: Problem, at: Specialization) -> Span:
    """Where every search starts: the seeds, and all gradients of the observables that are not linear."""
    span = at.seeded_span(problem.seeds)
    for function in problem.functions:
        rates, passed = at.rates(function), 0
        while passed < problem.repeats(at.field.prime) and not problem.is_solved(span):
            passed = 0 if span.add(gradient(at, rates)) else passed + 1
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


def gradient_coefficients(terms: Polynomial, states: int, ignored: Container[int] = ()) -> list[Vector]:
    """The coefficient of each monomial in the gradient, without the `ignored` columns.

    Short vectors come first: added to a span, they make the long ones shorter.
    """
    vectors: dict[Factors, Vector] = {}
    for factors, coefficient in terms:
        for place, (atom, exponent) in enumerate(factors):
            if atom < states and atom not in ignored:
                if exponent == 1:
                    rest, entry = factors[:place] + factors[place + 1 :], coefficient
                else:
                    rest = (*factors[:place], (atom, exponent - 1), *factors[place + 1 :])
                    entry = coefficient * exponent
                vector = vectors.get(rest)
                if vector is None:
                    vectors[rest] = {atom: entry}
                else:
                    vector[atom] = entry
    return sorted(vectors.values(), key=len)
