"""Keeping a fractional power defined where its species lands just below zero.

What a total leaves over is a difference, so near zero its sign is a matter of rounding, and so is that of all that it
feeds. Our solver forgives this. Others stop at `(-1e-15)^2.5`.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from lumpwise.approximation.drafts import Draft, rewritten
from lumpwise_dsl.expr.graph import ZERO, Expr, call, rebuild, substitute
from lumpwise_dsl.expr.rate_laws import factors_of
from lumpwise_dsl.expr.walks import fold, walk
from lumpwise_dsl.model import Function
from lumpwise_dsl.model.inliner import Inliner, callable_functions


class Guards:
    """Only a draft with pools has species at risk."""

    def __init__(self, draft: Draft) -> None:
        empty = [key for key, state in draft.states.items() if state.initial is ZERO]
        self._draft, self._risky = draft, {*draft.pools, *draft.balances, *empty} if draft.pools else set()
        self._power = partial(_guarded, risky=self._risky, functions=callable_functions(draft.frame))

    def draft(self) -> Draft:
        """Only rates, lets and events change."""
        if not self._risky:
            return self._draft
        guarded = rewritten(self._draft, self._risky, lambda expr: fold(expr, self._power))
        return replace(guarded, balances=self._draft.balances)

    def solution(self, formula: Expr) -> Expr:
        """What solves a balance. A discriminant is a difference too, so all that is under a root is guarded."""
        return fold(formula, self._root_or_power)

    def _root_or_power(self, node: Expr, args: list[Expr]) -> Expr:
        if node.kind == "call" and node.text == "sqrt":
            return rebuild(node, [call("max", [ZERO, *args])])
        return self._power(node, args)


def _guarded(node: Expr, args: list[Expr], risky: set[str], functions: Mapping[str, Function]) -> Expr:
    if not args:
        return node
    if node.kind == "call" and node.text in functions:
        function = functions[node.text]
        body = substitute(function.body, dict(zip(function.arguments, args, strict=True)))
        bases = {base for part in walk([Inliner({}, functions)(body)]) for base in _bases(part)}
    else:
        bases = set(_bases(rebuild(node, args)))
    guarded = {b.text: call("max", [ZERO, b]) for b in bases if b.kind == "name" and b.text in risky}
    return rebuild(node, [substitute(arg, guarded) for arg in args] if guarded else args)


def _bases(node: Expr) -> list[Expr]:
    """The factors of what is raised to a power that may be fractional."""
    if node.kind == "power" and not (node.args[1].kind == "number" and node.args[1].value.denominator == 1):
        return factors_of(node.args[0])
    return factors_of(node.args[0]) if node.kind == "call" and node.text == "sqrt" else []
