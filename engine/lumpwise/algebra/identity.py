"""Whether a function is identically zero, decided in exact arithmetic with no random choice."""

import math

from lumpwise.algebra.budget import Budget
from lumpwise.algebra.quotients import FunctionField
from lumpwise.algebra.terms import Algebra, Terms, accumulate, without_zeros

# Beyond this many terms, a power of a sum is left to FLINT.
_SMALL_POWER = 2_000


def is_zero(
    algebra: Algebra, terms: Terms, budget: Budget, expansions: dict[int, Terms] | None = None
) -> bool:
    """Raises OutOfBudgetError. Calls that share `expansions` share the work."""
    terms = multiply_out(algebra, terms, budget, expansions)
    if not terms:
        return True
    atoms = algebra.atoms_in([terms], through_calls=False)
    if all(algebra.atoms[atom].kind != "sum" for atom in atoms):
        return False
    return not FunctionField(algebra, atoms, budget).convert(terms)


def multiply_out(
    algebra: Algebra, terms: Terms, budget: Budget, expansions: dict[int, Terms] | None = None
) -> Terms:
    """Multiply out the sums in numerators, outermost first, so that shared inner ones cancel unopened."""
    known = {} if expansions is None else expansions
    result = dict(terms)
    fresh = list(terms)
    waiting: dict[int, list[int]] = {}
    while True:
        for monomial in fresh:
            outermost = _outermost_sum(algebra, monomial)
            if outermost is not None:
                waiting.setdefault(outermost, []).append(monomial)
        if not waiting:
            return without_zeros(result)
        atom = max(waiting)
        opened: Terms = {}
        for monomial in waiting.pop(atom):
            coefficient = result.pop(monomial, 0)
            if coefficient:
                # A Python term takes about as much memory as twenty of FLINT's words.
                budget.check(20 * (len(result) + len(opened)))
                if monomial not in known:
                    known[monomial] = _open(algebra, monomial, atom)
                accumulate(opened, known[monomial], coefficient)
        accumulate(result, opened, 1)
        fresh = [monomial for monomial in opened if result[monomial]]


def _outermost_sum(algebra: Algebra, monomial: int) -> int | None:
    for atom, exponent in reversed(algebra.monomials[monomial]):
        if atom <= algebra.time:
            break
        if exponent > 0 and algebra.atoms[atom].kind == "sum":
            size = len(algebra.atoms[atom].args[0])
            if exponent == 1 or (exponent <= 8 and math.comb(size + exponent - 1, exponent) <= _SMALL_POWER):
                return atom
    return None


def _open(algebra: Algebra, monomial: int, atom: int) -> Terms:
    exponents = dict(algebra.monomials[monomial])
    exponent = exponents.pop(atom)
    inner = algebra.atoms[atom].args[0]
    result = algebra.times_term(inner, 1, algebra.intern(tuple(exponents.items())))
    for _ in range(exponent - 1):
        result = algebra.multiplied_out(result, inner)
    return result
