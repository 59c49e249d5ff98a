"""Entries like `2*K1/K3`. Most symbolic entries are such, and FLINT pays for every parameter in every operation."""

from typing import NamedTuple

from flint import fmpq

from lumpwise.lumping.search.polynomials import terms_of
from lumpwise.proof.algebra.quotients import FunctionField, Polynomial, Quotient
from lumpwise.proof.algebra.residues import Scalar
from lumpwise.proof.algebra.terms import Factors, Number, Terms


class Monomial(Quotient):
    """A `scale` that is not zero, times `factors`. Its polynomials are made when they are first asked for."""

    __slots__ = ("factors", "scale")

    def __init__(self, field: FunctionField, scale: Number, factors: Factors) -> None:
        self.field, self.scale, self.factors = field, fmpq(scale), factors

    def __getattr__(self, attribute: str) -> Polynomial:
        if attribute not in ("above", "below"):
            raise AttributeError(attribute)
        whole = self.field.convert({self.field.algebra.intern(self.factors): self.scale})
        self.above, self.below = whole.above, whole.below
        return getattr(whole, attribute)

    def __bool__(self) -> bool:
        return True

    def __mul__(self, other: Scalar) -> Quotient:
        if isinstance(other, Monomial):
            exponents = dict(self.factors)
            for atom, exponent in other.factors:
                exponents[atom] = exponents.get(atom, 0) + exponent
            factors = tuple(sorted([pair for pair in exponents.items() if pair[1]]))
            return Monomial(self.field, self.scale * other.scale, factors)
        if isinstance(other, Quotient) or not other:
            return super().__mul__(other)
        return Monomial(self.field, self.scale * other, self.factors)

    __rmul__ = __mul__

    def __neg__(self) -> Quotient:
        return self * -1

    def __rtruediv__(self, other: Scalar) -> Quotient:
        return self.__pow__(-1).__mul__(other)

    def __pow__(self, exponent: int) -> Quotient:
        factors = tuple([(atom, order * exponent) for atom, order in self.factors if exponent])
        return Monomial(self.field, self.scale**exponent, factors)

    def simplest(self) -> Scalar:
        return self if self.factors else self.scale


def as_quotient(field: FunctionField, terms: Terms) -> Quotient:
    if len(terms) == 1:
        scale, factors = field.algebra.single(terms)
        if all(field.algebra.atoms[atom].kind != "sum" for atom, _ in factors):
            return Monomial(field, scale, factors)
    return field.convert(terms)


class Split(NamedTuple):
    """A `scale` times `factors` times `sums`, each to the power 1 or -1. A sum is monic, and no variable divides it."""

    scale: Number
    factors: Factors
    sums: list[tuple[Polynomial, int]]


def split(entry: Quotient) -> Split:
    """The way to look into an entry that is not zero. A `Monomial` then never needs its polynomials."""
    if isinstance(entry, Monomial):
        return Split(entry.scale, entry.factors, [])
    factors, sums = [], []
    for part, sign in ((entry.above, 1), (entry.below, -1)):
        common = part.term_content()
        if not common.is_constant():
            factors += [(atom, sign * order) for atom, order in terms_of(entry.field, common)[0][0]]
        if len(part) > 1:
            sums.append((part / (common * part.leading_coefficient()), sign))
    return Split(entry.above.leading_coefficient(), tuple(factors), sums)
