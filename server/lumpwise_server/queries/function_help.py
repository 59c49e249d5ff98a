"""What can be said about a function, for hover, completion and signature help."""

from typing import NamedTuple

from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.expr.printer import format_expression, format_name
from lumpwise_dsl.expr.signatures import builtin_arguments
from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.model.shorthands import SHORTHANDS
from lumpwise_server.lsp.markup import Block, Code

ARGUMENT_HELP = {
    "S": "The substrate, or the species that regulates",
    "P": "The product",
    "I": "The inhibitor",
    "Vmax": "The greatest flux",
    "Vf": "The greatest forward flux",
    "Vr": "The greatest backward flux",
    "Km": "The Michaelis constant: the amount of S at half the greatest flux",
    "K": "The amount of S at half the greatest flux",
    "Ki": "The inhibition constant",
    "Ks": "The Michaelis constant of the substrate",
    "Kp": "The Michaelis constant of the product",
    "n": "The Hill exponent",
}
_BUILTIN_HELP = {
    "exp": "The exponential function",
    "log": "The natural logarithm",
    "log10": "The logarithm to base 10",
    "log2": "The logarithm to base 2",
    "sqrt": "The square root",
    "abs": "The absolute value",
    "floor": "The greatest integer that is not above x",
    "ceil": "The least integer that is not below x",
    "factorial": "The factorial",
    "min": "The least of its arguments",
    "max": "The greatest of its arguments",
    "quotient": "a/b, rounded towards zero",
    "rem": "What is left of a after taking away b times quotient(a, b)",
    "piecewise": "The first value whose condition holds, or else the last argument",
    "not": "1 if x is 0, and else 0",
    "and": "1 if no argument is 0, and else 0",
    "or": "1 if some argument is not 0, and else 0",
    "xor": "1 if an odd number of arguments are not 0, and else 0",
    "pi": "The number π",
    "inf": "Infinity",
    "nan": "Not a number",
}


class FunctionHelp(NamedTuple):
    name: str
    arguments: tuple[str, ...]
    formula: str
    summary: str
    is_shorthand: bool = False

    @property
    def signature(self) -> str:
        return f"{format_name(self.name)}({', '.join(self.arguments)})"

    @property
    def blocks(self) -> list[Block]:
        return [Code(f"{self.signature} = {self.formula}" if self.formula else self.signature), self.summary]


def function_help(analysis: Analysis, name: str) -> FunctionHelp | None:
    if analysis.symbols.kinds.get(name) == "function":
        arguments = tuple(map(format_name, analysis.symbols.scope.signatures.get(name, ())))
        # A function whose statement has an error is not in the draft.
        own = next((function for function in analysis.draft.functions if function.name == name), None)
        return FunctionHelp(
            name, arguments, format_expression(own.body) if own else "", own.note if own else ""
        )
    if law := SHORTHANDS.get(name):
        return FunctionHelp(name, law.arguments, format_expression(law.body), law.note, is_shorthand=True)
    if name in BUILTINS:
        inverse = "An inverse" if name.startswith("a") else "A"
        other = (
            f"{inverse} hyperbolic function"
            if name.endswith("h")
            else f"{inverse} trigonometric function, in radians"
        )
        return FunctionHelp(name, builtin_arguments(name), "", _BUILTIN_HELP.get(name, other))
    return None
