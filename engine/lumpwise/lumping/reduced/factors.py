"""From rational functions back to expressions, in factors where that is shorter."""

from flint import fmpq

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

_FACTORED_TERMS = 200


class Writer:
    def __init__(self, algebra: Algebra, budget: Budget) -> None:
        self._algebra, self._budget = algebra, budget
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
        top, above = self._factors(value.field, value.above)
        bottom, below = self._factors(value.field, value.below)
        return scaled_product(to_rational(top / bottom), above, below)

    def _factors(self, field: FunctionField, polynomial: Polynomial) -> tuple[Number, list[Expr]]:
        monomial = polynomial.term_content()
        ((common, _),) = field.terms(monomial)
        shared = [power(self._atom(atom), number(exponent)) for atom, exponent in common]
        rest = polynomial / monomial
        if rest.is_constant():
            return rest.leading_coefficient(), shared
        scale, whole = self._primitive(field, rest)
        options = [(scale, [whole])]
        if len(rest) <= _FACTORED_TERMS:
            scale, factors = rest.factor()
            written = [(self._primitive(field, factor), int(exponent)) for factor, exponent in factors]
            for (content, _), exponent in written:
                scale *= content**exponent
            options.insert(0, (scale, [power(factor, number(exponent)) for (_, factor), exponent in written]))
        scale, best = min(options, key=lambda option: sum(map(written_size, option[1])))
        return scale, shared + best

    def _primitive(self, field: FunctionField, polynomial: Polynomial) -> tuple[Number, Expr]:
        """A number and a sum: with coprime integers where those are small, and its positive terms first."""
        terms = field.terms(polynomial)
        content = fmpq(0)
        for _, coefficient in terms:
            content = content.gcd(coefficient)
        if any(abs(coefficient) > 1000 * content for _, coefficient in terms):
            content = min(
                (abs(c) for _, c in terms), key=lambda c: sum((d / c).height_bits() for _, d in terms[:8])
            )
        if 2 * sum(coefficient < 0 for _, coefficient in terms) > len(terms):
            content = -content
        written = [
            scaled_product(
                to_rational(c / content), [power(self._atom(a), number(e)) for a, e in factors], []
            )
            for factors, c in terms
        ]
        return content, add(sorted(written, key=lambda term: term.kind == "negative"))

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


def scaled_product(scale: Rational, above: list[Expr], below: list[Expr]) -> Expr:
    """`scale` times `above` over `below`, with the number as people write it: `2*x/3`, but `0.37*x`."""
    if scale < 0:
        return negate(scaled_product(-scale, above, below))
    top = number(scale)
    if scale.denominator != 1 and (top.kind != "number" or (scale.denominator < 5 and (above or below))):
        top, below = number(scale.numerator), [number(scale.denominator), *below]
    divisor = multiply(below)
    return multiply([top, *above, ONE if divisor is ONE else reciprocal(divisor)])
