"""Naming the parts of an expression that is too long or too deep for a tool to take in one piece."""

from collections.abc import Callable
from typing import NamedTuple

from lumpwise_dsl.expr.graph import Expr, name, rebuild
from lumpwise_dsl.expr.walks import fold

_MOST_ARGUMENTS = 100
_ASSOCIATIVE = ("min", "max", "and", "or", "xor")


class _Part(NamedTuple):
    expr: Expr
    size: int
    depth: int


class Splitter:
    """Gives an expression back with names for its large parts, and adds these to `parts`, innermost first.

    Sizes are in characters, roughly. Only a sum, or a row of plain names, may stay above `most_size`. A part
    that recurs is named once, so shared parts cannot blow up.
    """

    def __init__(self, fresh_name: Callable[[], str], most_size: int, most_depth: int) -> None:
        self.parts: list[tuple[str, Expr]] = []
        self._fresh_name, self._most_size, self._most_depth = fresh_name, most_size, most_depth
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
        args = [self._name(a) if a.size > self._most_size or a.depth >= self._most_depth else a for a in args]
        excess = 0 if node.kind == "sum" else sum(arg.size for arg in args) - self._most_size
        for index in sorted(range(len(args)), key=lambda index: -args[index].size) if excess > 0 else ():
            if excess > 0 and args[index].size > self._most_size // 8:
                named = self._name(args[index])
                excess, args[index] = excess - args[index].size + named.size, named
        expr = rebuild(node, [arg.expr for arg in args])
        size = rough_size(node, [arg.size for arg in args])
        return _Part(expr, size, 1 + max((arg.depth for arg in args), default=0))

    def _name(self, part: _Part) -> _Part:
        expr = part.expr
        if expr.kind in ("negative", "reciprocal"):
            # `a/u` reads better than `a*u` with `u = 1/b`, and is more exact in floating point.
            inner = self._name(_Part(expr.args[0], 0, 0))
            return _Part(rebuild(expr, [inner.expr]), inner.size + 1, inner.depth + 1)
        if not expr.args:
            return _Part(expr, len(expr.text), 1)
        if expr not in self._named:
            self.parts.append((self._fresh_name(), expr))
            self._named[expr] = _Part(name(self.parts[-1][0]), 3, 1)
        return self._named[expr]


def rough_size(node: Expr, sizes: list[int]) -> int:
    """About how many characters the node takes, given the `sizes` of its arguments."""
    return len(node.text) + sum(sizes) + len(sizes) * (3 if node.kind == "sum" else 1)
