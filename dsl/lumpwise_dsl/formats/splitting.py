"""Naming the parts of an expression that is too long or too deep for a tool to take in one piece."""

from collections.abc import Callable
from typing import NamedTuple

from lumpwise_dsl.expressions import Expr, fold, name, rebuild

_MOST_ARGUMENTS = 100
_ASSOCIATIVE = ("min", "max", "and", "or", "xor")


class _Part(NamedTuple):
    expr: Expr
    size: int
    depth: int


class Splitter:
    """Gives an expression back with names for its large parts, and adds these to `parts`, innermost first.

    Only a sum may stay above `most_nodes`. A part that recurs is named once, so shared parts cannot blow up.
    """

    def __init__(self, fresh_name: Callable[[], str], most_nodes: int, most_depth: int) -> None:
        self.parts: list[tuple[str, Expr]] = []
        self._fresh_name, self._most_nodes, self._most_depth = fresh_name, most_nodes, most_depth
        self._done: dict[Expr, _Part] = {}
        self._named: dict[Expr, _Part] = {}

    def __call__(self, root: Expr) -> Expr:
        return fold(root, self._split, self._done).expr

    def _split(self, node: Expr, args: list[_Part]) -> _Part:
        if node.kind in ("sum", "product") or node.text in _ASSOCIATIVE:
            while len(args) > _MOST_ARGUMENTS:
                chunks = (args[at : at + _MOST_ARGUMENTS] for at in range(0, len(args), _MOST_ARGUMENTS))
                args = [self._name(self._join(node, chunk)) for chunk in chunks]
        elif node.text == "piecewise":
            while len(args) > _MOST_ARGUMENTS:
                cut = (len(args) - _MOST_ARGUMENTS // 2) // 2 * 2
                args = [*args[:cut], self._name(self._join(node, args[cut:]))]
        return self._join(node, args)

    def _join(self, node: Expr, args: list[_Part]) -> _Part:
        share = self._most_nodes
        if node.kind != "sum" and sum(arg.size for arg in args) >= share:
            share = (share - 1) // len(args)
        args = [self._name(arg) if arg.size > share or arg.depth >= self._most_depth else arg for arg in args]
        expr = rebuild(node, [arg.expr for arg in args])
        return _Part(expr, 1 + sum(arg.size for arg in args), 1 + max((arg.depth for arg in args), default=0))

    def _name(self, part: _Part) -> _Part:
        expr = part.expr
        if expr.kind in ("negative", "reciprocal"):
            # `a/u` reads better than `a*u` with `u = 1/b`, and is more exact in floating point.
            inner = self._name(_Part(expr.args[0], 0, 0))
            return _Part(rebuild(expr, [inner.expr]), inner.size + 1, inner.depth + 1)
        if not expr.args:
            return _Part(expr, 1, 1)
        if expr not in self._named:
            self.parts.append((self._fresh_name(), expr))
            self._named[expr] = _Part(name(self.parts[-1][0]), 1, 1)
        return self._named[expr]
