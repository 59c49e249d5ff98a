"""Whether a function is identically zero, decided in exact arithmetic with no random choice."""

import math
from functools import partial

from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.quotients import FunctionField
from lumpwise.proof.algebra.terms import Algebra, Terms, accumulate, direction, without_zeros
from lumpwise_dsl.memo import Memo

# Beyond this many terms, a power of a sum is left to FLINT.
_SMALL_POWER = 2_000
# Taking out a common factor costs the atoms times the terms.
_FEW_ATOMS = 24


class Identities:
    """Questions to one object share their work. Any may raise OutOfBudgetError."""

    def __init__(self, algebra: Algebra, budget: Budget) -> None:
        self._algebra, self._budget = algebra, budget
        self._opened: dict[int, tuple[Terms, list[tuple[int, int]]]] = {}
        self._outermost = Memo(partial(_outermost_sum, algebra))
        self._constants: dict[object, bool] = {}
        # By their variables. A few large constants may be in hundreds of coefficients.
        self._fields: dict[tuple[int, ...], FunctionField] = {}

    def is_zero(self, terms: Terms) -> bool:
        """Cheap steps first: each leaves the next only what it could not cancel."""
        algebra = self._algebra
        if not (terms := self.multiply_out(terms)):
            return True
        coefficients: dict[int, dict[int, int]] = {}
        for monomial in terms:
            constant, varying = algebra.split(monomial)
            coefficients.setdefault(varying, {})[constant] = monomial
        left: Terms = {}
        for parts in coefficients.values():
            if not self._is_zero_constant(
                {constant: terms[monomial] for constant, monomial in parts.items()}
            ):
                left |= {monomial: terms[monomial] for monomial in parts.values()}
        return self._is_zero_in_lowest_terms(left)

    def multiply_out(self, terms: Terms) -> Terms:
        """Open the varying sums in numerators, outermost first, so that shared inner ones cancel unopened."""
        result = dict(terms)
        waiting: dict[int, list[int]] = {}
        for atom, monomial in self._with_sums(terms):
            waiting.setdefault(atom, []).append(monomial)
        while waiting:
            for monomial in waiting.pop(atom := max(waiting)):
                if coefficient := result.pop(monomial, 0):
                    # A Python term takes about as much memory as twenty of FLINT's words.
                    self._budget.check(20 * len(result))
                    opened, further = self._opened.get(monomial) or self._open(monomial, atom)
                    accumulate(result, opened, coefficient)
                    for inner, other in further:
                        waiting.setdefault(inner, []).append(other)
        return without_zeros(result) if any(result.values()) else {}

    def _with_sums(self, terms: Terms) -> list[tuple[int, int]]:
        """Each monomial that has a sum to open, after the outermost one."""
        monomials, time = self._algebra.monomials, self._algebra.time
        compound = [each for each in terms if (factors := monomials[each]) and factors[-1][0] > time]
        return [(atom, each) for each in compound if (atom := self._outermost[each]) is not None]

    def _is_zero_constant(self, terms: Terms) -> bool:
        if len(terms) == 1:
            return False
        key = direction(terms)
        if key not in self._constants:
            rest = self._without_common_factor(terms)
            decide = self._is_zero_in_lowest_terms if rest.keys() == terms.keys() else self._is_zero_constant
            self._constants[key] = decide(rest)
        return self._constants[key]

    def _without_common_factor(self, terms: Terms) -> Terms:
        """Each atom's lowest power taken out, unless that multiplies by much. If the rest is zero, so is the whole.

        Many coefficients then turn out to be the same, and adding up their terms needs no gcd.
        """
        algebra = self._algebra
        rows = [dict(algebra.monomials[monomial]) for monomial in terms]
        atoms = sorted(set[int]().union(*rows))
        if len(atoms) > _FEW_ATOMS:
            return terms
        lowest = {atom: min([row.get(atom, 0) for row in rows]) for atom in atoms}
        sums = [(algebra.atoms[a].args[0], lowest[a]) for a in atoms if algebra.atoms[a].kind == "sum"]
        if math.prod(len(inner) ** -order for inner, order in sums if order < 0) > _SMALL_POWER:
            return terms
        rest = [tuple([(a, e) for a, low in lowest.items() if (e := row.get(a, 0) - low)]) for row in rows]
        return dict(zip(map(algebra.intern, rest), terms.values(), strict=True))

    def _is_zero_in_lowest_terms(self, terms: Terms) -> bool:
        atoms = self._algebra.atoms_in([terms], through_calls=False)
        variables = tuple([atom for atom in atoms if self._algebra.atoms[atom].kind != "sum"])
        if len(variables) == len(atoms):
            return not terms
        field = self._fields.get(variables) or FunctionField(self._algebra, variables, self._budget)
        if self._algebra.is_constant(terms):
            self._fields[variables] = field
        return not field.convert(terms)

    def _open(self, monomial: int, atom: int) -> tuple[Terms, list[tuple[int, int]]]:
        """The terms, and those of them that have a further sum."""
        algebra = self._algebra
        exponents = dict(algebra.monomials[monomial])
        exponent = exponents.pop(atom)
        inner = algebra.atoms[atom].args[0]
        result = algebra.times_term(inner, 1, algebra.intern(tuple(exponents.items())))
        for _ in range(exponent - 1):
            result = algebra.multiplied_out(result, inner)
        return self._opened.setdefault(monomial, (result, self._with_sums(result)))


def _outermost_sum(algebra: Algebra, monomial: int) -> int | None:
    for index, exponent in reversed(algebra.monomials[monomial]):
        if index <= algebra.time:
            break
        atom = algebra.atoms[index]
        if exponent > 0 and atom.kind == "sum" and not atom.constant:
            size = len(atom.args[0]) + exponent - 1
            if exponent == 1 or (exponent <= 8 and math.comb(size, exponent) <= _SMALL_POWER):
                return index
    return None
