"""Statements that fit the grammar, but cannot or probably do not mean what they say."""

from collections.abc import Container, Iterator
from typing import cast

from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, Span
from lumpwise_dsl.expr.graph import Expr, names_in
from lumpwise_dsl.expr.printer import format_expression
from lumpwise_dsl.lump.syntax.parse_errors import decimal_comma
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.lump.syntax.tokens import Token
from lumpwise_dsl.lump.syntax.trees import Node
from lumpwise_dsl.model import Reaction, Side
from lumpwise_dsl.model.dynamics import mass_action_flux


def find_likely_mistakes(statement: Statement, tree: Node, reaction: Reaction | None) -> list[Diagnostic]:
    if reaction is None:
        return list(_shared_compartment(tree)) if tree.type == "species_list" else []
    mistakes = [*_run_together(tree), *_constant_count(statement, tree, reaction)]
    if reaction.mass_action and not mistakes:
        mistakes += flux_as_constant(statement, reaction)
    return mistakes


def flux_as_constant(
    statement: Statement, reaction: Reaction, fluxes: Container[Expr] = ()
) -> list[Diagnostic]:
    """Warn if an `@` constant mentions a species that it is multiplied by, or is one of the `fluxes`."""
    directions = [(reaction.rate, reaction.reactants)]
    if reaction.backward is not None:
        directions.append((reaction.backward, reaction.products))
    suspect = [constant in fluxes or bool(reactants_in(constant, side)) for constant, side in directions]
    if not any(suspect):
        return []
    law = cast(Node, cast(Node, statement.tree).children[-1])
    at = law.children[0]
    if reaction.backward is None:
        before, after = statement.text[at.start - 1], statement.text[at.end]
        edit = Edit(at.span, " " * (not before.isspace()) + "rate" + " " * (not after.isspace()))
    else:
        forward, backward = (
            constant if whole else mass_action_flux(constant, side, {})
            for (constant, side), whole in zip(directions, suspect, strict=True)
        )
        net = format_expression(forward - backward)
        edit = Edit(law.span, " " * (not statement.text[at.start - 1].isspace()) + f"rate {net}")
    constant, side = directions[suspect.index(True)]
    species = (reactants_in(constant, side) or [side[0][0]])[0]
    message = f"this looks like a whole flux, but `@` multiplies it by `{species}` once more"
    hint = "`@` gives a mass-action constant, and `rate` gives the whole flux"
    span = Span(at.start, law.children[1 + 2 * suspect.index(True)].end)
    return [
        Diagnostic(
            "flux-as-constant", message, span, hint, (Fix("Change `@` to `rate`", (edit,)),), "warning"
        )
    ]


def reactants_in(expr: Expr, side: Side) -> list[str]:
    mentioned = set(names_in(expr))
    return [species for species, _ in side if species in mentioned]


def _constant_count(statement: Statement, tree: Node, reaction: Reaction) -> Iterator[Diagnostic]:
    law = cast(Node, tree.children[-1])
    arrow = tree.tokens("ARROW", "BOTH_WAYS")[0]
    commas = [statement.tokens.index(comma) for comma in law.tokens("COMMA")]
    decimal = decimal_comma(statement.tokens, commas)
    if reaction.backward is not None and not reaction.reversible:
        hint = "write `<->` for a reversible reaction"
        fix = Fix("Make the reaction reversible", (Edit(arrow.span, "<->"),))
        yield decimal or Diagnostic(
            "constant-count", "`->` takes one constant, not two", law.span, hint, (fix,)
        )
    elif reaction.mass_action and reaction.reversible and reaction.backward is None:
        hint = "write `@ forward, backward`, or give the net flux with `rate`"
        fix = Fix("Make the reaction irreversible", (Edit(arrow.span, "->"),))
        yield Diagnostic("constant-count", "`<->` takes two constants, not one", law.span, hint, (fix,))
    elif decimal and decimal.span:
        hint = f"for two constants, put a space after the comma; for one number, {decimal.hint}"
        yield Diagnostic(
            "decimal-comma", "this is read as two constants", decimal.span, hint, severity="warning"
        )


def _run_together(reaction: Node) -> Iterator[Diagnostic]:
    """`2E+3S` would be two thousand `S`."""
    for side in reaction.nodes("side"):
        for term in side.nodes("term"):
            count, species = term.children[0], term.children[-1]
            if not isinstance(count, Token) or count.type != "NUMBER" or "e" not in count.text.lower():
                continue
            if "+" in count.text or count.end == species.start:
                hint = "put a space after a stoichiometry, or put the whole number in brackets"
                message = f"`{count.text}` could be one number, or a stoichiometry and a species"
                yield Diagnostic("ambiguous-stoichiometry", message, count.span, hint)


def _shared_compartment(tree: Node) -> Iterator[Diagnostic]:
    *others, last = tree.nodes("species")
    home = last.after("IN")
    if isinstance(home, Token) and others and not any(other.tokens("IN") for other in others):
        edits = tuple(Edit(Span(other.end, other.end), f" in {home.text}") for other in others)
        yield Diagnostic(
            "compartment-of-last",
            f"`in {home.text}` holds only for `{last.tokens('NAME')[0].value}`",
            Span(last.tokens("IN")[0].start, home.end),
            "write it after each species that it is meant for, or declare the others in a line of their own",
            (Fix(f"Put them all in `{home.value}`", edits),),
            "warning",
        )
