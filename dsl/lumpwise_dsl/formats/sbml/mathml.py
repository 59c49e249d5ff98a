"""SBML's MathML: its vocabulary, and reading it into expressions."""

import re
from collections.abc import Sequence
from itertools import pairwise

from lumpwise_dsl import limits
from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.expr.graph import (
    ONE,
    TIME,
    ZERO,
    Expr,
    add,
    call,
    is_number,
    literal,
    multiply,
    name,
    number,
)
from lumpwise_dsl.formats.sbml.elements import Element

SYMBOLS = "http://www.sbml.org/sbml/symbols/"

# Until their meaning is settled, calls of the file's own functions carry this mark, which no id can hold:
# SBML lets a function be named `exp` or `mm`.
OWN_FUNCTION = "own "
RATE_OF = "rate of"
# The `class`es by which an export reads back exactly: an `x != 0` that stands for `x`, and what must not be simplified.
AS_CONDITION = "lumpwise-condition"
AS_WRITTEN = "lumpwise-literal"

RELATIONS = {"lt": "<", "leq": "<=", "gt": ">", "geq": ">=", "eq": "==", "neq": "!="}
LOGIC = ("and", "or", "xor", "not")
_TRIGONOMETRIC = [base + h for h in ("", "h") for base in ("sin", "cos", "tan", "sec", "csc", "cot")]
# The MathML operators that are a built-in by another name, or by the same.
FUNCTIONS = {
    **{same: same for same in ("exp", "abs", "floor", "factorial", "min", "max", "quotient", "rem", *LOGIC)},
    **{same: same for same in _TRIGONOMETRIC},
    **{f"arc{base}": f"a{base}" for base in _TRIGONOMETRIC},
    "ln": "log",
    "ceiling": "ceil",
}
OPERATORS = {*FUNCTIONS, *RELATIONS, "plus", "minus", "times", "divide", "power", "root", "log", "implies"}

EULER = call("exp", [ONE])
CONSTANTS = {
    "true": ONE,
    "false": ZERO,
    "pi": call("pi"),
    "exponentiale": EULER,
    "infinity": call("inf"),
    "notanumber": call("nan"),
}
CONSTANT_NAMES = {"pi": "pi", "inf": "infinity", "nan": "notanumber"}
_AVOGADRO = literal("6.02214179e23")
_DECIMAL = re.compile(r"(?P<whole>[0-9]*)(?:\.(?P<fraction>[0-9]*))?(?P<exponent>[eE][-+]?[0-9]+)?")
_ORDINARY = re.compile(r"[0-9]{1,40}+(?:\.[0-9]{1,40}+)?+(?:[eE][-+]?[0-9]{1,3})?")
_WRAPPERS = ("math", "semantics", "degree", "logbase", "otherwise")


def read_math(element: Element) -> Expr:
    """The expression of a `<math>` element, or of one inside it."""
    results: list[Expr] = []
    stack: list[tuple[Element, list[Element] | None]] = [(element, None)]
    while stack:
        node, operands = stack.pop()
        if operands is None:
            operands = _operands(node)
            if operands:
                stack.append((node, operands))
                stack.extend((operand, None) for operand in reversed(operands))
                continue
        first = len(results) - len(operands)
        results[first:] = [_combine(node, results[first:])]
    return results[0]


def read_lambda(math: Element) -> tuple[tuple[str, ...], Expr]:
    """A function definition's arguments and body."""
    function = next((element for element in math.descendants() if element.tag == "lambda"), None)
    bodies = [child for child in function.children if child.tag != "bvar"] if function else []
    if function is None or len(bodies) != 1:
        raise math.error("invalid-sbml", "a function definition needs a <lambda> with one body")
    bound = [child for child in function.children if child.tag == "bvar"]
    arguments = tuple(ci.text for bvar in bound for ci in bvar.descendants() if ci.tag == "ci")
    return arguments, read_math(bodies[0])


def read_number(text: str, place: Element) -> Expr:
    """An XML double, spelled as it is in the file but for forms such as `+1`, `1.` and `.5`."""
    text = text.strip()
    if text == "1":
        return ONE
    if _ORDINARY.fullmatch(text):
        return literal(text)
    unsigned = text[1:] if text.startswith(("+", "-")) else text
    special = {"inf": "inf", "infinity": "inf", "nan": "nan"}.get(unsigned.lower())
    value = call(special) if special else _decimal(unsigned, place)
    return -value if text.startswith("-") else value


def is_condition(expr: Expr) -> bool:
    """Whether the expression is true or false, rather than a number."""
    return expr.kind == "call" and (expr.text in LOGIC or expr.text in RELATIONS.values())


def is_condition_as_number(pieces: Sequence[Expr]) -> bool:
    return len(pieces) == 3 and pieces[0] is ONE and pieces[2] is ZERO and is_condition(pieces[1])


def applied(operator: str, *operands: Element) -> Element:
    return Element("apply", children=[Element(operator), *operands])


def piecewise_of(parts: list[Element]) -> Element:
    """`parts` are value, condition, ..., and perhaps a last value for all other cases."""
    groups = (parts[start : start + 2] for start in range(0, len(parts), 2))
    return Element("piecewise", {}, [Element("piece" if len(g) == 2 else "otherwise", {}, g) for g in groups])


def _decimal(text: str, place: Element) -> Expr:
    parts = _DECIMAL.fullmatch(text)
    if parts is None or not (parts["whole"] or parts["fraction"]):
        hint = "write the decimal point as `.`" if "," in text else ""
        raise place.error("invalid-sbml", f'"{text[:40]}" is not a number', hint)
    limits.check_number(text, place.span)
    fraction = f".{parts['fraction']}" if parts["fraction"] else ""
    return literal((parts["whole"] or "0") + fraction + (parts["exponent"] or ""))


def _is_redundant(apply: Element) -> bool:
    """Some tools put an `<apply>` around a whole expression, and libSBML takes it."""
    inner = apply.children[0]
    is_value = inner.get("definitionURL") in (SYMBOLS + "time", SYMBOLS + "avogadro")
    return is_value or inner.tag in ("apply", "cn", "piecewise", "semantics", *CONSTANTS)


def _operands(node: Element) -> list[Element]:
    if node.tag == "apply" and len(node.children) == 1 and _is_redundant(node):
        return node.children
    if node.tag == "apply":
        # A root's degree and a logarithm's base come first, wherever the file has them.
        return sorted(node.children[1:], key=lambda child: child.tag not in ("degree", "logbase"))
    if node.tag == "piecewise":
        pieces = [child for child in node.children if child.tag != "otherwise"]
        otherwise = [child for child in node.children if child.tag == "otherwise"]
        if len(otherwise) > 1 or any(piece.tag != "piece" or len(piece.children) != 2 for piece in pieces):
            message = "<piecewise> takes <piece>s of a value and a condition, and at most one <otherwise>"
            raise node.error("invalid-sbml", message)
        return [part for piece in pieces for part in piece.children] + otherwise
    if node.tag in _WRAPPERS:
        return [child for child in node.children if not child.tag.startswith("annotation")]
    return []


def _combine(node: Element, args: list[Expr]) -> Expr:
    match node.tag:
        case "ci" if node.text:
            return name(node.text)
        case "apply" if len(node.children) == len(args) == 1:
            return args[0]
        case "apply" if node.get("class") == AS_CONDITION and args[1:] == [ZERO] and node.child("neq"):
            return args[0]
        case "apply" if node.children:
            return _apply(node, args)
        case "cn":
            return read_constant(node)
        case "csymbol" if node.get("definitionURL") in (SYMBOLS + "time", SYMBOLS + "avogadro"):
            return TIME if node.get("definitionURL").endswith("time") else _AVOGADRO
        case "piecewise":
            if is_condition_as_number(args) and node.get("class") != AS_WRITTEN:
                return args[1]
            return call("piecewise", args) if len(args) > 1 else args[0] if args else call("nan")
        case tag if tag in CONSTANTS:
            return CONSTANTS[tag]
        case tag if tag in _WRAPPERS:
            if len(args) != 1:
                raise node.error("invalid-sbml", f"<{tag}> must hold one expression, not {len(args)}")
            return args[0]
    raise node.error("invalid-sbml", f"this <{node.tag}> is not an expression in SBML's mathematics")


def read_constant(node: Element) -> Expr:
    """The value of a `<cn>`."""
    kind, parts = node.get("type", "real"), node.text.split()
    if node.get("base", "10") != "10":
        raise node.error("unsupported-construct", f"numbers in base {node.get('base')} are not supported")
    if kind == "rational" and len(parts) == 2:
        return read_number(parts[0], node) / read_number(parts[1], node)
    if kind == "e-notation" and len(parts) == 2:
        if "e" in parts[0].lower():
            return read_number(parts[0], node) * read_number(f"1e{parts[1]}", node)
        return read_number("e".join(parts), node)
    return read_number(node.text, node)


def _apply(node: Element, args: list[Expr]) -> Expr:
    head = node.children[0]
    if head.tag == "ci":
        return call(OWN_FUNCTION + head.text, args)
    operator = head.get("definitionURL").removeprefix(SYMBOLS) if head.tag == "csymbol" else head.tag
    match operator, args:
        case "plus", _:
            return add(args)
        case "times", _:
            return multiply(args)
        case "minus", [operand]:
            return -operand
        case "minus", [left, right]:
            return left - right
        case "divide", [left, right]:
            return left / right
        case "power", [base, exponent]:
            return (
                call("exp", [exponent])
                if base is EULER and node.get("class") != AS_WRITTEN
                else base**exponent
            )
        case "root", [operand]:
            return call("sqrt", args)
        case "root", [degree, operand]:
            return call("sqrt", [operand]) if is_number(degree, 2) else operand ** (ONE / degree)
        case "log", [_] | [_, _]:
            return _logarithm(args[-1], args[0] if len(args) == 2 else number(10))
        case "implies", [premise, conclusion]:
            return call("or", [call("not", [premise]), conclusion])
        case "and" | "or" | "xor", []:
            return ONE if operator == "and" else ZERO
        case "rateOf", [operand] if operand.kind == "name":
            return call(RATE_OF, args)
        case "delay", _:
            hint = "a delay makes the model depend on its past, so it is not a system of ODEs"
            raise head.error("unsupported-construct", "delays are not supported", hint)
    return _apply_function(head, operator, args)


def _apply_function(head: Element, operator: str, args: Sequence[Expr]) -> Expr:
    if operator in RELATIONS and args and (operator != "neq" or len(args) == 2):
        links = [call(RELATIONS[operator], pair) for pair in pairwise(args)]
        return call("and", links) if len(links) > 1 else links[0] if links else ONE
    if operator in FUNCTIONS:
        least, most = BUILTINS[FUNCTIONS[operator]]
        if least <= len(args) <= (most or len(args)):
            return call(FUNCTIONS[operator], args)
    if operator in OPERATORS or operator == "rateOf":
        raise head.error("invalid-sbml", f"`{operator}` cannot take these {len(args)} arguments")
    if operator.startswith("distrib/"):
        message = f"random distributions are not supported: `{operator.removeprefix('distrib/')}`"
        raise head.error("unsupported-construct", message)
    raise head.error("unsupported-construct", f"the MathML function `{operator}` is not supported")


def _logarithm(operand: Expr, base: Expr) -> Expr:
    if base is EULER:
        return call("log", [operand])
    if is_number(base, 2) or is_number(base, 10):
        return call(f"log{base.value}", [operand])
    return call("log", [operand]) / call("log", [base])
