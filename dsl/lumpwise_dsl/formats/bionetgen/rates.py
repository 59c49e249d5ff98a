"""What BioNetGen's functions and rate laws mean."""

import re
from collections.abc import Container, Mapping, Sequence

from lumpwise_dsl.diagnostics import Diagnostic, Span, model_error
from lumpwise_dsl.expr.graph import ONE, TIME, ZERO, Expr, add, call, literal, multiply, name, number
from lumpwise_dsl.formats.common.infix import NUMBER_PATTERN, InfixParser, builtin_call

NAMED_LAW = re.compile(rf"\s*(?:({NUMBER_PATTERN})\*)?(Sat|MM|Hill)\s+(?=[\w(.])")
_TWO, _FOUR = literal("2"), literal("4")
_CONSTANTS = {"time": TIME, "_pi": call("pi"), "_e": call("exp", [ONE])}


def make_parser(declared: Container[str], arities: Mapping[str, int]) -> InfixParser:
    """`arities` has the file's own functions. One with no arguments is a definition, and so a plain name."""
    constants = {key: value for key, value in _CONSTANTS.items() if key not in declared}

    def build_call(function: str, args: list[Expr]) -> Expr:
        if arities.get(function):
            return call(function, args)
        if not args and (function in declared or function in constants):
            return constants.get(function) or name(function)
        match function, args:
            case "if", [condition, then, otherwise]:
                return call("piecewise", [then, condition, otherwise])
            case "rint", [value]:
                return call("floor", [value + literal("0.5")])
            case "sign", [value]:
                return call(">", [value, ZERO]) - call("<", [value, ZERO])
            case "sum", [_, *_]:
                return add(args)
            case "avg", [_, *_]:
                return add(args) / number(len(args))
            case "if" | "rint" | "sign" | "sum" | "avg", _:
                raise model_error("wrong-arguments", f"`{function}` cannot take {len(args)} arguments")
        return builtin_call(function, args)

    return InfixParser(build_call, constants, from_left=True)


def precedence_warning(span: Span) -> Diagnostic:
    message = "BioNetGen reads `-x^2` as `(-x)^2`, `a^b^c` as `(a^b)^c` and `a || b && c` as `(a || b) && c`"
    hint = "it is read that way here too: add brackets to say what you mean"
    return Diagnostic("ambiguous-power", message, span, hint, severity="warning")


def named_law_flux(law: str, constants: Sequence[Expr], reactants: Sequence[Expr]) -> Expr:
    """The flux of `Sat`, `MM` or `Hill`. `reactants` are in the file's order, with repeats."""
    match law, constants, reactants:
        case "Sat", [k, saturation], [first, *others]:
            return multiply([call("mm", [first, k, saturation]), *others])
        case "Sat", [k, *saturations], _ if 1 < len(saturations) <= len(reactants):
            below = multiply(each + one for each, one in zip(saturations, reactants, strict=False))
            return multiply([k, *reactants]) / below
        case "Hill", [v, k, n], [first, *others]:
            return multiply([call("hill", [first, v, k, n]), *others])
        case "MM", [kcat, km], [substrate, enzyme]:
            b = substrate - km - enzyme
            free = (b + call("sqrt", [b**_TWO + _FOUR * substrate * km])) / _TWO
            return kcat * enzyme * free / (km + free)
    needs = {
        "Sat": "a rate constant, then from one constant up to one for each reactant",
        "Hill": "three constants and a reactant",
        "MM": "two constants, and a substrate and an enzyme as reactants",
    }
    raise model_error("wrong-arguments", f"`{law}` needs {needs[law]}")
