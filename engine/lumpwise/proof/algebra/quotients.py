"""Rational functions in lowest terms, by FLINT. Exact and canonical, but possibly huge."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from flint import fmpq_mpoly_ctx, fmpz_mod_mpoly_ctx, nmod_mpoly_ctx

from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.residues import WORD_BITS, Scalar
from lumpwise.proof.algebra.terms import Algebra, Factors, Terms

# A FLINT polynomial in several variables, over the rationals or modulo a prime.
Polynomial = Any

# With more variables, an exponent vector is slow to pass to FLINT.
_WIDE = 24


class Quotient:
    """Coprime `above` and `below`, the latter monic. Numbers mix in as operands."""

    __slots__ = ("above", "below", "field")

    def __init__(self, field: "FunctionField", above: Polynomial, below: Polynomial) -> None:
        lead = below.leading_coefficient()
        self.field = field
        self.above, self.below = (above, below) if lead == 1 else (above / lead, below / lead)

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    def __eq__(self, other: Scalar) -> bool:
        other = self.field.lift(other)
        return bool(self.above == other.above and self.below == other.below)

    def __hash__(self) -> int:
        return hash((len(self.above), len(self.below)))

    def __add__(self, other: Scalar) -> "Quotient":
        other, times = self.field.lift(other), self.field.times
        if self.below == other.below == self.field.one:
            return Quotient(self.field, self.above + other.above, self.below)
        shared = self.below.gcd(other.below)
        mine, theirs = self.below / shared, other.below / shared
        above = times(self.above, theirs) + times(other.above, mine)
        if above.is_zero():
            return self.field.lift(0)
        cancelled = above.gcd(shared)
        return Quotient(self.field, above / cancelled, times(mine, other.below / cancelled))

    def __mul__(self, other: Scalar) -> "Quotient":
        other, times = self.field.lift(other), self.field.times
        first, second = self.above.gcd(other.below), other.above.gcd(self.below)
        above = times(self.above / first, other.above / second)
        return Quotient(self.field, above, times(self.below / second, other.below / first))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Quotient":
        return Quotient(self.field, -self.above, self.below)

    def __sub__(self, other: Scalar) -> "Quotient":
        return self + -self.field.lift(other)

    def __rsub__(self, other: Scalar) -> "Quotient":
        return -self + self.field.lift(other)

    def __truediv__(self, other: Scalar) -> "Quotient":
        return self * self.field.lift(other) ** -1

    def __rtruediv__(self, other: Scalar) -> "Quotient":
        return self**-1 * self.field.lift(other)

    def __pow__(self, exponent: int) -> "Quotient":
        if exponent < 0 and not self:
            raise ZeroDivisionError
        above, below = (self.above, self.below) if exponent > 0 else (self.below, self.above)
        return Quotient(self.field, *(self.field.power(part, abs(exponent)) for part in (above, below)))

    def simplest(self) -> Scalar:
        """The number that this is, or else itself."""
        if self.above.is_constant() and self.below.is_constant():
            return self.above.leading_coefficient()
        return self


class FunctionField:
    """Rational functions of `atoms`. Those that are not sums are its `variables`.

    FLINT stores dense exponent vectors, so pass only the atoms that occur. With a `modulus`, `inner` gives
    each sum's terms with integer coefficients.
    """

    def __init__(
        self,
        algebra: Algebra,
        atoms: Iterable[int],
        budget: Budget,
        modulus: int | None = None,
        inner: Callable[[int], Terms] | None = None,
    ) -> None:
        self.algebra, self.budget = algebra, budget
        self.variables = [atom for atom in atoms if algebra.atoms[atom].kind != "sum"]
        self._places = {atom: place for place, atom in enumerate(self.variables)}
        self._inner = inner or (lambda atom: algebra.atoms[atom].args[0])
        self._sums: dict[int, Quotient] = {}
        self._width = max(1, len(self.variables))
        names = ("v", self._width)
        self.context: Any
        if modulus is None:
            self.context = fmpq_mpoly_ctx.get(names)
        elif modulus.bit_length() <= WORD_BITS:
            self.context = nmod_mpoly_ctx.get(names, modulus=modulus)
        else:
            self.context = fmpz_mod_mpoly_ctx.get(names, modulus=modulus)
        self.one = self.context.constant(1)

    def convert(self, terms: Terms) -> Quotient:
        for atom in self.algebra.atoms_in([terms], through_calls=False):
            if self.algebra.atoms[atom].kind == "sum" and atom not in self._sums:
                self._sums[atom] = self._convert(self._inner(atom))
        return self._convert(terms)

    def lift(self, value: Scalar) -> Quotient:
        return value if isinstance(value, Quotient) else Quotient(self, self.one * value, self.one)

    def times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        self.budget.check(len(left) * len(right) * (2 + self._width // 8))
        return left * right

    def power(self, base: Polynomial, exponent: int) -> Polynomial:
        if len(base) <= 1 or exponent == 1:
            return base**exponent
        result = self.one
        for _ in range(exponent):
            result = self.times(result, base)
        return result

    def _convert(self, terms: Terms) -> Quotient:
        groups: dict[Factors, dict[Factors, Scalar]] = {}
        for monomial, coefficient in terms.items():
            factors = self.algebra.monomials[monomial]
            sums = tuple([pair for pair in factors if pair[0] not in self._places])
            rest = tuple([pair for pair in factors if pair[0] in self._places])
            groups.setdefault(sums, {})[rest] = coefficient
        if groups.keys() == {()}:
            return self._laurent(groups[()])
        result = self.lift(0)
        # Terms that share a denominator meet early, and most often cancel before they meet the others.
        for sums in sorted(groups, key=lambda sums: [pair for pair in reversed(sums) if pair[1] < 0]):
            part = self._laurent(groups[sums])
            for atom, exponent in sums:
                part *= self._sums[atom] ** exponent
            result += part
        return result

    def _laurent(self, terms: Mapping[Factors, Scalar]) -> Quotient:
        self.budget.check(len(terms) * self._width)
        if self._width > _WIDE and len(terms) <= _WIDE:
            return self._from_generators(terms)
        shift = [0] * self._width
        for factors in terms:
            for atom, exponent in factors:
                shift[self._places[atom]] = max(shift[self._places[atom]], -exponent)
        rows = {}
        for factors, coefficient in terms.items():
            row = shift.copy()
            for atom, exponent in factors:
                row[self._places[atom]] += exponent
            rows[tuple(row)] = coefficient
        return Quotient(self, self.context.from_dict(rows), self.context.from_dict({tuple(shift): 1}))

    def _from_generators(self, terms: Mapping[Factors, Scalar]) -> Quotient:
        """The same as `_laurent`, by multiplying variables."""
        shift: dict[int, int] = {}
        for atom, exponent in [pair for factors in terms for pair in factors if pair[1] < 0]:
            shift[atom] = max(shift.get(atom, 0), -exponent)

        def monomial(factors: Factors) -> Polynomial:
            exponents, result = shift | {atom: e + shift.get(atom, 0) for atom, e in factors}, self.one
            for atom, exponent in exponents.items():
                result = result * self.context.gen(self._places[atom]) ** exponent
            return result

        above = sum([monomial(factors) * coefficient for factors, coefficient in terms.items()], self.one * 0)
        return Quotient(self, above, monomial(()))
