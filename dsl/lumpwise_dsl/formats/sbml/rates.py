"""SBML's `rateOf(x)`, as a definition `x_rate` that spells the derivative out."""

from collections.abc import Mapping
from dataclasses import replace

from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.expr.graph import TIME, ZERO, Expr, call, name, rebuild
from lumpwise_dsl.expr.walks import fold, nodes_in
from lumpwise_dsl.formats.sbml.declarations import Declarations
from lumpwise_dsl.formats.sbml.mathml import RATE_OF
from lumpwise_dsl.formats.sbml.start import refuse_cycles
from lumpwise_dsl.model import Definition, Model
from lumpwise_dsl.model.dependencies import Dependencies, depends_on
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.inliner import Inliner
from lumpwise_dsl.model.traversal import all_formulas, map_formulas


def define_rates(model: Model, amounts: Mapping[str, str], found: Declarations) -> Model:
    """`amounts` names the amount of each concentration whose compartment changes size."""
    if not any(node.text == RATE_OF and node.kind == "call" for node in nodes_in(all_formulas(model))):
        return model
    dependencies = Dependencies({d.name: d.value for d in model.definitions}, model.functions)
    with_rates = dependencies.dependents([call(RATE_OF)])
    varying = dependencies.dependents([TIME, call(RATE_OF), *(name(s.name) for s in model.species)])
    inlined = {function.name: function for function in model.functions if call(function.name) in with_rates}
    model = map_formulas(model, Inliner({}, inlined))
    model = replace(model, functions=tuple(f for f in model.functions if f.name not in inlined))

    states = {species.name for species in model.species}
    rates: dict[str, Expr] = {}

    def rate_of(expr: Expr) -> Expr:
        if not depends_on(expr, varying):
            return ZERO
        if expr.kind == "name" and expr.text in amounts:
            volume = name(found.quantities[expr.text].compartment)
            return (rate_of(name(amounts[expr.text])) - expr * rate_of(volume)) / volume
        if expr.kind != "name" or expr.text not in states:
            message = f"`rateOf` is not supported for `{expr}`, which is given by a formula"
            raise model_error("unsupported-construct", message, subject=("name", expr.text))
        if expr.text not in rates:
            rates[expr.text] = name(found.new_name(f"{expr.text}_rate", found.places[expr.text]))
        return rates[expr.text]

    def rewrite(node: Expr, args: list[Expr]) -> Expr:
        return rate_of(args[0]) if node.kind == "call" and node.text == RATE_OF else rebuild(node, args)

    done: dict[Expr, Expr] = {}
    model = map_formulas(model, lambda formula: fold(formula, rewrite, done))
    derivative = derivatives(model)
    added = (
        Definition(rate.text, derivative[key], f"the rate of change of {key}") for key, rate in rates.items()
    )
    model = replace(model, definitions=(*model.definitions, *added))
    refuse_cycles(model)
    return model
