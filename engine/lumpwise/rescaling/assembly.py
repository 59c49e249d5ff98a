"""From a finished draft to a model with names, values and initial values."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from lumpwise.rescaling.declared import Declared
from lumpwise.rescaling.draft import Draft, as_parameters
from lumpwise.rescaling.meanings import Meanings
from lumpwise.rescaling.monomials import product_of
from lumpwise.rescaling.names import name_for, readable_names
from lumpwise.rescaling.starts import starts_of, with_buffers, with_values
from lumpwise_dsl.expr.graph import ONE, Expr, name
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.dependencies import named_values, reachable_names
from lumpwise_dsl.model.metadata import Metadata
from lumpwise_dsl.model.renaming import names_and_labels, renamed
from lumpwise_dsl.model.usage import fresh_name, without_unused

_SIZE_UNITS = ("volumeUnits", "areaUnits", "lengthUnits")


class Assembled(NamedTuple):
    """`parameters` are the new ones, with their formulas. `scaled` gives a variable its new name and its factor."""

    model: Model
    parameters: dict[str, Expr]
    scaled: dict[str, tuple[str, Expr]]


def assemble(given: Model, first: Draft, last: Draft, declared: Declared, original: Model) -> Assembled:
    """`first` is the draft of `given`. Whatever has come to mean something else gets a name that `original` lacks."""
    meanings, readable = Meanings(first, last), readable_names(original)
    taken = names_and_labels(original) | names_and_labels(given) | {each.name for each in given.observables}
    changed = {key: formula for key, formula in last.parameters.items() if formula is not name(key)}
    products = {
        key: product_of([(scale, 1), (name(key), 1)], {**declared.order, key: len(declared.order)})
        for key, scale in last.scales.items()
        if scale is not ONE
    }
    known = given.declared_names()
    wanted = {
        key: name_for(formula, key, "eff", readable)
        for key, formula in changed.items()
        if key not in known or not meanings.is_unchanged(key)
    }
    wanted |= {key: name_for(product, key, "scaled", readable) for key, product in products.items()}
    for key in named_values(last.model):
        if key not in wanted and not meanings.is_unchanged(key):
            wanted[key] = f"{readable.get(key, key)}_scaled"
    names = {key: fresh_name(wish, taken) for key, wish in wanted.items()}

    model = as_parameters(last.model, changed)
    model = replace(
        model,
        aliases=tuple(alias for alias in given.aliases if alias.name not in names),
        metadata=_surviving_metadata(model, names.keys() | _pinned_sizes(first, last), products),
        options=given.options._replace(fewer_parameters=False),
    )
    model = renamed(model, names)
    labelled = zip(model.observables, given.observables, strict=True)
    model = replace(model, observables=tuple(new._replace(name=old.name) for new, old in labelled))

    changed |= {key: products[key] for key in last.inputs if key in products}
    parameters = {names.get(key, key): formula for key, formula in changed.items()}
    values: dict[str, Expr | None] = {**starts_of(given, first, last, names, meanings)}
    values |= {key: declared.value(formula) for key, formula in parameters.items()}
    notes = {names.get(key, key): str(formula) for key, formula in (changed | products).items()}
    variables = [names.get(key, key) for key in (*last.variables, *last.eliminated)]
    # A `let` that no equation reads is there to be plotted.
    kept = variables + [
        definition.name for definition in last.model.definitions if definition.name not in names
    ]
    scaled = {key: (names[key], last.scales[key]) for key in products if key not in last.inputs}
    model = with_buffers(with_values(model, given, values, notes), variables)
    return Assembled(without_unused(model, reachable_names(model, map(name, kept))), parameters, scaled)


def _pinned_sizes(first: Draft, last: Draft) -> set[str]:
    return {c.name for c in first.model.compartments if c.name in last.written}


def _surviving_metadata(model: Model, changed: Collection[str], scaled: Mapping[str, Expr]) -> Metadata:
    """What has changed its meaning has lost its units and annotations, and so has a reaction that makes or uses it."""
    resized = any(compartment.name in changed for compartment in model.compartments)
    reactions = {
        reaction.name
        for reaction in model.reactions
        if reaction.name and any(species in scaled for species, _ in reaction.reactants + reaction.products)
    }
    defaults = ("extentUnits",) * bool(scaled or resized) + _SIZE_UNITS * resized
    metadata = model.metadata.without({*changed, *reactions})
    descriptions = (
        each._replace(attributes=tuple(pair for pair in each.attributes if pair[0] not in defaults))
        for each in metadata.descriptions
    )
    return metadata._replace(descriptions=tuple(descriptions))
