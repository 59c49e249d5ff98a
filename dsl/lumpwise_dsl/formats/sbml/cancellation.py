"""Keeping the brackets of `abs(a - b) + (a - b)`, the old way to write `2*max(a - b, 0)`.

Our sums are flat, and in floating point `abs(a - b) + a - b` is rounding noise where it should be 0, which
can stall a solver. A name for the bracket keeps it whole in every export.
"""

from collections.abc import Callable
from dataclasses import replace

from lumpwise_dsl.expr.graph import Expr, add, name, rebuild
from lumpwise_dsl.expr.walks import fold, nodes_in, walk
from lumpwise_dsl.model import Definition, Model


def name_cancelling_sums(model: Model, new_name: Callable[[str], str]) -> Model:
    formulas = [r.rate for r in model.reactions] + [o.derivative for o in model.odes]
    if not any(node.text == "abs" for node in nodes_in(formulas + [d.value for d in model.definitions])):
        return model
    names: dict[Expr, Expr] = {}

    def protect(formula: Expr) -> Expr:
        absolute = [node.args[0] for node in walk([formula]) if node.kind == "call" and node.text == "abs"]
        for inner in (operand for operand in absolute if operand.kind == "sum"):
            if any(node is not inner and _position(inner, node) is not None for node in walk([formula])):
                if inner not in names:
                    names[inner] = name(new_name("difference"))
                formula = _replace_run(formula, inner, names[inner])
        return formula

    reactions = tuple(r._replace(rate=protect(r.rate)) for r in model.reactions)
    odes = tuple(o._replace(derivative=protect(o.derivative)) for o in model.odes)
    definitions = [d._replace(value=protect(d.value)) for d in model.definitions]
    definitions += [Definition(named.text, inner) for inner, named in names.items()]
    return replace(model, reactions=reactions, odes=odes, definitions=tuple(definitions))


def _position(inner: Expr, node: Expr) -> int | None:
    """Where the terms of `inner` stand in a row in `node`, if that is a sum."""
    starts = (index for index, term in enumerate(node.args) if node.kind == "sum" and term is inner.args[0])
    return next((start for start in starts if node.args[start : start + len(inner.args)] == inner.args), None)


def _replace_run(formula: Expr, inner: Expr, named: Expr) -> Expr:
    def rewrite(node: Expr, args: list[Expr]) -> Expr:
        start = _position(inner, node)
        if start is None:
            return rebuild(node, args)
        return add([*args[:start], named, *args[start + len(inner.args) :]])

    return fold(formula, rewrite)
