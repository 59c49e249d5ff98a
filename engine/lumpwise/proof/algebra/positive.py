"""Parameters that a claim takes to be positive.

The atom of such a parameter stands for its positive `ROOT`th root, so `sqrt(k)^2` is `k`. A positive factor also comes
out of the functions below: `(x/K)^n` is `x^n/K^n`, and `x/K > 1` is `x > K`. Whichever factor is taken out, the
function stays the same. The choice decides only whether equal functions are seen to be equal.
"""

from fractions import Fraction

from lumpwise.proof.algebra.terms import Algebra, Terms
from lumpwise_dsl.expr.builtins import COMPARISONS
from lumpwise_dsl.expr.graph import Rational

LARGEST_ROOT = 4
ROOT = 12  # a multiple of every root up to the largest

_DEGREES: dict[str, Rational] = {"abs": 1, "min": 1, "max": 1, "sqrt": Fraction(1, 2)}
_DEGREES |= dict.fromkeys(COMPARISONS, 0)


def scaling_arguments(function: str, count: int) -> tuple[list[int], Rational]:
    """With the arguments at these places times `t > 0`, the value is times `t^degree`. A power's is its exponent."""
    if function == "piecewise":
        return list(range(0, count, 2)), 1
    if function == "^":
        return [0], 1
    return (list(range(count)), _DEGREES[function]) if function in _DEGREES else ([], 0)


def positive_content(algebra: Algebra, functions: list[Terms]) -> dict[int, int]:
    """The lowest power of each positive atom in the functions, sums inside them included."""
    orders: dict[int, dict[int, int]] = {}

    def lowest(monomials: list[int]) -> dict[int, int]:
        rows = []
        for monomial in monomials:
            row: dict[int, int] = {}
            for atom, exponent in algebra.monomials[monomial]:
                for positive, order in orders.get(atom, {}).items():
                    row[positive] = row.get(positive, 0) + exponent * order
            rows.append(row)
        return {atom: min(row.get(atom, 0) for row in rows) for atom in set[int]().union(*rows)}

    for index in algebra.atoms_in(functions, through_calls=False):
        kind, label, args, _ = algebra.atoms[index]
        if kind == "sum":
            orders[index] = lowest(list(args[0]))
        elif kind == "parameter" and label in algebra.positive:
            orders[index] = {index: 1}
    return {atom: order for atom, order in lowest([m for terms in functions for m in terms]).items() if order}
