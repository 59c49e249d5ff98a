"""Which names a formula depends on, through definitions and functions."""

from collections.abc import Iterable, Mapping

from lumpwise_dsl.expressions import TIME, Expr, call, name, walk
from lumpwise_dsl.model import Function

# What formulas mention are the nodes `name(x)`, `TIME`, and `call(f)` for a function with any arguments.
Mention = Expr


def mentions(*roots: Expr) -> list[Mention]:
    leaves = (node for node in walk(roots) if node.kind in ("name", "call") or node is TIME)
    return [call(node.text) if node.kind == "call" else node for node in leaves]


def dependency_graph(
    formulas: Mapping[str, Expr], functions: Iterable[Function]
) -> dict[Mention, list[Mention]]:
    graph = {name(key): mentions(formula) for key, formula in formulas.items()}
    for function in functions:
        bound = set(map(name, function.arguments))
        graph[call(function.name)] = [used for used in mentions(function.body) if used not in bound]
    return graph


def dependents(graph: Mapping[Mention, list[Mention]], seeds: Iterable[Mention]) -> set[Mention]:
    """The seeds, and all that depends on one."""
    users: dict[Mention, list[Mention]] = {}
    for user, used in graph.items():
        for each in used:
            users.setdefault(each, []).append(user)
    reached = set(seeds)
    waiting = list(reached)
    while waiting:
        fresh = [user for user in users.get(waiting.pop(), ()) if user not in reached]
        reached.update(fresh)
        waiting += fresh
    return reached


def depends_on(expr: Expr, reached: set[Mention]) -> bool:
    return expr.kind != "number" and not reached.isdisjoint(mentions(expr))
