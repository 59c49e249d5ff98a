"""Gradients of a combination of rates: at a random point, or coefficient by coefficient."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress

from lumpwise.lumping.search.span import Span, Vector
from lumpwise.lumping.search.specialization import Problem, Rates, Specialization, UnluckyError
from lumpwise.proof.algebra.points import power
from lumpwise.proof.algebra.residues import Scalar
from lumpwise.proof.algebra.terms import UNIT, Factors

Polynomial = Iterable[tuple[Factors, Scalar]]
# The random value of each variable and opaque call. That of a call is followed by its partial derivatives.
Drawn = dict[int, list[Scalar]]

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
    atoms = at.varying_atoms_in(rates)
    for _ in range(_DRAWS):
        with suppress(ZeroDivisionError):
            return _gradient(at, rates, atoms, {})
    raise UnluckyError


def states_in_calls(at: Specialization, rates: Rates) -> list[int]:
    """Each state that is alone in an argument of an opaque call that does not cancel, as in `log(x/K)`.

    The call's partial derivatives are independent of all else, so the state's unit vector is among the gradients.
    """
    algebra, atoms = at.algebra, at.varying_atoms_in(rates)
    calls = [atom for atom in atoms if atom > algebra.time and algebra.atoms[atom].kind != "sum"]
    slopes = dict.fromkeys(atoms, at.field.zero)
    try:
        if calls:
            _gradient(at, rates, atoms, {}, slopes)
    except ZeroDivisionError:
        return []
    powers = [
        algebra.monomials[monomial]
        for call in calls
        for argument in (at.arguments(call) if slopes[call] else ())
        if len(argument) == 1
        for monomial, coefficient in argument.items()
        if coefficient * at.field.one
    ]
    return [factors[0][0] for factors in powers if len(factors) == 1 and factors[0][0] < algebra.time]


def gradient_change(at: Specialization, rates: Rates, state: int) -> Vector:
    """The difference of the gradients at two random points that differ only in `state`.

    Terms that do not have the state in them would cancel, so `rates` may leave them out.
    """
    atoms, states = at.varying_atoms_in(rates), at.states_under
    for _ in range(_DRAWS):
        with suppress(ZeroDivisionError):
            drawn: Drawn = {}
            first = _gradient(at, rates, atoms, drawn)
            kept = {atom: values for atom, values in drawn.items() if state not in states[atom]}
            second = _gradient(at, rates, atoms, kept)
            return {column: entry - second[column] for column, entry in first.items()}
    raise UnluckyError


def _gradient(
    at: Specialization, rates: Rates, atoms: list[int], drawn: Drawn, slopes: dict[int, Scalar] | None = None
) -> Vector:
    """One pass forwards and one backwards. What is not yet `drawn` is added to it."""
    algebra, draw, zero = at.algebra, at.field.draw, at.field.zero
    monomials, time = algebra.monomials, algebra.time
    values: dict[int, Scalar] = {}
    products = {UNIT: at.field.one}
    # `slopes[a]` is `a` times the partial derivative by `a`, which a term adds to without a division.
    slopes = slopes or dict.fromkeys(atoms, zero)

    def evaluate(terms: Rates) -> None:
        for monomial in terms:
            if monomial not in products:
                result = None
                for atom, exponent in monomials[monomial]:
                    factor = values[atom] if exponent == 1 else power(values[atom], exponent)
                    result = factor if result is None else result * factor
                products[monomial] = result

    def spread(terms: Rates, adjoint: Scalar) -> None:
        for monomial, coefficient in terms.items():
            share = products[monomial] * coefficient * adjoint
            for atom, exponent in monomials[monomial]:
                slopes[atom] += share if exponent == 1 else share * exponent

    for atom in atoms:
        if atom > time and algebra.atoms[atom].kind == "sum":
            evaluate(terms := at.arguments(atom)[0])
            values[atom] = sum([products[monomial] * c for monomial, c in terms.items()], zero)
            continue
        if atom not in drawn:
            drawn[atom] = [draw()] if atom <= time else [draw() for _ in range(1 + len(at.arguments(atom)))]
        values[atom] = drawn[atom][0]
    evaluate(rates)
    spread(rates, at.field.one)
    for atom in reversed(atoms):
        if atom <= time:
            break
        adjoint = slopes[atom] / values[atom]
        if atom not in drawn:
            spread(at.arguments(atom)[0], adjoint)
            continue
        for argument, partial in zip(at.arguments(atom), drawn[atom][1:], strict=True):
            evaluate(argument)
            spread(argument, adjoint * partial)
    return {atom: slopes[atom] / values[atom] for atom in atoms if atom < time}


def add_gradient_coefficients(span: Span, terms: Polynomial, states: int) -> None:
    for vector in promising_coefficients(span, terms, states):
        span.add(vector)


def promising_coefficients(span: Span, terms: Polynomial, states: int) -> Iterator[Vector]:
    """The `gradient_coefficients` that are not plainly in the span by their turn, nor repeat an earlier one."""
    earlier: dict[tuple[int, ...], Vector] = {}
    for vector in gradient_coefficients(terms, states, span.units):
        if not span.units.issuperset(vector) and earlier.get(columns := tuple(vector)) != vector:
            earlier[columns] = vector
            yield vector


def gradient_coefficients(terms: Polynomial, states: int, ignored: Container[int] = ()) -> list[Vector]:
    """The coefficient of each monomial in the gradient, without the `ignored` columns.

    Short vectors come first: added to a span, they make the long ones shorter.
    """
    # By the monomial's `_key`. Its factors would take twice as long to hash.
    vectors: defaultdict[object, Vector] = defaultdict(dict)
    for factors, coefficient in terms:
        # A network's terms are a constant times a reactant or two. Slices would take as long as all the rest.
        if len(factors) == 2:
            (a, i), (b, j) = factors
            if i == j == 1 and b < states:
                if a not in ignored:
                    vectors[b][a] = coefficient
                if b not in ignored:
                    vectors[a][b] = coefficient
                continue
        elif len(factors) == 3:
            (a, i), (b, j), (c, k) = factors
            if i == j == k == 1 and c < states:
                if a not in ignored:
                    vectors[b, c][a] = coefficient
                if b not in ignored:
                    vectors[a, c][b] = coefficient
                if c not in ignored:
                    vectors[a, b][c] = coefficient
                continue
        for place, (atom, exponent) in enumerate(factors):
            if atom < states and atom not in ignored:
                lowered = ((atom, exponent - 1),) if exponent != 1 else ()
                key = _key(factors[:place] + lowered + factors[place + 1 :])
                vectors[key][atom] = coefficient * exponent if lowered else coefficient
    return sorted(vectors.values(), key=len)


def _key(factors: Factors) -> object:
    """One or two atoms with no exponent stand for their product."""
    match factors:
        case ((a, 1),):
            return a
        case ((a, 1), (b, 1)):
            return a, b
    return factors
