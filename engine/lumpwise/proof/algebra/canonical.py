"""Keeps atoms honest: equal opaque calls are one atom, and no sum inside a term is secretly zero.

A random point only picks the candidates. Each is then decided exactly, so no result depends on the point.
"""

from functools import cached_property
from random import Random

from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.algebra.identity import Identities
from lumpwise.proof.algebra.points import Point
from lumpwise.proof.algebra.residues import Residues, random_prime
from lumpwise.proof.algebra.terms import Algebra, Atom, Terms, difference
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.limits import CANCELLING_SECONDS


class Canonical:
    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self._calls: dict[tuple[str, tuple[int, ...]], list[int]] = {}

    @cached_property
    def _point(self) -> Point:
        # Unseeded, so that no model can hold a multiple of this prime.
        random = Random()
        return Point(self.algebra, Residues(random_prime(random), random))

    def call(self, function: str, args: list[Terms]) -> Terms:
        algebra = self.algebra
        twins = self._calls.setdefault((function, tuple(int(self._point.value(arg)) for arg in args)), [])
        for twin in twins:
            if all(map(self.equal, args, algebra.atoms[twin].args)):
                return algebra.of_atom(twin)
        twins.append(
            algebra.new_atom(Atom("call", function, tuple(args), all(map(algebra.is_constant, args))))
        )
        return algebra.of_atom(twins[-1])

    def equal(self, left: Terms, right: Terms) -> bool:
        return not self.settled(difference(left, right))

    def settled(self, terms: Terms) -> Terms:
        """`terms`, or no terms if they add up to zero."""
        if len(terms) < 2 or not self._holds_sums(terms) or self._point.value(terms):
            return terms
        try:
            return {} if Identities(self.algebra, Budget(CANCELLING_SECONDS)).is_zero(terms) else terms
        except OutOfBudgetError:
            limit = f"the limit of {CANCELLING_SECONDS} seconds"
            message = f"a sum seems to cancel to zero, and showing it is beyond {limit}"
            raise model_error("limit", message, "Remove the terms that cancel.") from None

    def _holds_sums(self, terms: Terms) -> bool:
        atoms, monomials = self.algebra.atoms, self.algebra.monomials
        for monomial in terms:
            for atom, _ in monomials[monomial]:
                if atoms[atom].kind == "sum":
                    return True
        return False
