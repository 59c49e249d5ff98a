"""Expression text and trees as `Expr`."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, cast

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Diagnostic, ModelError
from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.expr.graph import (
    TIME,
    Expr,
    add,
    call,
    is_number,
    literal,
    multiply,
    name,
    negate,
    power,
    reciprocal,
)
from lumpwise_dsl.expr.signatures import count_error
from lumpwise_dsl.lump.syntax.arguments import ordered_arguments, written_arguments
from lumpwise_dsl.lump.syntax.parse_errors import decimal_comma
from lumpwise_dsl.lump.syntax.tokens import Token
from lumpwise_dsl.lump.syntax.trees import Node, Tree, descendants
from lumpwise_dsl.model.shorthands import SHORTHANDS

SHORTHAND_SIGNATURES = {function.name: function.arguments for function in SHORTHANDS.values()}


class _Size(NamedTuple):
    """How deep a node nests, the product of the integer exponents in it, and whether it holds only numbers."""

    depth: int
    degree: int
    numeric: bool


@dataclass
class ExpressionBuilder:
    """Builds expressions from trees, and gathers their `diagnostics`. After an error, the result means nothing.

    `signatures` has the argument names of each function, and `constants` the names that stand for built-ins.
    """

    signatures: Mapping[str, Sequence[str]]
    constants: Container[str] = ()
    diagnostics: list[Diagnostic] = field(default_factory=list)

    def build(self, root: Tree) -> Expr:
        if isinstance(root, Token):
            return self._leaf(root)
        built: dict[Tree, Expr] = {}
        sizes: dict[Tree, _Size] = {}
        for node in reversed(list(descendants(root))):
            depth, degree, numeric = 0, 1, node.type != "call"
            for child in node.children:
                if size := sizes.get(child):
                    depth, degree = max(depth, size.depth), max(degree, size.degree)
                    numeric &= size.numeric
                elif child.type in ("NAME", "NUMBER", "TIME"):
                    built[child] = self._leaf(cast(Token, child))
                    numeric &= child.type == "NUMBER"
            depth += node.type in ("group", "call", "power", "signed")
            expr = built[node] = self._combine(node, built)
            try:
                if depth > limits.NESTING:
                    raise limits.exceeded("the nesting of this expression", limits.NESTING, "levels")
                if node.type == "power":
                    base, _, exponent = node.children
                    if exponent.type == "NUMBER" or (exponent in sizes and sizes[exponent].numeric):
                        degree = _degree(
                            built[base], built[exponent], sizes[base].degree if base in sizes else 1
                        )
            except ModelError as error:
                self.diagnostics.append(replace(error.diagnostics[0], span=node.span))
                return expr
            sizes[node] = _Size(depth, degree, numeric)
            # Sums inside sums are flattened, and keeping every stage would take memory by the square.
            for child in node.children if node.type in ("sum", "product", "group") else ():
                built.pop(child, None)
        return built[root]

    def _leaf(self, token: Token) -> Expr:
        if token.type == "NUMBER":
            return literal(token.value)
        if token.type == "TIME":
            return TIME
        return call(token.value) if token.value in self.constants else name(token.value)

    def _combine(self, node: Node, built: dict[Tree, Expr]) -> Expr:
        parts = node.children
        match node.type:
            case "sum" | "product":
                undo = negate if node.type == "sum" else reciprocal
                operands = [built[parts[0]]]
                for operator, operand in zip(parts[1::2], parts[2::2], strict=True):
                    operands.append(
                        undo(built[operand]) if operator.type in ("MINUS", "OVER") else built[operand]
                    )
                if node.type == "sum":
                    return add(operands)
                # A zero holds no sign, so that of `-0/x` goes to the quotient, as printing put it.
                first = parts[0]
                signed = isinstance(first, Node) and first.children[0].type == "MINUS"
                return (
                    negate(multiply(operands)) if signed and is_number(operands[0], 0) else multiply(operands)
                )
            case "power":
                return power(built[parts[0]], built[parts[2]])
            case "signed":
                return negate(built[parts[1]]) if parts[0].type == "MINUS" else built[parts[1]]
            case "group":
                return built[parts[1]]
            case "named":
                return built[parts[2]]
            case "call":
                return call(cast(Token, parts[0]).value, [built[value] for value in self._arguments(node)])
        return call(cast(Token, parts[1]).value, [built[operand] for operand in parts[::2]])

    def _arguments(self, node: Node) -> list[Tree]:
        function = cast(Token, node.children[0]).value
        takes = self.signatures.get(function)
        arguments = ordered_arguments(node, takes)
        if isinstance(arguments, Diagnostic):
            self.diagnostics.append(arguments)
            return [value for _, value in written_arguments(node)]
        if diagnostic := count_error(function, len(arguments), takes):
            tokens = [part if isinstance(part, Token) else Token("", "", "", 0, 0) for part in node.children]
            too_many = len(arguments) > len(takes or "x")
            comma = decimal_comma(tokens, range(len(tokens))) if too_many else None
            self.diagnostics.append(comma or replace(diagnostic, span=node.span))
        return arguments


def _degree(base: Expr, exponent: Expr, base_degree: int) -> int:
    """The degree of a power. Raises ModelError if that, or the number that it makes, is too large."""
    try:
        value = exact_value(exponent)
    except ZeroDivisionError:
        return base_degree
    if value is None or value.denominator != 1:
        return base_degree
    degree = base_degree * max(1, abs(value.numerator))
    if degree > limits.POWER:
        raise limits.exceeded("this power's exponent", limits.POWER)
    bits = max(base.value.numerator, base.value.denominator).bit_length() - 1
    if bits * degree > limits.NUMBER_BITS:
        raise limits.exceeded("the size of this number", limits.NUMBER_BITS, "bits")
    return degree
