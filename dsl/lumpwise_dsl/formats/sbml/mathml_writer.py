"""Expressions as SBML's MathML."""

from collections.abc import Sequence

from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, number
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.formats.sbml.elements import MATHML, Element
from lumpwise_dsl.formats.sbml.mathml import (
    AS_CONDITION,
    AS_WRITTEN,
    CONSTANT_NAMES,
    EULER,
    FUNCTIONS,
    RELATIONS,
    SYMBOLS,
    applied,
    is_condition_as_number,
    piecewise_of,
)
from lumpwise_dsl.formats.sbml.plain_form import signed_number
from lumpwise_dsl.formats.sbml.truth import TO_CONDITION, TO_NUMBER, with_strict_truth

_OPERATORS = {ours: theirs for theirs, ours in (FUNCTIONS | RELATIONS).items()} | {"sqrt": "root"}

# MathML subtracts and divides two at a time. Longer chains are written flat, since libSBML recurses.
_LONGEST_CHAIN = 12


class MathWriter:
    """Equal expressions share their elements, so the trees that it returns must not be changed."""

    def __init__(self) -> None:
        self._elements: dict[Expr, Element] = {}

    def math(self, expr: Expr, is_trigger: bool = False) -> Element:
        return Element("math", {"xmlns": MATHML}, [self._value(expr, is_trigger)])

    def function(self, arguments: Sequence[str], body: Expr) -> Element:
        bound = [Element("bvar", children=[Element("ci", text=argument)]) for argument in arguments]
        return Element("math", {"xmlns": MATHML}, [Element("lambda", children=[*bound, self._value(body)])])

    def _value(self, expr: Expr, is_trigger: bool = False) -> Element:
        return fold(with_strict_truth(expr, is_trigger), _element, self._elements)


def _element(node: Expr, args: list[Element]) -> Element:
    match node.kind:
        case "number":
            return _number(node)
        case "name":
            return Element("ci", text=node.text)
        case "time":
            return Element("csymbol", {"encoding": "text", "definitionURL": SYMBOLS + "time"}, text="time")
        case "negative":
            return applied("minus", *args)
        case "reciprocal":
            return applied("divide", _number(ONE), *args)
        case "power":
            return _marked(applied("power", *args), AS_WRITTEN if node.args[0] is EULER else "")
        case "sum":
            return _chain(node, args, "plus", "negative", "minus")
        case "product":
            return _chain(node, args, "times", "reciprocal", "divide")
    if node.text == "piecewise":
        return _marked(piecewise_of(args), AS_WRITTEN if is_condition_as_number(node.args) else "")
    if node.text == TO_NUMBER:
        return piecewise_of([_number(ONE), *args, _number(ZERO)])
    if node.text == TO_CONDITION:
        return _marked(applied("neq", *args, _number(ZERO)), AS_CONDITION)
    if node.text in CONSTANT_NAMES:
        return Element(CONSTANT_NAMES[node.text])
    if node.text in ("log2", "log10"):
        return applied("log", Element("logbase", children=[_number(number(int(node.text[3:])))]), *args)
    if node.text in _OPERATORS:
        return applied(_OPERATORS[node.text], *args)
    return Element("apply", children=[Element("ci", text=node.text), *args])


def _marked(element: Element, mark: str) -> Element:
    element.attributes |= {"class": mark} if mark else {}
    return element


def _number(literal: Expr) -> Element:
    mantissa, _, exponent = (signed_number(literal) or "").lower().partition("e")
    if exponent:
        return Element("cn", {"type": "e-notation"}, text=f"{mantissa} {exponent}")
    # libSBML reads an integer into 32 bits.
    is_integer = mantissa.isdigit() and literal.value < 2**31
    return Element("cn", {"type": "integer"} if is_integer else {}, text=mantissa)


def _chain(node: Expr, args: list[Element], operator: str, inverse: str, undo: str) -> Element:
    if sum(arg.kind == inverse for arg in node.args) > _LONGEST_CHAIN:
        return applied(operator, *args)
    run = args[:1]
    for arg, element in zip(node.args[1:], args[1:], strict=True):
        if arg.kind == inverse:
            run = [applied(undo, applied(operator, *run) if len(run) > 1 else run[0], element.children[-1])]
        else:
            run.append(element)
    return applied(operator, *run) if len(run) > 1 else run[0]
