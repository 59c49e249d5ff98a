"""The whole Jacobian at a point, by exact forward differentiation with sparse dual numbers."""

from collections.abc import Mapping

from lumpwise.lumping.search.span import Vector
from lumpwise.lumping.search.specialization import Rates, Specialization
from lumpwise.proof.algebra.points import power
from lumpwise.proof.algebra.residues import Scalar
from lumpwise.proof.algebra.terms import accumulate

# (row, column) to the entry.
Jacobian = dict[tuple[int, int], Scalar]
# A value and its gradient.
Dual = tuple[Scalar, Vector]


class PoleError(Exception):
    """`atom` is zero at the point, and something is divided by it."""

    def __init__(self, atom: int) -> None:
        self.atom = atom


def jacobian(at: Specialization, point: Mapping[int, int]) -> Jacobian:
    """States missing from `point` are zero. Time and the opaque calls, with their derivatives, are random."""
    algebra, field = at.algebra, at.field
    atoms: dict[int, Dual] = {}
    products: dict[int, Dual] = {}

    def product(monomial: int) -> Dual:
        value, slope = field.one, dict[int, Scalar]()
        for atom, exponent in algebra.monomials[monomial]:
            base, base_slope = atoms[atom]
            if exponent < 0 and not base:
                raise PoleError(atom)
            lower = field.one if exponent == 1 else power(base, exponent - 1)
            factor = lower * base
            slope = {state: entry * factor for state, entry in slope.items()} if factor else {}
            if value and lower:
                accumulate(slope, base_slope, value * lower * exponent)
            value *= factor
        return value, slope

    def combination(rates: Rates) -> Dual:
        value, slope = field.zero, dict[int, Scalar]()
        for monomial, coefficient in rates.items():
            if monomial not in products:
                products[monomial] = product(monomial)
            value += products[monomial][0] * coefficient
            accumulate(slope, products[monomial][1], coefficient)
        return value, slope

    for index in at.varying_atoms:
        kind = algebra.atoms[index].kind
        if kind == "state":
            atoms[index] = field.of(point.get(index, 0)), {index: field.one}
        elif kind == "sum":
            atoms[index] = combination(at.arguments(index)[0])
        else:
            atoms[index] = field.draw(), {}
            for argument in at.arguments(index):
                accumulate(atoms[index][1], combination(argument)[1], field.draw())
    return {
        (row, column): entry
        for row in range(algebra.state_count)
        for column, entry in combination(at.derivative(row))[1].items()
        if entry
    }
