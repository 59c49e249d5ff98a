"""`@` where `rate` was meant, and the other way round."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import cast

from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, Span
from lumpwise_dsl.expr.graph import Expr, names_in
from lumpwise_dsl.expr.printer import format_expression
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.lump.semantics.places import Places
from lumpwise_dsl.lump.syntax.source import Source, shifted
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.lump.syntax.trees import Node
from lumpwise_dsl.model import Model, Reaction, Side
from lumpwise_dsl.model.dependencies import Dependencies
from lumpwise_dsl.model.dynamics import compartments_of, mass_action_flux, net_changes
from lumpwise_dsl.model.inliner import callable_functions

_MOST_REPORTED = 200
_HINT = "`@` gives a mass-action constant, and `rate` gives the whole flux"
_Names = frozenset[str]


def find_confused_rates(model: Model, source: Source, places: Places) -> Iterator[Diagnostic]:
    for found in (_fluxes_as_constants(model, source, places), _constants_as_fluxes(model, source, places)):
        for index, diagnostic in islice(found, _MOST_REPORTED):
            yield shifted(diagnostic, source.starts[index])


def _fluxes_as_constants(model: Model, source: Source, places: Places) -> Iterator[tuple[int, Diagnostic]]:
    """A flux vanishes with its reactants. `kcat/(Km + S)` and `r*(1 - S/K)` do not, and are true constants."""
    constants = {r.rate for r in model.reactions if r.mass_action} | {r.backward for r in model.reactions}
    factors = _species_factors(model, [constant for constant in constants if constant is not None])
    for position, reaction in enumerate(model.reactions if any(factors.values()) else ()):
        if not reaction.mass_action:
            continue
        repeated = [
            next((species for species, _ in side if species in factors[constant]), None)
            for constant, side in _directions(reaction)
        ]
        if any(repeated):
            index = places.reaction_statements[position]
            yield index, _flux_warning(source.statement(index), reaction, repeated, model)


def _directions(reaction: Reaction) -> list[tuple[Expr, Side]]:
    backward = [] if reaction.backward is None else [(reaction.backward, reaction.products)]
    return [(reaction.rate, reaction.reactants), *backward]


def _species_factors(model: Model, constants: list[Expr]) -> dict[Expr, _Names]:
    """For each constant, the species without which it is 0, looking into `let` and functions."""
    known = {species.name: frozenset([species.name]) for species in model.species}
    formulas = {definition.name: definition.value for definition in model.definitions}
    functions = callable_functions(model)
    of_functions: dict[str, list[int]] = {"sqrt": [0], "abs": [0]}
    if known.keys().isdisjoint(mentioned := names_in(*constants)) and formulas.keys().isdisjoint(mentioned):
        return {}
    for used in Dependencies(formulas, functions.values()).reached(constants):
        if used.kind == "name" and used.text in formulas:
            known[used.text] = _factors(formulas[used.text], known, of_functions)
        elif used.kind == "call" and (function := functions.get(used.text)):
            inner = _factors(function.body, {a: frozenset([a]) for a in function.arguments}, of_functions)
            of_functions[used.text] = [place for place, a in enumerate(function.arguments) if a in inner]
    return {constant: _factors(constant, known, of_functions) for constant in constants}


def _factors(root: Expr, of_names: Mapping[str, _Names], of_functions: Mapping[str, list[int]]) -> _Names:
    """Of a net flux such as `kf*A - kr*B`, those of its forward part."""
    none: _Names = frozenset()

    def combine(node: Expr, args: list[_Names]) -> _Names:
        match node.kind:
            case "name":
                return of_names.get(node.text, none)
            case "product" | "negative":
                return none.union(*args)
            case "power" if node.args[1].kind != "negative":
                return args[0]
            case "sum" if all(args):
                forward = [
                    each for term, each in zip(node.args, args, strict=True) if term.kind != "negative"
                ]
                return frozenset.intersection(*(forward or args))
            case "call":
                return none.union(
                    *(args[place] for place in of_functions.get(node.text, ()) if place < len(args))
                )
        return none

    return fold(root, combine)


def _flux_warning(
    statement: Statement, reaction: Reaction, repeated: list[str | None], model: Model
) -> Diagnostic:
    """`repeated` has, for each direction, the reactant that its constant already holds as a factor."""
    law = cast(Node, cast(Node, statement.tree).children[-1])
    at = law.children[0]
    keyword = "rate" if statement.text[at.start - 1].isspace() else " rate"
    if reaction.backward is None:
        edit = Edit(at.span, keyword if statement.text[at.end].isspace() else f"{keyword} ")
    else:
        forward, backward = (
            constant if species else mass_action_flux(constant, side, compartments_of(model))
            for (constant, side), species in zip(_directions(reaction), repeated, strict=True)
        )
        edit = Edit(law.span, f"{keyword} {format_expression(forward - backward, model.declared_names())}")
    direction = 0 if repeated[0] else 1
    message = f"this looks like a whole flux, but `@` multiplies it by `{repeated[direction]}` once more"
    span = Span(at.start, law.children[1 + 2 * direction].end)
    return Diagnostic(
        "flux-as-constant", message, span, _HINT, (Fix("Change `@` to `rate`", (edit,)),), "warning"
    )


def _constants_as_fluxes(model: Model, source: Source, places: Places) -> Iterator[tuple[int, Diagnostic]]:
    """`A -> B rate k` goes on when no `A` is left. Some models mean that, so it is only a hint."""
    bare = [(at, r) for at, r in enumerate(model.reactions) if not r.mass_action and r.rate.kind == "name"]
    if not bare:
        return
    parameters = {parameter.name for parameter in model.parameters}
    free = {species.name for species in model.species if not species.fixed}
    for position, reaction in bare:
        if reaction.rate.text not in parameters or reaction.reversible:
            continue
        products = {species for species, _ in reaction.products}
        if consumed := [each for each in net_changes(reaction) if each in free and each not in products]:
            index = places.reaction_statements[position]
            law = cast(Node, cast(Node, source.statement(index).tree).children[-1])
            message = f"this flux is constant, so it goes on when no `{consumed[0]}` is left"
            fix = Fix("Change `rate` to `@`", (Edit(law.children[0].span, "@"),))
            yield index, Diagnostic("constant-as-flux", message, law.span, _HINT, (fix,), "hint")
