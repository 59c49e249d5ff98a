"""Keeping numbers and conditions apart. Level 3 Version 2 lets them mix, as we do, but many simulators do not."""

from lumpwise_dsl.expr.graph import Expr, call, rebuild
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.formats.sbml.mathml import LOGIC, is_condition

# Calls that no model can hold, for writers to spell out: `piecewise(1, condition, 0)` and `number != 0`.
TO_NUMBER = "to number"
TO_CONDITION = "to condition"


def with_strict_truth(expr: Expr, is_trigger: bool = False) -> Expr:
    """The same value, with no number where a condition belongs and no condition where a number does."""

    def as_number(arg: Expr) -> Expr:
        return call(TO_NUMBER, [arg]) if is_condition(arg) else arg

    def as_condition(arg: Expr) -> Expr:
        return arg if is_condition(arg) else call(TO_CONDITION, [arg])

    def convert(node: Expr, args: list[Expr]) -> Expr:
        function = node.text if node.kind == "call" else ""
        if function in LOGIC:
            return call(function, map(as_condition, args))
        tested = range(1, len(args), 2) if function == "piecewise" else ()
        return rebuild(node, [as_condition(a) if i in tested else as_number(a) for i, a in enumerate(args)])

    return (as_condition if is_trigger else as_number)(fold(expr, convert))
