"""Spending each scaling symmetry on one parameter.

In a basis where each symmetry has weight 1 on a parameter `p` of its own and the others have none there, every
`z/p^a(z)` is invariant. The model in those invariants is the same model with each such `p` set to 1.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import permutations

from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.positive import LARGEST_ROOT
from lumpwise.proof.algebra.terms import accumulate, without_zeros
from lumpwise.rescaling.declared import Declared
from lumpwise.rescaling.draft import Draft, rewritten
from lumpwise.rescaling.equations import equations_of
from lumpwise.rescaling.monomials import powers_of, product_of
from lumpwise.rescaling.weights import Vector, divided, symmetries
from lumpwise_dsl.expr.graph import ONE, Expr, Rational, name, names_in

# Each chosen parameter's atom to its symmetry.
Basis = dict[int, Vector]

# What makes new names hard to read: a factor costs 1, and these come on top.
_DIVISION, _ON_VARIABLE, _ROOT = 0.2, 0.1, 1000.0
# So many weights are looked at for the sake of shorter names. In a long cascade, the exchanges would take hours.
_EFFORT = 300_000


def scaled(draft: Draft, declared: Declared, positive: bool, budget: Budget) -> Draft:
    """With `positive`, it may take parameters to be positive: for roots, and to scale through calls."""
    equations = equations_of(draft)
    names = equations.variables | equations.parameters
    found = symmetries(equations, positive, budget)
    moved = {atom for symmetry in found for atom in symmetry if atom in equations.parameters}
    eligible = {atom for atom in moved if _can_scale(draft.parameters[names[atom]], declared, positive)}
    basis = _improved(_first_basis(found, eligible, budget), eligible, len(equations.variables))

    factors: dict[int, list[tuple[Expr, Rational]]] = {}
    changes: dict[str, Expr] = {}
    assumed = set(draft.positive)

    def spend(symmetry: Vector, unit: Vector) -> None:
        """`unit` is a monomial of weight 1."""
        meanings = [(draft.parameters[names[atom]], exponent) for atom, exponent in unit.items()]
        assumed.update(names_in(*(meaning for meaning, _ in meanings)) if positive else ())
        for atom, weight in symmetry.items():
            factors.setdefault(atom, []).extend((meaning, -weight * power) for meaning, power in meanings)

    for pivot, symmetry in basis.items():
        if _root(symmetry) <= (LARGEST_ROOT if positive else 1):
            spend(symmetry, {pivot: 1})
            changes[names[pivot]] = ONE
    if not changes and (pair := next(_pairs(basis, eligible), None)):
        symmetry, first, second, exponent = pair
        spend(symmetry, {first: 1, second: exponent})
        changes[names[first]] = product_of([(name(names[second]), -exponent)], {})
    if not changes:
        return draft
    parameters, scales = dict(draft.parameters), dict(draft.scales)
    for atom, more in factors.items():
        budget.check()
        meanings = parameters if atom in equations.parameters else scales
        meanings[names[atom]] = product_of([(meanings.get(names[atom], ONE), 1), *more], declared.order)
    return rewritten(
        replace(draft, parameters=parameters, scales=scales, positive=frozenset(assumed)), changes
    )


def _can_scale(meaning: Expr, declared: Declared, positive: bool) -> bool:
    if not positive:
        value = declared.ball(meaning)
        return bool(value.is_finite() and value != 0)
    scale, powers = powers_of([(meaning, 1)])
    return scale == 1 and all(base.kind == "name" and declared.ball(base) > 0 for base in powers)


def _first_basis(found: list[Vector], eligible: Collection[int], budget: Budget) -> Basis:
    """A symmetry that moves no eligible parameter is left out."""
    basis: Basis = {}
    for symmetry in found:
        budget.check()
        for pivot in [atom for atom in symmetry if atom in basis]:
            symmetry = _cleared(symmetry, pivot, basis[pivot])
        if choices := [atom for atom in symmetry if atom in eligible]:
            pivot = min(choices, key=lambda atom: (abs(symmetry[atom]), -atom))
            basis |= _entered(basis, pivot, symmetry)
    return basis


def _improved(basis: Basis, eligible: Collection[int], variables: int) -> Basis:
    """Exchanges one chosen parameter for another while that makes the monomials shorter."""

    def cost(symmetry: Vector, pivot: int) -> float:
        return _ROOT * (_root(symmetry) - 1) + sum(
            max(1, abs(float(weight))) + _DIVISION * (weight > 0) + _ON_VARIABLE * (atom < variables)
            for atom, weight in symmetry.items()
            if atom != pivot
        )

    waiting, effort = list(basis), _EFFORT
    while waiting and effort > 0:
        old = waiting.pop()
        symmetry = basis.pop(old)
        best, gain = {old: symmetry}, 1e-9
        for new in [atom for atom in symmetry if atom in eligible and atom != old]:
            changed = _entered(basis, new, symmetry)
            before = cost(symmetry, old) + sum(cost(basis[key], key) for key in changed if key != new)
            saved = before - sum(cost(row, key) for key, row in changed.items())
            if saved > gain:
                best, gain = changed, saved
            if (effort := effort - len(basis) // 10 - sum(map(len, changed.values()))) < 0:
                break
        basis |= best
        if old not in best:
            waiting += [key for key in best if key not in waiting]
    return basis


def _entered(basis: Basis, pivot: int, symmetry: Vector) -> Basis:
    """The rows that change when `symmetry` joins the basis at `pivot`."""
    row = divided(symmetry, symmetry[pivot])
    return {key: _cleared(other, pivot, row) for key, other in basis.items() if pivot in other} | {pivot: row}


def _cleared(symmetry: Vector, pivot: int, row: Vector) -> Vector:
    result = dict(symmetry)
    accumulate(result, row, -symmetry[pivot])
    return without_zeros(result)


def _root(symmetry: Vector) -> int:
    return math.lcm(*(weight.denominator for weight in symmetry.values()))


def _pairs(basis: Basis, eligible: Collection[int]) -> Iterator[tuple[Vector, int, int, int]]:
    """Where no one parameter has weight 1 in whole numbers, `first*second^exponent` may: with weights 3 and 2, say."""
    for row in basis.values():
        for sign in (1, -1):
            symmetry: Vector = {atom: int(weight * sign * _root(row)) for atom, weight in row.items()}
            for first, second in permutations([atom for atom in symmetry if atom in eligible], 2):
                exponent, left = divmod(1 - symmetry[first], symmetry[second])
                if not left:
                    yield symmetry, first, second, int(exponent)
