"""The declared values of parameters and the initial values of species, for comparing them."""

from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.expr.graph import Expr, Rational, name
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.inliner import Inliner, callable_functions, formulas, initial_values


class DeclaredValues:
    def __init__(self, model: Model) -> None:
        values = {p.name: p.value for p in model.parameters if p.value is not None}
        self._inline = Inliner(formulas(model) | values | initial_values(model), callable_functions(model))

    def of(self, key: str) -> Rational | Expr:
        """A number, or else the expression that it comes to. Equal results mean equal values."""
        expr = self._inline(name(key))
        try:
            value = exact_value(expr)
        except ZeroDivisionError:
            return name(key)
        return expr if value is None else value
