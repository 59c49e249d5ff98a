"""Formulas in the first model's parameters, at the declared values."""

import sys
from collections.abc import Container
from dataclasses import replace
from fractions import Fraction

from flint import arb

from lumpwise.lumping.reduced.tidy import tidy_node
from lumpwise.proof.algebra.balls import Ball, RealPoint
from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Algebra
from lumpwise.proof.starts import start_normalizer
from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.expr.graph import TIME, ZERO, Expr, names_in, number, substitute
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.dependencies import start_values
from lumpwise_dsl.model.inliner import Inliner, callable_functions


class Declared:
    """`order` ranks the model's names as they are declared."""

    def __init__(self, model: Model) -> None:
        groups = (model.parameters, model.species, model.compartments)
        self.order = {item.name: rank for rank, item in enumerate(item for group in groups for item in group)}
        self._inline = Inliner(start_values(model), callable_functions(model))
        algebra = Algebra([])
        self._normalize = start_normalizer(model, Canonical(algebra), ())
        # A parameter with no value is taken to be positive, and unlike any other.
        self._point = RealPoint(algebra, lambda atom: arb(atom + 2).log())

    def ball(self, formula: Expr) -> Ball:
        try:
            return self._point.value(self._normalize(formula))
        except ZeroDivisionError:
            return arb("nan")

    def value(self, formula: Expr) -> Expr | None:
        """An expression with no names, or None if a parameter in it has no value. Raises ZeroDivisionError."""
        numbers = substitute(self._inline(formula), {}, {TIME: ZERO})
        if names_in(numbers):
            return None
        exact = exact_value(numbers)
        if exact is None:
            return fold(numbers, lambda node, args: tidy_node(node, args) if args else node)
        return min(number(exact), numbers, key=lambda value: (len(value.args) > 1, len(str(value))))


def with_plain_values(model: Model, keys: Container[str]) -> Model:
    """These parameters get the nearest double in place of a value that is no decimal."""
    algebra = Algebra([])
    normalize, point = Normalizer(Canonical(algebra), {}, {}, {}), RealPoint(algebra, lambda _: arb("nan"))

    def plain(value: Expr | None) -> Expr | None:
        if value is None or (value.args[0] if value.kind == "negative" else value).kind == "number":
            return value
        nearest = float(point.value(normalize(value)))
        if not sys.float_info.min <= abs(nearest) <= sys.float_info.max:
            return value
        return number(Fraction(repr(nearest)))

    parameters = (p._replace(value=plain(p.value)) if p.name in keys else p for p in model.parameters)
    return replace(model, parameters=tuple(parameters))
