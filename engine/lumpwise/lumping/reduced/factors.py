"""From rational functions back to expressions, in factors where that is shorter."""

from flint import fmpq

from lumpwise.lumping.reduced.monomials import split
from lumpwise.lumping.search.polynomials import terms_of
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.normalizer import POWER
from lumpwise.proof.algebra.quotients import FunctionField, Polynomial, Quotient
from lumpwise.proof.algebra.residues import Scalar
from lumpwise.proof.algebra.terms import Algebra, Number, Terms, to_rational
from lumpwise_dsl.expr.graph import (
    ONE,
    TIME,
    ZERO,
    Expr,
    Rational,
    add,
    call,
    multiply,
    name,
    negate,
    number,
    power,
    reciprocal,
    written_size,
)
from lumpwise_dsl.memo import Memo

# Each term's factors, and its coefficient.
_Terms = list[tuple[tuple[Expr, ...], Number]]

_FACTORED_TERMS = 200


class Writer:
    def __init__(self, algebra: Algebra, budget: Budget) -> None:
        self._algebra, self._budget = algebra, budget
        # By a polynomial's field and text. Many entries have one denominator.
        self._factored: dict[tuple[FunctionField, str], tuple[Number, list[Expr]]] = {}
        self._powers = Memo[tuple[int, int], Expr](lambda pair: power(self._atom(pair[0]), number(pair[1])))
        self._calls: dict[int, Expr] = {}

    def lowest_terms(self, terms: Terms) -> Expr:
        """Raises OutOfBudgetError."""
        atoms = self._algebra.atoms_in([terms], through_calls=False)
        return self.expression(FunctionField(self._algebra, atoms, self._budget).convert(terms))

    def expression(self, value: Scalar) -> Expr:
        """A number or a `Quotient`."""
        if not isinstance(value, Quotient):
            return scaled_product(to_rational(value), [], [])
        if not value:
            return ZERO
        scale, factors, sums = split(value)
        sides = {
            sign: [self._powers[atom, sign * order] for atom, order in factors if sign * order > 0]
            for sign in (1, -1)
        }
        for part, sign in sums:
            if (key := (value.field, str(part))) not in self._factored:
                self._factored[key] = self._shorter(value.field, part)
            content, written = self._factored[key]
            scale *= content**sign
            sides[sign] += written
        return scaled_product(to_rational(scale), sides[1], sides[-1])

    def _shorter(self, field: FunctionField, polynomial: Polynomial) -> tuple[Number, list[Expr]]:
        """In factors, or else as it is."""
        if len(polynomial) > _FACTORED_TERMS:
            scale, factors = fmpq(1), [(polynomial, 1)]
        else:
            scale, factors = polynomial.factor()
        written = []
        for factor, exponent in factors:
            content, expr = _primitive(self._written_terms(field, factor))
            scale *= content ** int(exponent)
            written.append(power(expr, number(int(exponent))))
        if sum(exponent for _, exponent in factors) == 1:
            return scale, written
        whole_scale, whole = _primitive(self._written_terms(field, polynomial))
        is_shorter = sum(map(written_size, written)) <= written_size(whole)
        return (scale, written) if is_shorter else (whole_scale, [whole])

    def _written_terms(self, field: FunctionField, polynomial: Polynomial) -> _Terms:
        powers = self._powers.__getitem__
        return [(tuple(map(powers, factors)), c) for factors, c in terms_of(field, polynomial)]

    def _atom(self, index: int) -> Expr:
        atom = self._algebra.atoms[index]
        if atom.kind != "call":
            return TIME if atom.kind == "time" else name(atom.label)
        if index not in self._calls:
            # Inner calls first, so that this never recurses deeply.
            for inner in [*self._algebra.atoms_in(atom.args), index]:
                kind, label, args, _ = self._algebra.atoms[inner]
                if kind == "call" and inner not in self._calls:
                    written = [self.lowest_terms(arg) for arg in args]
                    self._calls[inner] = power(*written) if label == POWER else call(label, written)
        return self._calls[index]


def _primitive(terms: _Terms) -> tuple[Number, Expr]:
    """A number and a sum: with coprime integers where those are small, and its positive terms first."""
    content = fmpq(0)
    for _, coefficient in terms:
        content = content.gcd(coefficient)
    largest = 1000 * content
    if any(abs(coefficient) > largest for _, coefficient in terms):
        content = min(
            (abs(c) for _, c in terms), key=lambda c: sum((d / c).height_bits() for _, d in terms[:8])
        )
    if 2 * sum(coefficient < 0 for _, coefficient in terms) > len(terms):
        content = -content
    written = [scaled_product(to_rational(c / content), list(factors), []) for factors, c in terms]
    return content, add(sorted(written, key=lambda term: term.kind == "negative"))


def scaled_product(scale: Rational, above: list[Expr], below: list[Expr]) -> Expr:
    """`scale` times `above` over `below`, with the number as people write it: `2*x/3`, but `0.37*x`."""
    if scale < 0:
        return negate(scaled_product(-scale, above, below))
    top = number(scale)
    if scale.denominator != 1 and (top.kind != "number" or (scale.denominator < 5 and (above or below))):
        top, below = number(scale.numerator), [number(scale.denominator), *below]
    divisor = multiply(below)
    return multiply([top, *above, ONE if divisor is ONE else reciprocal(divisor)])
