"""Matching the arguments of a call, in order or by name, with those that its function takes."""

from collections.abc import Sequence
from typing import cast

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_dsl.diagnostics.speller import Speller
from lumpwise_dsl.expr.signatures import usage_hint
from lumpwise_dsl.lump.syntax.token_errors import replacement
from lumpwise_dsl.lump.syntax.tokens import Token
from lumpwise_dsl.lump.syntax.trees import Node, Tree


def ordered_arguments(call: Node, takes: Sequence[str] | None) -> list[Tree] | Diagnostic:
    """The arguments' values in the function's order. `takes` is None when its arguments have no names."""
    function = cast(Token, call.children[0]).value
    written = written_arguments(call)
    if all(label is None for label, _ in written):
        return [value for _, value in written]
    if takes is None:
        first = next(label for label, _ in written if label)
        hint = "give the arguments in order; only shorthands and your own functions take them by name"
        if function == "piecewise":
            hint = "write `==` to compare"
        return Diagnostic("wrong-arguments", f"`{function}` takes no named arguments", first.span, hint)
    usage = usage_hint(function, takes)
    given: dict[str, Tree] = {}
    by_name = False
    for position, (label, value) in enumerate(written):
        if label is None:
            if by_name:
                message = "an argument without a name cannot follow a named one"
                return Diagnostic("wrong-arguments", message, value.span, usage)
            if position < len(takes):
                given[takes[position]] = value
            continue
        by_name = True
        if label.value in given:
            return Diagnostic(
                "wrong-arguments", f"the argument `{label.value}` is given twice", label.span, usage
            )
        if label.value not in takes:
            message = f"`{function}` has no argument `{label.value}`"
            close = Speller(takes).closest(label.value)
            if close is None:
                return Diagnostic("wrong-arguments", message, label.span, usage)
            fixes = replacement(label.span, close)
            return Diagnostic(
                "wrong-arguments", f"{message}; did you mean `{close}`?", label.span, usage, fixes
            )
        given[label.value] = value
    if missing := ", ".join(f"`{argument}`" for argument in takes if argument not in given):
        return Diagnostic("wrong-arguments", f"this call of `{function}` lacks {missing}", call.span, usage)
    return [given[argument] for argument in takes]


def written_arguments(call: Node) -> list[tuple[Token | None, Tree]]:
    """Each argument's label, if it has one, and its value."""
    return [
        (cast(Token, argument.children[0]), argument.children[2])
        if isinstance(argument, Node) and argument.type == "named"
        else (None, argument)
        for argument in call.children[2:-1:2]
    ]
