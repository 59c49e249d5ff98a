"""Expression text and trees as `Expr`."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, ModelError, Span
from lumpwise_dsl.exact import exact_value
from lumpwise_dsl.expressions import TIME, Expr, add, call, literal, multiply, name, negate, power, reciprocal
from lumpwise_dsl.functions import SHORTHANDS
from lumpwise_dsl.syntax.arguments import count_fault, ordered_arguments, written_arguments
from lumpwise_dsl.syntax.mistakes import decimal_comma
from lumpwise_dsl.syntax.statements import Statement
from lumpwise_dsl.syntax.tokens import Token
from lumpwise_dsl.syntax.trees import Node, Tree, descendants

SHORTHAND_SIGNATURES = {function.name: function.arguments for function in SHORTHANDS.values()}


def parse_expression(text: str, offset: int = 0) -> Expr:
    """One expression, with no check of its names or calls. Spans in a ModelError are shifted by `offset`."""
    statement = Statement(text, "formula")
    faults = statement.faults
    if statement.tree is not None:
        builder = ExpressionBuilder(SHORTHAND_SIGNATURES, counts_arguments=False)
        expr = builder.build(statement.tree.children[1])
        faults = builder.faults
        if not faults:
            return expr
    raise ModelError([shifted(fault, offset) for fault in faults], "" if offset else text)


def shifted(diagnostic: Diagnostic, offset: int) -> Diagnostic:
    """The diagnostic of a part of a text, for the whole text in which that part starts at `offset`."""

    def move(span: Span) -> Span:
        return Span(span.start + offset, span.end + offset)

    fixes = tuple(
        Fix(title, tuple(Edit(move(span), new) for span, new in edits)) for title, edits in diagnostic.fixes
    )
    return replace(diagnostic, span=diagnostic.span and move(diagnostic.span), fixes=fixes)


@dataclass
class ExpressionBuilder:
    """Builds expressions from trees, and gathers their `faults`. After a fault, the result means nothing.

    `signatures` has the argument names of each function, and `constants` the names that stand for built-ins.
    """

    signatures: Mapping[str, Sequence[str]]
    constants: Container[str] = ()
    counts_arguments: bool = True
    faults: list[Diagnostic] = field(default_factory=list)

    def build(self, root: Tree) -> Expr:
        if isinstance(root, Token):
            return self._leaf(root)
        built: dict[Tree, Expr] = {}
        # For each node, how deep it nests, and the product of the integer exponents around its innermost part.
        sizes: dict[Tree, tuple[int, int]] = {}
        for node in reversed(list(descendants(root))):
            depth, degree = 0, 1
            for child in node.children:
                if child in sizes:
                    depth, degree = max(depth, sizes[child][0]), max(degree, sizes[child][1])
                elif child.type in ("NAME", "NUMBER", "TIME"):
                    built[child] = self._leaf(cast(Token, child))
            depth += node.type in ("group", "call", "power", "signed")
            expr = built[node] = self._combine(node, built)
            try:
                if depth > limits.NESTING:
                    raise limits.exceeded("the nesting of this expression", limits.NESTING, "levels")
                if node.type == "power":
                    degree = _degree(built[node.children[2]], expr, sizes.get(node.children[0], (0, 1))[1])
            except ModelError as error:
                self.faults.append(replace(error.diagnostics[0], span=node.span))
                return expr
            sizes[node] = depth, degree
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
                return add(operands) if node.type == "sum" else multiply(operands)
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
            self.faults.append(arguments)
            return [value for _, value in written_arguments(node)]
        if self.counts_arguments and (fault := count_fault(function, len(arguments), takes)):
            tokens = [part if isinstance(part, Token) else Token("", "", "", 0, 0) for part in node.children]
            too_many = len(arguments) > len(takes or "x")
            comma = decimal_comma(tokens, range(len(tokens))) if too_many else None
            self.faults.append(comma or replace(fault, span=node.span))
        return arguments


def _degree(exponent: Expr, whole: Expr, base_degree: int) -> int:
    """The degree of the power `whole`. Raises ModelError if it, or the number that it makes, is too large."""
    try:
        value = exact_value(exponent)
        if value is None or value.denominator != 1:
            return base_degree
        degree = base_degree * max(1, abs(value.numerator))
        if degree > limits.POWER:
            raise limits.exceeded("this power's exponent", limits.POWER)
        if whole.kind == "power" and whole.args[0].kind == "number":
            exact_value(whole)
    except (ZeroDivisionError, IndexError, TypeError):
        # A pole or a call with the wrong arguments, which other checks report.
        return base_degree
    return degree
