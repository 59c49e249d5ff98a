"""Splitting a function into parts that are likely to be zero each by itself.

`K + x` and `1 + x/K` are two atoms, so the terms of a rate and of its rescaled twin do not meet, and a sum of many
rates would go over one huge denominator. A random point only proposes the parts: they always add up to the whole.
"""

from random import Random

from lumpwise.proof.algebra.points import Point
from lumpwise.proof.algebra.residues import Residues, random_prime
from lumpwise.proof.algebra.terms import Algebra, Terms


def vanishing_parts(algebra: Algebra, terms: Terms) -> list[Terms]:
    """Those with one denominator, up to a constant factor, that vanish at a random point. Then all the rest."""
    random = Random(0)
    field = Residues(random_prime(random), random)
    atoms = algebra.atoms_in([terms], through_calls=False)
    leaves = [atom for atom in atoms if algebra.atoms[atom].constant and algebra.atoms[atom].kind != "sum"]
    constants = {atom: field.draw() for atom in leaves}
    first, second = Point(algebra, field, constants), Point(algebra, field, constants)
    groups: dict[int, Terms] = {}
    try:
        for monomial, coefficient in terms.items():
            factors = algebra.monomials[monomial]
            below = algebra.intern(
                tuple(f for f in factors if f[1] < 0 and algebra.atoms[f[0]].kind == "sum")
            )
            groups.setdefault(int(first.monomial(below) / second.monomial(below)), {})[monomial] = coefficient
        parts = [group for group in groups.values() if not first.value(group)]
    except ZeroDivisionError:
        return [terms]
    taken = set[int]().union(*parts)
    return [*parts, {monomial: c for monomial, c in terms.items() if monomial not in taken}]
