"""A short cut for generated models, in which every rate writes out the same long denominator.

Each long sum in brackets is parsed once, and its statements are parsed with a name in its place. For an ODE or
a whole flux with no error, that gives what `interpret` gives. For all else it gives nothing.
"""

import re
from itertools import chain

from lumpwise_dsl.expr.graph import Expr, substitute
from lumpwise_dsl.lump.semantics.contribution import Contribution, Scope, interpret
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.model import Ode, Reaction

_SHORTEST = 200
# After an operator, a bracket holds no arguments.
_LONG_BRACKET = re.compile(rf"(?<=[*/]) *+(\([^()#`]{{{_SHORTEST},}}+\))")


class BracketReader:
    """Reads the statements of one text."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._sums: dict[str, Contribution] = {}

    def read(self, piece: str) -> Contribution | None:
        if len(piece) < _SHORTEST or "`" in piece:
            return None
        code, mark, comment = piece.partition("#")
        parts = _LONG_BRACKET.split(code)
        if len(parts) == 1:
            return None
        values: dict[str, Expr] = {}
        used: dict[str, tuple[str, ...]] = {}
        for index in range(1, len(parts), 2):
            inner = self._sum(parts[index])
            if not (inner.items and isinstance(ode := inner.items[0], Ode) and ode.derivative.kind == "sum"):
                return None
            # With no backticks in the statement, none of its names is a number.
            values[str(index)], used[str(index)], parts[index] = ode.derivative, inner.used, f"(`{index}`)"
        contribution = interpret(Statement("".join(parts) + mark + comment), self._scope)
        match () if contribution.diagnostics else contribution.items:
            case [Ode() as ode]:
                item: Ode | Reaction = ode._replace(derivative=substitute(ode.derivative, values))
            case [Reaction(mass_action=False) as reaction] if _has_plain_sides(reaction):
                item = reaction._replace(rate=substitute(reaction.rate, values))
            case _:
                return None
        names = chain.from_iterable(used.get(name, (name,)) for name in contribution.used)
        return contribution._replace(items=(item,), used=tuple(names))

    def _sum(self, bracket: str) -> Contribution:
        if bracket not in self._sums:
            self._sums[bracket] = interpret(Statement(f"x' = {bracket}"), self._scope)
        return self._sums[bracket]


def _has_plain_sides(reaction: Reaction) -> bool:
    return all(count.kind == "number" for _, count in reaction.reactants + reaction.products)
