"""Matching the arguments of a call, in order or by name, with those that its function takes."""

from collections.abc import Sequence
from typing import cast

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_dsl.functions import BUILTINS
from lumpwise_dsl.spelling import Speller
from lumpwise_dsl.syntax.token_faults import replacement
from lumpwise_dsl.syntax.tokens import Token
from lumpwise_dsl.syntax.trees import Node, Tree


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


def count_fault(function: str, count: int, takes: Sequence[str] | None) -> Diagnostic | None:
    """The fault, with no place yet, if a known function cannot take `count` arguments."""
    least, most = (len(takes), len(takes)) if takes is not None else BUILTINS.get(function, (0, None))
    if least <= count and (most is None or count <= most):
        return None
    wanted = f"{'at least ' * (most is None)}{least} argument{'s' * (least != 1)}"
    if takes is not None:
        hint = usage_hint(function, takes)
    elif function == "log" and count == 2:
        hint = "`log` is the natural logarithm; for another base write `log(x)/log(base)`"
    else:
        hint = usage_hint(function, builtin_arguments(function))
    return Diagnostic("wrong-arguments", f"`{function}` takes {wanted}, not {count}", hint=hint)


def builtin_arguments(function: str) -> tuple[str, ...]:
    """Names for a built-in's arguments, to show in help. A last `...` stands for any more."""
    if function == "piecewise":
        return ("value", "condition", "...", "otherwise")
    least, most = BUILTINS[function]
    return ("a", "b", "...") if most is None else (("x",) if least == 1 else ("a", "b")[:least])


def usage_hint(function: str, takes: Sequence[str]) -> str:
    return f"write `{function}({', '.join(takes)})`"
