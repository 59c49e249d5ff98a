"""Which names a model's parts need."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from lumpwise.reduction import Reduction
from lumpwise_dsl.expressions import ONE, Expr, name, names_in, walk
from lumpwise_dsl.inlining import formulas
from lumpwise_dsl.model import Definition, Model


def reachable_names(model: Model, roots: Iterable[Expr]) -> set[str]:
    """The names and functions in `roots`, and in the definitions, formulas and functions that they use."""
    meanings: dict[str, Expr | None] = {parameter.name: parameter.value for parameter in model.parameters}
    meanings |= {compartment.name: compartment.size for compartment in model.compartments}
    meanings |= {definition.name: definition.value for definition in model.definitions}
    functions = {function.name: function for function in model.functions}
    found: set[str] = set()
    pending: list[tuple[Iterable[Expr], tuple[str, ...]]] = [(roots, ())]
    while pending:
        expressions, shadowed = pending.pop()
        for node in walk(expressions):
            if node.text in found:
                continue
            if node.kind == "name" and node.text not in shadowed:
                found.add(node.text)
                if (meaning := meanings.get(node.text)) is not None:
                    pending.append(([meaning], ()))
            elif node.kind == "call" and (function := functions.get(node.text)):
                found.add(node.text)
                pending.append(([function.body], function.arguments))
    return found


def dynamic_expressions(model: Model) -> Iterator[Expr]:
    """Every rate, stoichiometry, derivative and observable."""
    for reaction in model.reactions:
        yield reaction.rate
        if reaction.backward is not None:
            yield reaction.backward
        for _, count in reaction.reactants + reaction.products:
            if count is not ONE:
                yield count
    yield from (ode.derivative for ode in model.odes)
    yield from (observable.value for observable in model.observables)


def without_unused(model: Model, kept: Iterable[str]) -> Model:
    """Only the species in `kept` or in a reaction, and whatever they and the dynamics need."""
    needed = {*kept, *reachable_names(model, set(dynamic_expressions(model)))}
    if any(species.name not in needed for species in model.species):
        needed |= {species for r in model.reactions for species, _ in r.reactants + r.products}
    species = tuple(s for s in model.species if s.name in needed)
    homes = {name(s.compartment) for s in species if s.compartment is not None}
    needed |= reachable_names(model, homes | {s.initial for s in species})
    return replace(
        model,
        species=species,
        parameters=tuple(p for p in model.parameters if p.name in needed),
        compartments=tuple(c for c in model.compartments if c.name in needed),
        functions=tuple(f for f in model.functions if f.name in needed),
        definitions=tuple(d for d in model.definitions if d.name in needed),
    )


def sized_compartments(model: Model) -> list[Definition]:
    """Those whose size is a number. A reduction takes it as given, so it cannot be changed afterwards."""
    return [
        Definition(key, size, note) for key, size, note in model.compartments if size and not names_in(size)
    ]


def fresh_name(wanted: str, taken: set[str]) -> str:
    """`wanted`, or it with underscores added. The result is then taken too."""
    while wanted in taken:
        wanted += "_"
    taken.add(wanted)
    return wanted


def reduced_formulas(reduction: Reduction) -> dict[str, Expr]:
    """The names that a reduced equation can do without.

    A parameter that was a fixed species, or is a conserved total, is not among them: its formula is only the
    value that it starts with.
    """
    symbols = {species.name for species in reduction.original.species} | {
        total.name for total in reduction.totals
    }
    symbols &= {parameter.name for parameter in reduction.model.parameters}
    return {key: value for key, value in formulas(reduction.model).items() if key not in symbols}


def dropped_parameters(reduction: Reduction) -> tuple[str, ...]:
    original = reduction.original
    if original.parameter_mode == "values":
        return ()  # The numbers took their place, whether or not they matter.
    coefficients = {value for variable in reduction.all_variables for value in variable.form.values()}
    needed = reduction.model.declared_names() | reachable_names(original, coefficients)
    needed |= {species for variable in reduction.all_variables for species in variable.form}
    return tuple(parameter.name for parameter in original.parameters if parameter.name not in needed)
