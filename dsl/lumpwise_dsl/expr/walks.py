"""Visiting an expression's nodes without recursion.

`Node` is what this module and the printer need of an `Expr`. It lets an `Expr` print itself with no import cycle.
"""

from collections.abc import Callable, Container, Iterable, Iterator
from typing import Protocol, Self, TypeVar


class Node(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def text(self) -> str: ...
    @property
    def args(self) -> tuple[Self, ...]: ...


N = TypeVar("N", bound=Node)
T = TypeVar("T")


def walk(roots: Iterable[N], skip: Container[N] = ()) -> Iterator[N]:
    """Each distinct node once, after its arguments, left to right. Nodes in `skip` are not entered."""
    seen: set[N] = set()
    stack: list[tuple[N | None, Iterator[N]]] = [(None, iter(roots))]
    while stack:
        for node in stack[-1][1]:
            if node in seen or node in skip:
                continue
            seen.add(node)
            if node.args:
                stack.append((node, iter(node.args)))
                break
            yield node
        else:
            finished = stack.pop()[0]
            if finished is not None:
                yield finished


def nodes_in(roots: Iterable[N]) -> set[N]:
    """Those of `walk` in no order, which is several times faster."""
    found = set(roots)
    waiting = list(found)
    for node in waiting:
        for arg in node.args:
            if arg not in found:
                found.add(arg)
                if arg.args:
                    waiting.append(arg)
    return found


def fold(root: N, combine: Callable[[N, list[T]], T], done: dict[N, T] | None = None) -> T:
    """Compute `combine(node, its arguments' results)` upwards. Calls that share `done` share the work."""
    results: dict[N, T] = {} if done is None else done
    stack = [] if root in results else [(root, iter(root.args))]
    while stack:
        node, waiting = stack[-1]
        for arg in waiting:
            if arg not in results:
                if arg.args:
                    stack.append((arg, iter(arg.args)))
                    break
                results[arg] = combine(arg, [])
        else:
            results[node] = combine(node, [*map(results.__getitem__, node.args)])
            stack.pop()
    return results[root]
