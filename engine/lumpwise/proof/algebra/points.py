"""Values of functions at a random point modulo a prime, and how far such a value can mislead."""

from collections.abc import Iterable, Mapping

from lumpwise.proof.algebra.residues import Residues, Scalar
from lumpwise.proof.algebra.terms import Algebra, Terms
from lumpwise_dsl import limits


class Point:
    """Variables and opaque calls take their value from `given`, or else a random one on first use."""

    def __init__(self, algebra: Algebra, field: Residues, given: Mapping[int, Scalar] | None = None) -> None:
        self.algebra, self.field = algebra, field
        self.values: dict[int, Scalar] = dict(given or {})
        self._monomials: dict[int, Scalar] = {}

    def value(self, terms: Terms) -> Scalar:
        """Raises ZeroDivisionError at a pole."""
        result = self.field.zero
        for monomial, coefficient in terms.items():
            result += self.monomial(monomial) * self.field.rational(coefficient)
        return result

    def monomial(self, monomial: int) -> Scalar:
        result = self._monomials.get(monomial)
        if result is None:
            result = self.field.one
            for atom, exponent in self.algebra.monomials[monomial]:
                value = self.values.get(atom)
                if value is None:
                    value = self._atom(atom)
                result *= value if exponent == 1 else power(value, exponent)
            self._monomials[monomial] = result
        return result

    def _atom(self, wanted: int) -> Scalar:
        atoms, monomials, values = self.algebra.atoms, self.algebra.monomials, self.values
        stack = [wanted]
        while stack:
            atom = stack.pop()
            if atom in values:
                continue
            if atoms[atom].kind != "sum":
                values[atom] = self.field.draw()
                continue
            inner = atoms[atom].args[0]
            missing = [a for monomial in inner for a, _ in monomials[monomial] if a not in values]
            if missing:
                stack += [atom, *missing]
            else:
                values[atom] = self.value(inner)
        return values[wanted]


def power(value: Scalar, exponent: int) -> Scalar:
    """Raises ZeroDivisionError for a negative power of zero, in every field."""
    return value**exponent if exponent >= 0 else (1 / value) ** -exponent


def degree_bounds(algebra: Algebra, functions: Iterable[Terms]) -> tuple[int, int]:
    """Bounds on the degrees of every function's numerator and denominator, opaque calls being variables."""
    functions = list(functions)
    known: dict[int, tuple[int, int]] = {}

    def bounds(terms: Terms) -> tuple[int, int]:
        highest: dict[int, int] = {}
        lowest: dict[int, int] = {}
        excess = 0
        for monomial in terms:
            growth = 0
            for atom, exponent in algebra.monomials[monomial]:
                above, below = known.get(atom, (1, 0))
                growth += exponent * (above - below)
                if exponent < 0:
                    lowest[atom] = max(lowest.get(atom, 0), -exponent * above)
                elif below:
                    highest[atom] = max(highest.get(atom, 0), exponent * below)
            excess = max(excess, growth)
        denominator = sum(highest.values()) + sum(lowest.values())
        if denominator + excess > limits.DEGREE:
            raise limits.exceeded("the degree of a rate", limits.DEGREE)
        return denominator + excess, denominator

    inner: list[Terms] = []
    for atom in algebra.atoms_in(functions):
        if algebra.atoms[atom].kind == "sum":
            known[atom] = bounds(algebra.atoms[atom].args[0])
        else:
            inner += algebra.atoms[atom].args
    found = [(0, 0), *map(bounds, functions + inner)]
    return max(above for above, _ in found), max(below for _, below in found)
