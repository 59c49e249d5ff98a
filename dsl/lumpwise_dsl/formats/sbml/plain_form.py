"""A model in the plain form that SBML and Antimony share."""

from collections.abc import Iterator
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import NamedTuple

from lumpwise_dsl import limits
from lumpwise_dsl.expr.graph import TIME, ZERO, Expr, add, call, name, rebuild, written_size
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.formats.common.names import NameRules, Renaming, legal_name, rename_model
from lumpwise_dsl.formats.sbml.annotation import option_records
from lumpwise_dsl.formats.sbml.elements import Element
from lumpwise_dsl.formats.sbml.kinetics import cancel_volumes, nonzero_volumes, recognise_kinetics
from lumpwise_dsl.formats.sbml.priorities import with_priorities
from lumpwise_dsl.model import Definition, Model, Observable, Reaction
from lumpwise_dsl.model.dependencies import Dependencies, mentions
from lumpwise_dsl.model.dynamics import compartments_of, directed_fluxes
from lumpwise_dsl.model.inliner import Inliner, callable_functions
from lumpwise_dsl.model.shorthands import SHORTHANDS
from lumpwise_dsl.model.traversal import formulas_of, map_formulas


class Count(NamedTuple):
    """One stoichiometry of one reaction."""

    reaction: str
    is_product: bool
    species: str
    value: Expr


class Lowered(NamedTuple):
    """In `model`, every name is legal, and each reaction has a label and a whole flux. Formulas may mention
    those labels. Species that need it are `fixed`, and functions are closed and in order. The observables
    are in `records` (see `annotation`). `counts` has an id for each stoichiometry that is not a plain number.
    """

    model: Model
    renaming: Renaming
    records: list[Element]
    counts: dict[Count, str]


def lower(model: Model, rules: NameRules) -> Lowered:
    unlabelled, named_fluxes = _unlabel_named_fluxes(_with_plain_pieces(_with_closed_functions(model)))
    renaming = rename_model(unlabelled, rules)
    renamed, namer = with_priorities(renaming.model), renaming.namer
    records = [Element("caveat", {"text": line}) for line in model.caveats]
    export = {"name": model.name, "parameters": model.parameter_mode}
    records.append(Element("export", export | ({"aliases": "true"} if model.aliases else {})))
    records += option_records(renamed.options)
    records += [Element("renamed", {"id": new, "name": old}) for new, old in renaming.old_names().items()]
    if renamed is not renaming.model:
        ordered = (str(index) for index, event in enumerate(model.events) if event.priority is None)
        records.append(Element("ordered", {"events": " ".join(ordered)}))

    definitions = {definition.name: definition for definition in renamed.definitions}
    homes, volumes = compartments_of(renamed), nonzero_volumes(renamed)
    reactions: list[Reaction] = []
    for index, reaction in enumerate(renamed.reactions):
        if index in named_fluxes:
            flux = definitions.pop(reaction.rate.text)
            reaction = reaction._replace(name=flux.name, rate=flux.value, note=reaction.note or flux.note)
        elif reaction.mass_action:
            law = add(cancel_volumes(term, volumes) for term in directed_fluxes(reaction, homes))
            reversible = reaction.backward is not None
            reaction = reaction._replace(rate=law, mass_action=False, backward=None, reversible=reversible)
        reactions.append(reaction._replace(name=reaction.name or namer.fresh(f"reaction_{index + 1}")))
    whole = (
        after for before, after in zip(renamed.reactions, reactions, strict=True) if not before.mass_action
    )
    plain = replace(renamed, reactions=tuple(whole), definitions=tuple(definitions.values()))
    if fluxes := [r.name for r in recognise_kinetics(plain, keep_formulas=True).reactions if r.mass_action]:
        records.append(Element("fluxes", {"reactions": " ".join(fluxes)}))

    for index, (given, observable) in enumerate(zip(model.observables, renamed.observables, strict=True)):
        record = {"id": observable.value.text} | ({"label": given.name} if given.name else {})
        # One that is more than a name becomes a variable, so that simulators can plot it.
        if not _is_just_a_name(observable):
            identifier = observable.name or namer.fresh(f"observable_{index + 1}")
            definitions[identifier] = Definition(identifier, observable.value)
            record |= {"id": identifier, "made": "true"}
        records.append(Element("observable", record))

    # A species may have a rule and be in a reaction only if it is on the boundary.
    reacting = {species for reaction in reactions for species, _ in reaction.reactants + reaction.products}
    boundary = reacting & {ode.species for ode in renamed.odes}
    lowered = replace(
        renamed,
        name=namer.fresh(legal_name(model.name or "unnamed", rules)),
        species=tuple(s._replace(fixed=True) if s.name in boundary else s for s in renamed.species),
        definitions=tuple(definitions.values()),
        reactions=tuple(reactions),
        observables=(),
    )
    counts = {
        count: namer.fresh(f"{count.species}_in_{count.reaction}") for count in _formula_counts(reactions)
    }
    records += [Element("added", {"id": identifier}) for identifier in counts.values()]
    return Lowered(lowered, renaming, records, counts)


def shown_name(note: str) -> str:
    """The comment beside an item, without those above it."""
    return note.rpartition("\n")[2].strip()


def signed_number(expr: Expr) -> str | None:
    """The spelling, if the expression is a number with or without a sign."""
    sign, magnitude = ("-", expr.args[0]) if expr.kind == "negative" else ("", expr)
    return sign + magnitude.text if magnitude.kind == "number" else None


def _formula_counts(reactions: list[Reaction]) -> Iterator[Count]:
    for reaction in reactions:
        for is_product, side in ((False, reaction.reactants), (True, reaction.products)):
            yield from (Count(reaction.name, is_product, *term) for term in side if term[1].kind != "number")


def _is_just_a_name(observable: Observable) -> bool:
    return observable.value.kind == "name" and observable.name in ("", observable.value.text)


def _with_closed_functions(model: Model) -> Model:
    """In SBML a function sees only its arguments, and follows those that it calls. One that needs more is
    written out. The shorthands in use become functions, or are written out if the model has that name too.
    """
    dependencies = Dependencies({}, model.functions)
    outside = [
        used for uses in dependencies.graph.values() for used in uses if used.kind == "name" or used is TIME
    ]
    clashing = model.declared_names() - {function.name for function in model.functions}
    unfit = dependencies.dependents([*outside, *(call(key) for key in SHORTHANDS if key in clashing)])
    inlined = {key: function for key, function in callable_functions(model).items() if call(key) in unfit}
    if inlined:
        model = map_formulas(model, Inliner({}, inlined))
        sizes: dict[Expr, int] = {}
        limits.check_growth(max(written_size(formula, sizes) for formula in (ZERO, *formulas_of(model))))
    kept = {function.name: function for function in model.functions if function.name not in inlined}
    called = set(mentions(*formulas_of(model), *(function.body for function in kept.values())))
    functions = [function for key, function in SHORTHANDS.items() if call(key) in called and key not in kept]
    order = TopologicalSorter(dependencies.graph).static_order()
    functions += [kept[used.text] for used in order if used.kind == "call" and used.text in kept]
    return replace(model, functions=tuple(functions))


def _with_plain_pieces(model: Model) -> Model:
    """Inside a `piecewise`, write out the definitions that hold one themselves.

    libRoadRunner fails to compile a model in which it first meets such a definition there.
    """
    definitions = {definition.name: definition.value for definition in model.definitions}
    branching = Dependencies(definitions, model.functions).dependents([call("piecewise")])
    expansions = {key: value for key, value in definitions.items() if name(key) in branching}
    if not expansions:
        return model
    inline, sizes = Inliner(expansions, {}), dict[Expr, int]()

    def write_out(node: Expr, args: list[Expr]) -> Expr:
        if node.kind == "call" and node.text == "piecewise" and written_size(inline(node), sizes) < 10_000:
            return inline(node)
        return rebuild(node, args)

    return map_formulas(model, lambda formula: fold(formula, write_out))


def _unlabel_named_fluxes(model: Model) -> tuple[Model, set[int]]:
    """Find each `J: A -> B rate J` with its `let J = ...`: in SBML, a reaction's id stands for its flux.

    These lose their label, which would count as a second use of the name, and their indices are returned.
    """
    unclaimed = {definition.name for definition in model.definitions}
    unclaimed -= {observable.value.text for observable in model.observables}
    reactions, indices = list(model.reactions), set()
    for index, reaction in enumerate(reactions):
        if reaction.name in unclaimed and reaction.rate is name(reaction.name) and not reaction.mass_action:
            unclaimed.remove(reaction.name)
            reactions[index] = reaction._replace(name="")
            indices.add(index)
    return replace(model, reactions=tuple(reactions)), indices
