"""Outputs as a constant matrix times their terms, as rates are the stoichiometric matrix times the fluxes.

Differentiating the sums takes a pass over all of them for each variable of the longest, and an enzyme's may hold
thousands. The terms need only a few passes.
"""

import math
from collections.abc import Mapping, Sequence

import casadi

from lumpwise.simulation.operations import Scalar
from lumpwise_dsl.expr.graph import Expr


def split_into_terms(outputs: Sequence[Expr], values: Mapping[Expr, Scalar]) -> tuple[casadi.DM, list[Expr]]:
    """`values` holds every part of the outputs, translated."""
    columns: dict[Expr, int] = {}
    entries: dict[tuple[int, int], float] = {}
    for row, output in enumerate(outputs):
        # Only the outermost sum is split, since one within it may be shared.
        weight, inner = _without_factors(output, values)
        for part in inner.args if inner.kind == "sum" else (inner,):
            factor, term = _without_factors(part, values)
            place = (row, columns.setdefault(term, len(columns)))
            entries[place] = entries.get(place, 0.0) + weight * factor
    rows, places = ([place[axis] for place in entries] for axis in (0, 1))
    weights = casadi.DM(list(entries.values()))
    return casadi.DM.triplet(rows, places, weights, len(outputs), len(columns)), list(columns)


def _without_factors(node: Expr, values: Mapping[Expr, Scalar]) -> tuple[float, Expr]:
    factor = 1.0
    while node.kind in ("negative", "product"):
        varying = [arg for arg in node.args if not values[arg].is_constant()]
        if len(varying) != 1:
            break
        factor *= math.prod(float(values[arg]) for arg in node.args if arg is not varying[0])
        factor, node = -factor if node.kind == "negative" else factor, varying[0]
    return factor, node
