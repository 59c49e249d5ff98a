"""Reading the MathML that nearly all formulas are, with their names resolved in the same pass."""

from collections.abc import Container, Mapping

from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.expr.graph import Expr, add, call, is_number, multiply, name, negate, power, reciprocal
from lumpwise_dsl.formats.sbml.elements import Element
from lumpwise_dsl.formats.sbml.mathml import EULER, FUNCTIONS, read_constant

_UNARY = {tag: function for tag, function in FUNCTIONS.items() if BUILTINS[function] == (1, 1)}
_DEEPEST = 30


class ArithmeticReader:
    """`visible` are the model's ids, and `functions` has the name and the number of arguments of each of its own.

    The ids that formulas mention are added to `mentioned`.
    """

    def __init__(
        self, visible: Container[str], functions: Mapping[str, tuple[str, int]], mentioned: set[str]
    ) -> None:
        self._visible, self._functions, self._mentioned = visible, functions, mentioned
        self._names: dict[str, Expr] = {}
        self._scope: Mapping[str, Expr] = {}
        self._met: list[str] = []

    def read(self, math: Element, scope: Mapping[str, Expr]) -> Expr | None:
        """None for a mistake, for all but arithmetic and calls, and for a zero, which may make a name drop out."""
        if math.tag != "math" or len(math.children) != 1:
            return None
        self._scope, self._met = scope, []
        try:
            (formula,) = self._values(math.children, 0)
        except (ValueError, ModelError):
            return None
        self._mentioned.update(self._met)
        return formula

    def _values(self, elements: list[Element], depth: int) -> list[Expr]:
        values = []
        for element in elements:
            if element.tag == "ci":
                value = self._scope.get(element.text)
                if value is None:
                    value = self._names.get(element.text) or self._name(element.text)
                    self._met.append(element.text)
            elif element.tag == "apply" and len(element.children) > 1 and depth < _DEEPEST:
                head, *operands = element.children
                value = self._applied(head, self._values(operands, depth + 1))
            elif element.tag == "cn":
                value = read_constant(element)
                if is_number(value, 0):
                    raise ValueError
            else:
                raise ValueError
            values.append(value)
        return values

    def _name(self, text: str) -> Expr:
        if text not in self._visible:
            raise ValueError
        return self._names.setdefault(text, name(text))

    def _applied(self, head: Element, args: list[Expr]) -> Expr:
        tag, count = head.tag, len(args)
        if tag == "times":
            return multiply(args)
        if tag == "plus":
            return add(args)
        if tag == "divide" and count == 2:
            return multiply((args[0], reciprocal(args[1])))
        if tag == "minus" and count <= 2:
            return add((args[0], negate(args[1]))) if count == 2 else negate(args[0])
        if tag == "power" and count == 2 and args[0] is not EULER:
            return power(*args)
        if tag in _UNARY and count == 1:
            return call(_UNARY[tag], args)
        if tag == "ci" and (function := self._functions.get(head.text)) and function[1] == count:
            return call(function[0], args)
        raise ValueError
