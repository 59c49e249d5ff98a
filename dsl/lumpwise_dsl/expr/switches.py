"""The times at which a rate may jump. A solver must start afresh at each, or it can step over a pulse."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from lumpwise_dsl.expr.builtins import COMPARISONS
from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.expr.graph import ONE, TIME, ZERO, Expr, add, multiply, name, substitute
from lumpwise_dsl.expr.walks import fold, walk

_STEPPED = ("floor", "ceil", "quotient")


class Switch(NamedTuple):
    """Something jumps or bends where `value` is zero, or with `periodic` wherever it is a whole number."""

    value: Expr
    periodic: bool = False


class Timing(NamedTuple):
    """`timed` are the parts that are linear in time between the `switches`, and the differences of such sides of a
    comparison. Of these, `stepped` are constant between the switches.
    """

    switches: list[Switch]
    timed: set[Expr]
    stepped: set[Expr]


def timing(roots: Iterable[Expr], changing: Iterable[str]) -> Timing:
    """What in `roots` goes by the clock alone, such as `rem(time, 24) < 1`. Names not in `changing` are constant."""
    # Each part's degree in time between switches, where 2 is anything but constant or linear.
    degrees = {TIME: 1, **dict.fromkeys(map(name, changing), 2)}
    nodes = list(walk(roots))
    switches: dict[Switch, None] = {}
    gaps = set()
    for node in nodes:
        if node not in degrees:
            args = [degrees[arg] for arg in node.args]
            degree = degrees[node] = _degree(node, args)
            if degree < 2 and node.kind == "call":
                switches |= dict.fromkeys(_switches(node, args) if any(args) else ())
                if node.text in COMPARISONS:
                    gaps.add(node.args[0] - node.args[1])
    timed = {node for node in nodes if degrees[node] < 2}
    return Timing(list(switches), timed | gaps, {node for node in timed if degrees[node] == 0})


def _degree(node: Expr, args: list[int]) -> int:
    highest = max(args, default=0)
    if highest != 1 or node.kind in ("sum", "negative"):
        return highest
    if node.kind == "product":
        return min(sum(args), 2)
    if node.kind != "call" or (node.text in ("quotient", "rem") and args[1]):
        return 2
    if node.text in COMPARISONS or node.text in _STEPPED:
        return 0
    return (
        1
        if node.text in ("rem", "abs", "min", "max") or (node.text == "piecewise" and not any(args[1::2]))
        else 2
    )


def _switches(node: Expr, degrees: list[int]) -> list[Switch]:
    if node.text in ("floor", "ceil", "abs"):
        return [Switch(node.args[0], periodic=node.text != "abs")]
    if node.text in ("quotient", "rem"):
        return [Switch(node.args[0] / node.args[1], periodic=True)]
    pairs = () if node.text == "piecewise" else combinations(zip(node.args, degrees, strict=True), 2)
    return [Switch(left - right) for (left, first), (right, second) in pairs if first or second]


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
