"""The same model under other names."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from lumpwise_dsl.expr.graph import Expr, call, name, names_in, rebuild
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.model import Function, Model
from lumpwise_dsl.model.traversal import mapped
from lumpwise_dsl.model.usage import fresh_name

_NAMED = ("species", "compartments", "parameters", "definitions", "functions", "reactions", "events")


def renamed(model: Model, names: Mapping[str, str]) -> Model:
    """Names and labels change as `names` says, all at once. The caller sees to it that no two become alike."""
    if not names:
        return model
    own = {function.name for function in model.functions}

    def new(old: str) -> str:
        return names.get(old, old)

    def rewritten(root: Expr, scope: Mapping[str, str], done: dict[Expr, Expr]) -> Expr:
        def rename(node: Expr, args: list[Expr]) -> Expr:
            if node.kind == "name":
                return name(scope.get(node.text) or new(node.text))
            return (
                call(new(node.text), args)
                if node.kind == "call" and node.text in own
                else rebuild(node, args)
            )

        return fold(root, rename, done)

    def function(old: Function) -> Function:
        # An argument must not come to hide a name that the body uses.
        taken = {new(used) for used in names_in(old.body) if used not in old.arguments}
        scope = {argument: fresh_name(argument, taken) for argument in old.arguments}
        return Function(new(old.name), tuple(scope.values()), rewritten(old.body, scope, {}), old.note)

    done: dict[Expr, Expr] = {}
    result = mapped(model, {"name": new, "expression": lambda formula: rewritten(formula, {}, done)})
    return replace(
        result,
        functions=tuple(map(function, model.functions)),
        reactions=tuple(r._replace(name=new(r.name)) for r in result.reactions),
        events=tuple(e._replace(name=new(e.name)) for e in result.events),
        observables=tuple(o._replace(name=new(o.name)) for o in result.observables),
    )


def names_and_labels(model: Model) -> set[str]:
    """The declared names, and the labels of reactions and events: all that can have an alias."""
    return {part.name for part in named_parts(model)}


def map_named(model: Model, change: Callable[[Any], Any]) -> Model:
    """The model with each part changed that has a name or a label, and a note."""
    groups: dict[str, Any] = {group: tuple(map(change, getattr(model, group))) for group in _NAMED}
    return replace(model, **groups)


def named_parts(model: Model) -> list[Any]:
    return [part for group in _NAMED for part in getattr(model, group) if part.name]
