"""Events' triggers as logic over gaps: the differences whose signs a script watches while it solves."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lumpwise_dsl.expr.builtins import COMPARISONS, CONNECTIVES, STAIRS
from lumpwise_dsl.expr.graph import TIME, ZERO, Expr, call, name
from lumpwise_dsl.expr.walks import fold, walk


class Triggers(NamedTuple):
    """`logic` has one formula for each trigger, which mentions only the names of `gaps`."""

    gaps: dict[str, Expr]
    logic: list[Expr]


def over_gaps(triggers: Sequence[Expr], fresh_name: Callable[[], str]) -> Triggers:
    """`triggers` have their functions and definitions written out."""
    names: dict[Expr, str] = {}

    def named(gap: Expr) -> Expr:
        if gap not in names:
            names[gap] = fresh_name()
        return name(names[gap])

    done: dict[Expr, Expr] = {}
    stack, seen = list(reversed(triggers)), set()
    while stack:
        node = stack.pop()
        if node.kind == "call" and node.text in CONNECTIVES:
            stack += () if node in seen else reversed(node.args)
            seen.add(node)
        elif node.kind == "call" and node.text in COMPARISONS:
            done[node] = call(node.text, (named(node.args[0] - node.args[1]), ZERO))
        else:
            done[node] = call("!=", (named(node), ZERO))
    logic = [fold(trigger, lambda node, args: call(node.text, args), done) for trigger in triggers]
    # `rem(time, 24) < 0.01` holds for less than a step. This gap changes its sign at each jump.
    for node in walk(triggers):
        if node.kind == "call" and node.text in STAIRS and TIME in walk([node]):
            turns = node.args[0] / node.args[1] if node.args[1:] else node.args[0]
            named(call("sin", [call("pi") * turns]))
    return Triggers({key: gap for gap, key in names.items()}, logic)
