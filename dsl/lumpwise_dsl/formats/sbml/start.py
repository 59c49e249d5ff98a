"""Values at time 0, from which SBML's initial assignments may compute constants."""

from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.expr.graph import TIME, ZERO, Expr, call, name, substitute
from lumpwise_dsl.expr.walks import nodes_in
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.dependencies import Dependencies, depends_on, start_values
from lumpwise_dsl.model.inliner import Inliner


def fix_at_start(model: Model) -> Model:
    """Make the values of parameters and compartments constant, by putting in the starting values that they mention."""
    values = {p.value for p in model.parameters} | {c.size for c in model.compartments}
    values |= {s.initial for s in model.species}
    if all(node.kind not in ("name", "time", "call") for node in nodes_in(filter(None, values))):
        return model
    definitions = {d.name: d.value for d in model.definitions}
    dependencies = Dependencies(definitions, model.functions)
    varying = dependencies.dependents(
        [TIME, *(name(s.name) for s in model.species), *map(name, model.assigned_names())]
    )
    inline = Inliner(
        {key: value for key, value in start_values(model).items() if name(key) in varying},
        {function.name: function for function in model.functions if call(function.name) in varying},
    )

    def at_zero(value: Expr) -> Expr:
        return substitute(value, {}, {TIME: ZERO})

    def constant(value: Expr | None) -> Expr | None:
        return at_zero(inline(value)) if value and depends_on(value, varying) else value

    return replace(
        model,
        parameters=tuple(p._replace(value=constant(p.value)) for p in model.parameters),
        compartments=tuple(c._replace(size=constant(c.size)) for c in model.compartments),
        species=tuple(s._replace(initial=at_zero(s.initial)) for s in model.species),
    )


def refuse_cycles(model: Model) -> None:
    """Writing out formulas only ends if this passes."""
    try:
        TopologicalSorter(Dependencies(start_values(model), model.functions).graph).prepare()
    except CycleError as error:
        cycle = [mention.text for mention in reversed(error.args[1])]
        chain = " → ".join(cycle if len(cycle) <= 8 else [*cycle[:6], "...", cycle[-1]])
        message = f"`{cycle[0]}` is defined in terms of itself: {chain}"
        raise model_error("cycle", message, subject=("name", cycle[0])) from None
