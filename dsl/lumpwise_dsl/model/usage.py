"""Which declarations a model's parts need, and names for new ones."""

from collections.abc import Iterable
from dataclasses import replace

from lumpwise_dsl.expr.graph import Expr, name
from lumpwise_dsl.model import Definition, Model
from lumpwise_dsl.model.dependencies import Dependencies, reachable_names, start_values
from lumpwise_dsl.model.inliner import formula_test
from lumpwise_dsl.model.traversal import formulas_outside


def dynamic_expressions(model: Model) -> list[Expr]:
    """The expressions of every part that is no declaration: rates, stoichiometries, observables and so on."""
    return formulas_outside(model, ("parameters", "compartments", "species", "definitions"))


def without_unused(model: Model, kept: Iterable[str]) -> Model:
    """Only the species in `kept` or in a reaction, and whatever they and the dynamics need."""
    needed = {*kept, *reachable_names(model, set(dynamic_expressions(model)))}
    if any(species.name not in needed for species in model.species):
        needed |= {species for r in model.reactions for species, _ in r.reactants + r.products}
    starts = Dependencies(start_values(model), model.functions)
    roots = {s.initial for s in model.species if s.name in needed}
    functions = {function.name for function in model.functions}
    needed |= {each.text for each in starts.reached(roots) if each.kind == "name" or each.text in functions}
    species = tuple(s for s in model.species if s.name in needed)
    needed |= reachable_names(model, {name(s.compartment) for s in species if s.compartment is not None})
    labels = {part.name for parts in (model.reactions, model.events) for part in parts if model.aliases}
    return replace(
        model,
        species=species,
        options=model.options._replace(protect=tuple(key for key in model.options.protect if key in needed)),
        aliases=tuple(alias for alias in model.aliases if alias.name in needed or alias.name in labels),
        parameters=tuple(p for p in model.parameters if p.name in needed),
        compartments=tuple(c for c in model.compartments if c.name in needed),
        functions=tuple(f for f in model.functions if f.name in needed),
        definitions=tuple(d for d in model.definitions if d.name in needed),
    )


def sized_compartments(model: Model) -> list[Definition]:
    """Those whose size is a number. A reduction takes it as given, so it cannot be changed afterwards."""
    is_formula = formula_test(model)
    return [
        Definition(key, size, note) for key, size, note in model.compartments if size and not is_formula(size)
    ]


def fresh_name(wanted: str, taken: set[str]) -> str:
    """`wanted`, or it with underscores added. The result is then taken too."""
    while wanted in taken:
        wanted += "_"
    taken.add(wanted)
    return wanted
