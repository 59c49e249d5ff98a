"""The scaling symmetries of a model.

Multiplying each variable and parameter `z` by `t^a(z)` is a symmetry when all terms of each sum have one weight,
each derivative has its variable's weight, and time and the observables have none. That is linear in the weights `a`.
"""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any

from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.normalizer import POWER
from lumpwise.proof.algebra.positive import LARGEST_ROOT, scaling_arguments
from lumpwise.proof.algebra.terms import Algebra, Atom, Terms, accumulate, as_rational, without_zeros
from lumpwise.rescaling.equations import Equations
from lumpwise_dsl.expr.graph import Rational

# The atom of a variable or a parameter to a number other than zero.
Vector = dict[int, Rational]
# The weight of a function, as a linear form in the `a(z)`. In `x^n` it is `n*a(x)`, so a key is an atom and an
# exponent, which is None for a number.
Weight = dict[tuple[int, Hashable], Any]


def symmetries(equations: Equations, through_calls: bool, budget: Budget) -> list[Vector]:
    """A basis of the weights. With `through_calls`, `t` is positive, so it may pass through powers and comparisons."""
    algebra = equations.normalize.algebra
    scaling = [*equations.variables, *equations.parameters]
    balance = _Balance(algebra, scaling)
    for atom in algebra.atoms_in(terms for terms, _ in equations.parts):
        balance.add_atom(atom, through_calls)
    for terms, owner in equations.parts:
        balance.common([terms], {} if owner is None else {(owner, None): 1})
    return _null_space(balance.conditions, scaling, budget)


class _Balance:
    """Collects the `conditions`: linear forms in the weights that must be zero."""

    def __init__(self, algebra: Algebra, scaling: Iterable[int]) -> None:
        self._algebra = algebra
        self._weights: dict[int, Weight] = {atom: {(atom, None): 1} for atom in scaling}
        self.conditions: dict[frozenset[tuple[int, Rational]], None] = {}

    def add_atom(self, index: int, through_calls: bool) -> None:
        """After the atoms in its arguments."""
        atom = self._algebra.atoms[index]
        if atom.kind == "sum":
            self._weights[index] = self.common(atom.args)
        elif atom.kind == "call" and through_calls:
            self._weights[index] = self._of_call(atom)
        else:
            self.common(atom.args, {})

    def common(self, functions: Iterable[Terms], wanted: Weight | None = None) -> Weight:
        """The weight that all their terms must have."""
        for monomial in (monomial for terms in functions for monomial in terms):
            weight: Any = {}
            for atom, exponent in self._algebra.monomials[monomial]:
                accumulate(weight, self._weights.get(atom, {}), exponent)  # type: ignore[arg-type]
            if wanted is None:
                wanted = without_zeros(weight)  # type: ignore[assignment]
            else:
                accumulate(weight, wanted, -1)  # type: ignore[arg-type]
                self._require_zero(weight)
        return wanted or {}

    def _of_call(self, atom: Atom) -> Weight:
        places, degree = scaling_arguments(atom.label, len(atom.args))
        self.common((arg for place, arg in enumerate(atom.args) if place not in places), {})
        inner = self.common(atom.args[place] for place in places)
        self._require_zero({key: value for key, value in inner.items() if key[1] is not None})
        exponent: Hashable = None
        if atom.label == POWER:
            order = as_rational(atom.args[1])
            if order is not None and order.denominator <= LARGEST_ROOT:
                degree = order
            else:
                exponent = frozenset(atom.args[1].items())
        return {(z, exponent): value * degree for (z, key), value in inner.items() if key is None and degree}

    def _require_zero(self, weight: Weight) -> None:
        parts: dict[Hashable, Vector] = {}
        for (atom, exponent), value in weight.items():
            if value:
                parts.setdefault(exponent, {})[atom] = value
        self.conditions |= dict.fromkeys(frozenset(part.items()) for part in parts.values())


def _null_space(
    conditions: Iterable[frozenset[tuple[int, Rational]]], unknowns: list[int], budget: Budget
) -> list[Vector]:
    """Sparse elimination, short conditions first: most say only that a weight is zero, or equals another."""
    solved: dict[int, Vector] = {}
    users: dict[int, set[int]] = {unknown: set() for unknown in unknowns}
    for condition in sorted(conditions, key=len):
        budget.check()
        row: Vector = {}
        for unknown, value in sorted(condition):
            accumulate(row, solved.get(unknown, {unknown: 1}), value)
        if not (row := without_zeros(row)):
            continue
        lead = min(row, key=lambda unknown: (abs(row[unknown]) != 1, len(users[unknown])))
        solution = divided(row, -row.pop(lead))
        for user in users[lead]:
            if factor := solved[user].pop(lead, 0):
                accumulate(solved[user], solution, factor)
                solved[user] = without_zeros(solved[user])
        solved[lead] = solution
        for unknown in solution:
            users[unknown] |= {lead, *users[lead]}
    return [
        {free: 1} | {user: solved[user][free] for user in sorted(users[free]) if free in solved[user]}
        for free in unknowns
        if free not in solved
    ]


def divided(vector: Vector, divisor: Rational) -> Vector:
    if abs(divisor) == 1:
        return {key: value * int(divisor) for key, value in vector.items()}
    return {key: Fraction(value) / divisor for key, value in vector.items()}
