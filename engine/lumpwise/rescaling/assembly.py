"""From a finished draft to a model with names, values and initial values."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from lumpwise.lumping.reduced.tidy import tidy_combination
from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Algebra
from lumpwise.rescaling.declared import Declared
from lumpwise.rescaling.draft import Draft, as_parameters
from lumpwise.rescaling.monomials import product_of
from lumpwise.rescaling.names import name_for
from lumpwise_dsl.expr.graph import ONE, Expr, name
from lumpwise_dsl.model import Compartment, Definition, Model, Options, Parameter, Species
from lumpwise_dsl.model.dependencies import named_values, start_values
from lumpwise_dsl.model.inliner import callable_functions, formulas, held_species, initial_values
from lumpwise_dsl.model.renaming import names_and_labels, renamed
from lumpwise_dsl.model.usage import fresh_name, without_unused

Part = TypeVar("Part", Parameter, Compartment, Species, Definition)


class Assembled(NamedTuple):
    """`parameters` are the new ones, with their formulas. `scaled` gives a variable its new name and its factor."""

    model: Model
    parameters: dict[str, Expr]
    scaled: dict[str, tuple[str, Expr]]


def assemble(given: Model, first: Draft, last: Draft, declared: Declared, reserved: set[str]) -> Assembled:
    """`first` is the draft of `given`. No new name is among the `reserved`."""
    meaning = _Meanings(first, last)
    taken = reserved | names_and_labels(given) | {observable.name for observable in given.observables}
    names: dict[str, str] = {}
    parameters: dict[str, Expr] = {}
    for key, formula in last.parameters.items():
        if formula is not name(key):
            if key not in given.declared_names() or not meaning.is_unchanged(key):
                names[key] = fresh_name(name_for(formula, f"{key.rstrip('_')}_eff"), taken)
            parameters[names.get(key, key)] = formula
    scales = {key: scale for key, scale in last.scales.items() if scale is not ONE}
    for key, scale in scales.items():
        order = {**declared.order, key: len(declared.order)}
        names[key] = fresh_name(
            name_for(product_of([(scale, 1), (name(key), 1)], order), f"{key}_scaled"), taken
        )
    for key in named_values(last.model):
        if key not in names and not meaning.is_unchanged(key):
            names[key] = fresh_name(f"{key}_scaled", taken)

    model = as_parameters(last.model, [key for key in last.parameters if key in names])
    model = renamed(
        replace(model, aliases=(), observables=(), options=Options(), metadata=given.metadata.without(names)),
        names,
    )
    observables = renamed(Model(observables=last.model.observables), names).observables
    model = replace(
        model,
        observables=tuple(
            new._replace(name=old.name) for new, old in zip(observables, given.observables, strict=True)
        ),
        aliases=tuple(alias for alias in given.aliases if alias.name not in names),
        options=given.options._replace(fewer_parameters=False, protect=()),
    )
    scaled = {key: (names[key], scale) for key, scale in scales.items()}
    model = _with_values(model, given, last, parameters, scaled, declared)
    kept = [names.get(key, key) for key in (*last.variables, *last.eliminated)]
    return Assembled(without_unused(model, kept), parameters, scaled)


class _Meanings:
    """Whether a name of the last draft stands for what it did in the first."""

    def __init__(self, first: Draft, last: Draft) -> None:
        canonical = Canonical(Algebra([], last.positive))
        self._before = Normalizer(canonical, {}, formulas(first.model), callable_functions(first.model))
        bound = {key: self._before(formula) for key, formula in last.parameters.items()}
        bound |= {
            key: self._before(last.scales[key] * name(key)) for key in last.variables if key in last.scales
        }
        self._after = Normalizer(canonical, bound, formulas(last.model), callable_functions(last.model))

    def is_unchanged(self, key: str) -> bool:
        try:
            return self._before.canonical.equal(self._before(name(key)), self._after(name(key)))
        except ZeroDivisionError:
            return False


def _with_values(
    model: Model,
    given: Model,
    last: Draft,
    parameters: Mapping[str, Expr],
    scaled: Mapping[str, tuple[str, Expr]],
    declared: Declared,
) -> Model:
    """Initial values stay formulas in the given parameters, which are declared again for them."""
    values = start_values(given)
    held = held_species(given).difference(last.variables)
    starts = values | initial_values(given, held)
    new_values: dict[str, Expr | None] = {key: declared.value(formula) for key, formula in parameters.items()}
    notes = {key: str(formula) for key, formula in parameters.items()}
    for key, (new, scale) in scaled.items():
        if key in last.variables:
            new_values[new] = tidy_combination([(scale, starts[key])])
        notes[new] = str(product_of([(scale, 1), (name(key), 1)], {key: 1}))
    present, defined = model.declared_names(), formulas(model)
    new_values |= {key: starts.get(key) for key in (present | held) - new_values.keys() - defined.keys()}

    def settled(item: Part, field: str) -> Part:
        value: Any = {field: new_values.get(item.name, item[1])}
        return item._replace(**value, note=notes.get(item.name, item.note))

    parts = replace(
        model,
        parameters=(*model.parameters, *(p for p in given.parameters if p.name not in present)),
        compartments=(*model.compartments, *(c for c in given.compartments if c.name not in present)),
        species=(*model.species, *(s for s in given.species if s.name in held - present)),
        definitions=(*model.definitions, *(d for d in given.definitions if d.name not in present)),
        functions=(*model.functions, *(f for f in given.functions if f.name not in present)),
    )
    return replace(
        parts,
        parameters=tuple(settled(each, "value") for each in parts.parameters),
        compartments=tuple(settled(each, "size") for each in parts.compartments),
        species=tuple(settled(each, "initial") for each in parts.species),
        definitions=tuple(settled(each, "value") for each in parts.definitions),
    )
