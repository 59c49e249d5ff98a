"""Statements that fit the grammar, but cannot or probably do not mean what they say."""

from collections.abc import Iterator
from itertools import pairwise
from typing import cast

from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, Span
from lumpwise_dsl.lump.syntax.parse_errors import decimal_comma
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.lump.syntax.token_errors import replacement
from lumpwise_dsl.lump.syntax.tokens import Token
from lumpwise_dsl.lump.syntax.trees import Node, Tree, descendants
from lumpwise_dsl.model import Reaction

_CONDITIONS = ("comparison", "logic")


def find_likely_mistakes(statement: Statement, tree: Node, reaction: Reaction | None) -> list[Diagnostic]:
    mistakes = list(_swapped_piecewise(statement, tree)) if "piecewise" in statement.text else []
    if reaction is not None:
        mistakes += [*_run_together(tree), *_constant_count(statement, tree, reaction)]
    elif tree.type == "species_list":
        mistakes += _shared_compartment(tree)
    elif tree.type == "observe":
        mistakes += _listed_with_and(tree)
    elif tree.type == "event":
        mistakes += _doubtful_trigger(cast(Tree, tree.after("WHEN")))
    return mistakes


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


def _swapped_piecewise(statement: Statement, tree: Node) -> Iterator[Diagnostic]:
    """`piecewise(x > 1, a, b)` has the order of another tool's `if`."""
    for node in descendants(tree):
        arguments = node.children[2:-1:2]
        if node.type != "call" or cast(Token, node.children[0]).value != "piecewise" or len(arguments) != 3:
            continue
        first, second, last = (_unbracketed(argument).type for argument in arguments)
        if first in _CONDITIONS and second not in (*_CONDITIONS, "call") and last not in _CONDITIONS:
            spans = [argument.span for argument in arguments[:2]]
            edits = tuple(Edit(a, statement.text[slice(*b)]) for a, b in zip(spans, spans[::-1], strict=True))
            message = "this condition stands where `piecewise` takes a value"
            hint = "the order is `piecewise(value, condition, otherwise)`"
            fix = Fix("Put the value first", edits)
            yield Diagnostic("piecewise-order", message, spans[0], hint, (fix,), "warning")


def _listed_with_and(tree: Node) -> Iterator[Diagnostic]:
    for observable in tree.nodes("observable"):
        value = observable.children[0]
        if isinstance(value, Node) and {child.type for child in value.children} == {"NAME", "AND"}:
            gaps = [Span(a.end, b.start) for a, b in pairwise(value.children[::2])]
            message = "this observes one truth value, 1 or 0"
            fix = Fix("Change `and` to `,`", tuple(Edit(gap, ", ") for gap in gaps))
            hint = "observables are separated by commas"
            yield Diagnostic("logical-observable", message, value.span, hint, (fix,), "warning")


def _doubtful_trigger(trigger: Tree) -> Iterator[Diagnostic]:
    trigger = _unbracketed(trigger)
    if isinstance(trigger, Token):
        # Imports write true and false as 1 and 0.
        if trigger.type == "NUMBER" and trigger.value not in ("0", "1"):
            message, meant = "a number is always true, and does not name a time", f"time >= {trigger.value}"
            fixes = replacement(trigger.span, meant)
            yield Diagnostic("doubtful-trigger", message, trigger.span, f"write `{meant}`", fixes, "warning")
    elif trigger.type == "comparison" and (operator := trigger.tokens("COMPARISON")[0]).value == "==":
        sides = trigger.children[::2]
        alone = [side.type == "TIME" for side in sides]
        remainder = any(
            n.tokens("TIME") and n.tokens("NAME")[0].value == "rem" for n in trigger.nodes("call")
        )
        if any(alone) or remainder:
            message = "this holds for an instant only, which many solvers step over"
            hint = "write `time >= 10`; to repeat, write `when time >= next` and assign `next = next + 24`"
            mended = replacement(operator.span, ">=" if alone[0] else "<=") if any(alone) else ()
            yield Diagnostic("doubtful-trigger", message, trigger.span, hint, mended, "warning")


def _unbracketed(tree: Tree) -> Tree:
    while isinstance(tree, Node) and tree.type == "group":
        tree = tree.children[1]
    return tree
