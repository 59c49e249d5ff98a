"""A model on its way to fewer parameters. It keeps its names while their meanings change."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from lumpwise.lumping.reduced.tidy import tidy_node
from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Algebra
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, name, names_in, rebuild
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.model import Model, Parameter, Reaction
from lumpwise_dsl.model.dependencies import Dependencies, named_values, reachable_names, start_values
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.inliner import Inliner, callable_functions, formula_test, formulas
from lumpwise_dsl.model.replacement import replace_species
from lumpwise_dsl.model.traversal import formulas_of, map_formulas


@dataclass(frozen=True)
class Draft:
    """`model` has no initial values, and its free parameters have no values.

    `variables` are the species and the conserved totals: they may be scaled, but stand in no new parameter.
    `parameters` gives each free parameter or fixed species its formula, and `scales` each variable its factor, both
    in the first model's parameters. It takes those in `positive` to be so. The `let`s in `eliminated` must stay.

    `inputs` are the parameters that events assign and that may be scaled too. `written` says what has been put in
    place of each parameter.
    """

    model: Model
    variables: tuple[str, ...]
    eliminated: tuple[str, ...]
    inputs: tuple[str, ...]
    parameters: Mapping[str, Expr]
    scales: Mapping[str, Expr] = field(default_factory=dict)
    written: Mapping[str, Expr] = field(default_factory=dict)
    positive: frozenset[str] = frozenset()


def draft_of(model: Model, variables: Collection[str], eliminated: Collection[str], original: Model) -> Draft:
    """`model` is a reduction of `original`. Where a species has become a parameter, its formula is only a start."""
    defined = formulas(model).keys() - {*variables, *(species.name for species in original.species)}
    sizes = {compartment.name for compartment in model.compartments if compartment.size is not None}
    bare = replace(
        model,
        parameters=tuple(p if p.name in defined else p._replace(value=None) for p in model.parameters),
        species=tuple(species._replace(initial=ZERO) for species in model.species),
    )
    bare = _with_closed_functions(bare)
    free = names_in_equations(bare) - {*variables, *defined, *sizes, *model.assigned_names()}
    free &= original.declared_names()
    free -= _followers(model, free, sizes)
    groups = (model.parameters, model.species, model.compartments)
    parameters = {item.name: name(item.name) for group in groups for item in group if item.name in free}
    # A scaled input starts at a plain value, so nothing may follow its value, nor it another.
    starts = start_values(model)
    tied = {
        *variables,
        *reachable_names(model, [value for key, value in starts.items() if key not in defined]),
    }
    tied.update(names_in(*(p.value for p in model.parameters if p.value)), defined)
    assigned, is_formula = model.assigned_names() - tied, formula_test(model)
    inputs = (
        key for key, value, _ in model.parameters if key in assigned and not (value and is_formula(value))
    )
    return Draft(bare, tuple(variables), tuple(eliminated), tuple(inputs), parameters)


def _followers(model: Model, constants: set[str], sizes: set[str]) -> set[str]:
    """The constants that follow a parameter which the user can still set. A new parameter would not follow it."""
    starts = start_values(model)
    dependencies = Dependencies(starts, model.functions)
    others = [species.initial for species in model.species if species.name not in constants]
    settable = constants | reachable_names(model, others)
    return {
        key
        for key in constants & starts.keys()
        if any(
            each.text in settable and each.text not in sizes for each in dependencies.reached([starts[key]])
        )
    }


def names_in_equations(model: Model) -> set[str]:
    return reachable_names(
        model,
        [
            *derivatives(model).values(),
            *formulas_of(Model(events=model.events, observables=model.observables)),
        ],
    )


def parameter_count(draft: Draft) -> int:
    """The free parameters, fixed species and conserved totals in the equations."""
    model = draft.model
    changing = {s.name for s in model.species if not s.fixed} | {ode.species for ode in model.odes}
    constants = {*draft.parameters, *draft.variables} - changing - model.assigned_names()
    return len(constants & names_in_equations(model))


def rewritten(draft: Draft, changes: Mapping[str, Expr]) -> Draft:
    """Each parameter in `changes` is replaced, all at once. Raises ZeroDivisionError."""
    model = as_parameters(draft.model, changes)
    values, done = named_values(model), dict[Expr, Expr]()
    replacements = dict(changes)
    sizes = [key for key, size, _ in model.compartments if size is None and key in changes]
    staying = {*draft.eliminated, *names_in(*(observable.value for observable in model.observables))}
    staying |= {compartment.name for compartment in model.compartments}

    # A formula that has come to a number or a name is written out: as a number, it would be a new free parameter.
    for each in Dependencies(values).reached(map(name, values)):
        if each.kind == "name" and each.text in values and each.text not in staying:
            value = put_in(values[each.text], replacements, done)
            if value is not values[each.text] and (value.kind == "name" or not names_in(value)):
                replacements[each.text] = value
    model = map_formulas(model, lambda value: put_in(value, replacements, done))
    if ZERO in changes.values():
        model = _without_idle_calls(model)
    gone = {key for key, value in replacements.items() if key not in changes or key not in names_in(value)}
    # A compartment may hold species, so it stays, with the replacement as its size.
    model = replace(
        model,
        parameters=tuple(p for p in model.parameters if p.name not in gone),
        definitions=tuple(d for d in model.definitions if d.name not in gone),
        compartments=tuple(
            c._replace(size=changes[c.name]) if c.name in sizes else c for c in model.compartments
        ),
        reactions=tuple(filter(_may_run, model.reactions)),
    )
    used = names_in_equations(model) - gone
    parameters = {key: formula for key, formula in draft.parameters.items() if key in used}
    written = {**changes, **{key: put_in(value, changes) for key, value in draft.written.items()}}
    return replace(draft, model=model, parameters=parameters, written=written)


def put_in(formula: Expr, values: Mapping[str, Expr], done: dict[Expr, Expr] | None = None) -> Expr:
    """Replaces names, all at once, and tidies what changes. Raises ZeroDivisionError."""

    def put(node: Expr, args: list[Expr]) -> Expr:
        if node.kind == "name":
            return values.get(node.text, node)
        return node if tuple(args) == node.args else simplified(node, args)

    return fold(formula, put, done)


def simplified(node: Expr, args: list[Expr]) -> Expr:
    return ONE if node.kind == "power" and args[0] is ONE else tidy_node(node, args)


def as_parameters(model: Model, keys: Collection[str]) -> Model:
    """The fixed species among `keys` leave the reactions, and are parameters."""
    held = [species for species in model.species if species.name in keys]
    if not held:
        return model
    without = replace_species(model, {species.name: ONE for species in held})
    return replace(
        without,
        definitions=model.definitions,
        parameters=(*model.parameters, *(Parameter(species.name) for species in held)),
    )


def _without_idle_calls(model: Model) -> Model:
    """A rate law such as `mm(S, 0, Km)` is zero."""
    normalize = Normalizer(Canonical(Algebra([])), {}, {}, callable_functions(model))
    done: dict[Expr, Expr] = {}

    def change(node: Expr, args: list[Expr]) -> Expr:
        if node.kind == "call" and ZERO in args and normalize.or_none(rebuild(node, args)) == {}:
            return ZERO
        return node if tuple(args) == node.args else simplified(node, args)

    return map_formulas(model, lambda value: fold(value, change, done))


def _may_run(reaction: Reaction) -> bool:
    return reaction.rate is not ZERO or reaction.backward not in (None, ZERO)


def _with_closed_functions(model: Model) -> Model:
    """Functions that mention the model's names are written out, since those names may come to mean something else."""
    dependencies = Dependencies({}, model.functions)
    reading = dependencies.dependents(map(name, model.declared_names()))
    opened = {each.text for each in reading if each.kind == "call"}
    if not opened:
        return model
    inline = Inliner({}, {function.name: function for function in model.functions if function.name in opened})
    closed = tuple(function for function in model.functions if function.name not in opened)
    return replace(map_formulas(model, inline), functions=closed)
