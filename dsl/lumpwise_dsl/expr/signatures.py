"""How many arguments a function takes, and what to call them in a message."""

from collections.abc import Sequence

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_dsl.expr.builtins import BUILTINS


def count_error(function: str, count: int, takes: Sequence[str] | None) -> Diagnostic | None:
    """The error, with no place yet, if a known function cannot take `count` arguments."""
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
