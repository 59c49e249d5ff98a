"""The times at which a rate may jump. A solver must start afresh at each, or it can step over a pulse."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from lumpwise_dsl.expr.builtins import COMPARISONS
from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.expr.graph import ONE, TIME, ZERO, Expr, add, multiply, name, substitute
from lumpwise_dsl.expr.walks import fold, walk


class _Line(NamedTuple):
    """`slope*time + offset`."""

    slope: Expr
    offset: Expr


def switching_times(rates: Mapping[str, Expr], initial: Mapping[str, Expr]) -> list[Expr]:
    """Where two sides of a comparison meet, if both are linear in time and hold no species that changes.

    `rates` and `initial` go by species, and have their functions and definitions written out.
    """
    changing = [name(species) for species, rate in rates.items() if rate is not ZERO]
    lines: dict[Expr, _Line | None] = {TIME: _Line(ONE, ZERO), **dict.fromkeys(changing)}
    times = []
    for node in walk(rates.values()):
        if node.kind == "call" and node.text in COMPARISONS:
            line = fold(node.args[0] - node.args[1], _as_line, lines)
            with suppress(ZeroDivisionError):
                if line is not None and exact_value(line.slope) != 0:
                    times.append(substitute(-line.offset / line.slope, initial))
    return list(dict.fromkeys(times))


def _as_line(node: Expr, args: list[_Line | None]) -> _Line | None:
    lines = [line for line in args if line is not None]
    if len(lines) < len(args):
        return None
    moving = [line for line in lines if line.slope is not ZERO]
    if not moving:
        return _Line(ZERO, node)
    if node.kind == "sum":
        return _Line(add(line.slope for line in lines), add(line.offset for line in lines))
    if node.kind == "negative":
        return _Line(-moving[0].slope, -moving[0].offset)
    if node.kind == "product" and len(moving) == 1:
        factor = multiply(line.offset for line in lines if line.slope is ZERO)
        return _Line(factor * moving[0].slope, factor * moving[0].offset)
    return None
