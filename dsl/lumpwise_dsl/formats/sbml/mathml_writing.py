"""Expressions as SBML's MathML."""

from collections.abc import Sequence

from lumpwise_dsl.expressions import ONE, Expr, fold, number
from lumpwise_dsl.formats.sbml.elements import MATHML, Element
from lumpwise_dsl.formats.sbml.lowering import signed_number, with_strict_truth
from lumpwise_dsl.formats.sbml.mathml import FUNCTIONS, RELATIONS, SYMBOLS

_OPERATORS = {ours: theirs for theirs, ours in (FUNCTIONS | RELATIONS).items()} | {"sqrt": "root"}
_CONSTANTS = {"pi": "pi", "inf": "infinity", "nan": "notanumber"}

# MathML subtracts and divides two at a time. Longer chains are written flat, since libSBML recurses.
_LONGEST_CHAIN = 12


class MathWriter:
    """Equal expressions share their elements, so the trees that it returns must not be changed."""

    def __init__(self) -> None:
        self._elements: dict[Expr, Element] = {}

    def math(self, expr: Expr) -> Element:
        return Element("math", {"xmlns": MATHML}, [self._value(expr)])

    def function(self, arguments: Sequence[str], body: Expr) -> Element:
        bound = [Element("bvar", children=[Element("ci", text=argument)]) for argument in arguments]
        return Element("math", {"xmlns": MATHML}, [Element("lambda", children=[*bound, self._value(body)])])

    def _value(self, expr: Expr) -> Element:
        return fold(with_strict_truth(expr), _element, self._elements)


def _element(node: Expr, args: list[Element]) -> Element:
    match node.kind:
        case "number":
            return _number(node)
        case "name":
            return Element("ci", text=node.text)
        case "time":
            return Element("csymbol", {"encoding": "text", "definitionURL": SYMBOLS + "time"}, text="time")
        case "negative":
            return _apply("minus", *args)
        case "reciprocal":
            return _apply("divide", _number(ONE), *args)
        case "power":
            return _apply("power", *args)
        case "sum":
            return _chain(node, args, "plus", "negative", "minus")
        case "product":
            return _chain(node, args, "times", "reciprocal", "divide")
    if node.text == "piecewise":
        return _piecewise(args)
    if node.text in _CONSTANTS:
        return Element(_CONSTANTS[node.text])
    if node.text in ("log2", "log10"):
        return _apply("log", Element("logbase", children=[_number(number(int(node.text[3:])))]), *args)
    if node.text in _OPERATORS:
        return _apply(_OPERATORS[node.text], *args)
    return Element("apply", children=[Element("ci", text=node.text), *args])


def _number(literal: Expr) -> Element:
    mantissa, _, exponent = (signed_number(literal) or "").lower().partition("e")
    if exponent:
        return Element("cn", {"type": "e-notation"}, text=f"{mantissa} {exponent}")
    # libSBML reads an integer into 32 bits.
    is_integer = mantissa.isdigit() and literal.value < 2**31
    return Element("cn", {"type": "integer"} if is_integer else {}, text=mantissa)


def _chain(node: Expr, args: list[Element], operator: str, inverse: str, undo: str) -> Element:
    if sum(arg.kind == inverse for arg in node.args) > _LONGEST_CHAIN:
        return _apply(operator, *args)
    run = args[:1]
    for arg, element in zip(node.args[1:], args[1:], strict=True):
        if arg.kind == inverse:
            run = [_apply(undo, _apply(operator, *run) if len(run) > 1 else run[0], element.children[-1])]
        else:
            run.append(element)
    return _apply(operator, *run) if len(run) > 1 else run[0]


def _piecewise(args: list[Element]) -> Element:
    groups = (args[start : start + 2] for start in range(0, len(args), 2))
    return Element("piecewise", {}, [Element("piece" if len(g) == 2 else "otherwise", {}, g) for g in groups])


def _apply(operator: str, *operands: Element) -> Element:
    return Element("apply", children=[Element(operator), *operands])
