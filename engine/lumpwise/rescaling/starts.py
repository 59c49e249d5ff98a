"""The initial values of a rescaled model, and the declarations that only they need."""

from collections.abc import Container, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from lumpwise.lumping.reduced.tidy import tidy_combination
from lumpwise.rescaling.draft import Draft, put_in
from lumpwise.rescaling.meanings import Meanings
from lumpwise_dsl.expr.graph import ONE, Expr, name, names_in, substitute
from lumpwise_dsl.model import Compartment, Definition, Model, Parameter, Species
from lumpwise_dsl.model.dependencies import reachable_names, start_values
from lumpwise_dsl.model.inliner import Inliner, formulas, held_species, initial_values

Part = TypeVar("Part", Parameter, Compartment, Species, Definition)


def starts_of(
    given: Model, first: Draft, last: Draft, names: Mapping[str, str], meanings: Meanings
) -> dict[str, Expr]:
    """What each variable starts at, under its new name, and what each of the given constants does.

    Where it can be, it is written in the new parameters: a steady state `s/d` scaled by `k` is `s_k/d`.
    """
    starts = start_values(given) | initial_values(given, held_species(given).difference(last.variables))
    inline = Inliner(formulas(first.model), {})
    lost = {key for key, formula in first.parameters.items() if last.parameters.get(key) is not formula}
    renaming = {old: name(new) for old, new in names.items()}
    for key in last.variables:
        old, scale = starts.pop(key), last.scales.get(key, ONE)
        start = old if scale is ONE else tidy_combination([(scale, old)])
        with suppress(ZeroDivisionError):
            if not lost.isdisjoint(names_in(inline(old))):
                candidate = put_in(inline(old), last.written)
                if lost.intersection(names_in(candidate)) <= last.parameters.keys() and meanings.agree(
                    start, candidate
                ):
                    start = substitute(candidate, renaming)
        starts[names.get(key, key)] = start
    return starts


def with_values(
    model: Model, given: Model, values: Mapping[str, Expr | None], notes: Mapping[str, str]
) -> Model:
    """`model` with all constants of `given` declared again. The `values` are for all but its own formulas."""
    present, held, own = model.declared_names(), held_species(given), formulas(model)

    def settled(item: Part, field: str) -> Part:
        value: Any = {field: own.get(item.name) or values.get(item.name)}
        return item._replace(**value, note=notes.get(item.name, item.note))

    parameters = (*model.parameters, *(p for p in given.parameters if p.name not in present))
    sizes = (*model.compartments, *(c for c in given.compartments if c.name not in present))
    species = (*model.species, *(s for s in given.species if s.name in held - present and s.name in values))
    definitions = (*model.definitions, *(d for d in given.definitions if d.name not in present))
    return replace(
        model,
        parameters=tuple(settled(each, "value") for each in parameters),
        compartments=tuple(settled(each, "size") for each in sizes),
        species=tuple(settled(each, "initial") for each in species),
        definitions=tuple(settled(each, "value") for each in definitions),
        functions=(*model.functions, *(f for f in given.functions if f.name not in present)),
    )


def with_buffers(model: Model, variables: Container[str]) -> Model:
    """A total that is scaled by a fixed species becomes one, since no parameter's formula can mention such."""
    species = {each.name for each in model.species}
    buffers = {
        key: Species(key, value, fixed=True, note=note)
        for key, value, note in model.parameters
        if key in variables and value and not species.isdisjoint(reachable_names(model, [value]))
    }
    parameters = tuple(each for each in model.parameters if each.name not in buffers)
    return replace(model, parameters=parameters, species=(*model.species, *buffers.values()))
