"""From expressions to terms."""

from collections.abc import Mapping
from typing import Any

from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.positive import ROOT, positive_content, scaling_arguments
from lumpwise.proof.algebra.terms import UNIT, Terms, as_rational, of_number, scaled, total
from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.exact import exact_call, exact_power
from lumpwise_dsl.expr.graph import TIME, Expr, substitute
from lumpwise_dsl.model import Function

POWER = "^"  # the opaque function for an exponent that is not an integer


class Normalizer:
    """A name is looked up in `bound`, then in `expansions`. Any other is a symbolic parameter.

    Terms forget what cancels, so `divisors` and `calls` record the atoms that the expressions divide by and call.
    """

    def __init__(
        self,
        canonical: Canonical,
        bound: Mapping[str, Terms],
        expansions: Mapping[str, Expr],
        functions: Mapping[str, Function],
        at_start: bool = False,
    ) -> None:
        self.canonical, self.algebra = canonical, canonical.algebra
        self.bound, self.expansions, self._functions = bound, expansions, functions
        # None stands for a division by zero, which is no error in a branch of `piecewise`.
        self._done: dict[Expr, Terms | None] = {TIME: {}} if at_start else {}
        self.divisors: set[int] = set()
        self.calls: set[int] = set()

    def __call__(self, root: Expr) -> Terms:
        """Raises ZeroDivisionError when a denominator is identically zero."""
        done = self._done
        if root not in done:
            if (
                root.args
                or root.kind == "call"
                or (root.text in self.expansions and root.text not in self.bound)
            ):
                self._normalize(root)
            else:
                done[root] = self._combine(root)
        result = done[root]
        if result is None:
            raise ZeroDivisionError
        return result

    def or_none(self, root: Expr) -> Terms | None:
        """None in place of any error."""
        try:
            return self(root)
        except (ZeroDivisionError, ModelError):
            return None

    def _normalize(self, root: Expr) -> None:
        done, bound = self._done, self.bound
        bodies: dict[Expr, Expr] = {}
        growth = 0
        stack = [root]
        while stack:
            node = stack[-1]
            if node in done:
                stack.pop()
                continue
            expansion = None
            if node.kind == "name" and node.text not in bound:
                expansion = self.expansions.get(node.text)
            elif node.kind == "call" and (function := self._functions.get(node.text)):
                if node not in bodies:
                    made: dict[Expr, Expr] = {}
                    arguments = dict(zip(function.arguments, node.args, strict=True))
                    bodies[node] = substitute(function.body, arguments, made)
                    growth += sum(1 + len(part.args) // 10 for part in made.values())
                    limits.check_growth(growth)
                expansion = bodies[node]
            needed = False
            for arg in reversed(node.args) if expansion is None else (expansion,):
                if arg not in done:
                    if arg.kind == "name" and arg.text in bound:
                        done[arg] = bound[arg.text]
                    else:
                        stack.append(arg)
                        needed = True
            if not needed:
                done[stack.pop()] = self._combine(node) if expansion is None else done[expansion]

    def _combine(self, node: Expr) -> Terms | None:
        algebra, kind = self.algebra, node.kind
        if kind == "name":
            bound = self.bound.get(node.text)
            if bound is not None:
                return bound
            atom = algebra.of_atom(algebra.parameter(node.text))
            return algebra.power(atom, ROOT) if node.text in algebra.positive else atom
        if kind == "number":
            return of_number(node.value)
        if kind == "time":
            return algebra.of_atom(algebra.time)
        args: list[Any] = list(map(self._done.__getitem__, node.args))
        if node.text == "piecewise":
            return self._piecewise(args)
        if None in args:
            return None
        try:
            match kind:
                case "sum":
                    return self.canonical.settled(total(args))
                case "product":
                    return algebra.product(args)
                case "negative":
                    return scaled(args[0], -1)
                case "reciprocal":
                    return self._integer_power(args[0], -1)
                case "power":
                    return self._power(*args)
        except ZeroDivisionError:
            return None
        return self._applied(node.text, args)

    def _applied(self, function: str, args: list[Terms]) -> Terms:
        numbers = [value for value in map(as_rational, args) if value is not None]
        value = exact_call(function, numbers) if len(numbers) == len(args) else None
        return self._call(function, args) if value is None else of_number(value)

    def _power(self, base: Terms, exponent: Terms) -> Terms:
        number, order = as_rational(base), as_rational(exponent)
        if number is not None and order is not None and (value := exact_power(number, order)) is not None:
            return of_number(value)
        if order is not None and order.denominator == 1:
            return self._integer_power(base, order.numerator)
        return self._call(POWER, [base, exponent])

    def _integer_power(self, base: Terms, exponent: int) -> Terms:
        result = self.algebra.power(base, exponent)
        if exponent < 0:
            self.divisors.update(atom for atom, order in self.algebra.monomials[min(result)] if order < 0)
        return result

    def _call(self, function: str, args: list[Terms]) -> Terms:
        factored = self._factored(function, args) if self.algebra.positive else None
        return self._opaque(function, args) if factored is None else factored

    def _opaque(self, function: str, args: list[Terms]) -> Terms:
        result = self.canonical.call(function, args)
        self.calls.add(self.algebra.monomials[min(result)][0][0])
        return result

    def _factored(self, function: str, args: list[Terms]) -> Terms | None:
        """The call with its positive factor taken out. None if it has none."""
        algebra = self.algebra
        if function == POWER and args[0] == {UNIT: 1}:
            return args[0]
        places, degree = scaling_arguments(function, len(args))
        content = positive_content(algebra, [args[place] for place in places])
        if not content:
            return None
        inverse = algebra.monomial(tuple([(atom, -order) for atom, order in content.items()]))
        rest = [algebra.times_term(arg, 1, inverse) if i in places else arg for i, arg in enumerate(args)]
        exponent = args[1] if function == POWER else of_number(degree)
        factors = [self._power(*rest) if function == POWER else self._applied(function, rest)]
        for atom, order in content.items():
            root, whole = algebra.of_atom(atom), as_rational(scaled(exponent, order))
            if whole is not None and whole.denominator == 1:
                factors.append(algebra.power(root, whole.numerator))
            else:
                factors.append(algebra.power(self._opaque(POWER, [root, exponent]), order))
        return algebra.product(factors)

    def _piecewise(self, given: list[Terms | None]) -> Terms | None:
        kept: list[Terms | None] = []
        otherwise = given[-1:] if len(given) % 2 else []
        for value, condition in zip(given[::2], given[1::2], strict=False):
            truth = None if condition is None else as_rational(condition)
            if truth is None:
                kept += [value, condition]
            elif truth:
                otherwise = [value]
                break
        if not kept:
            return otherwise[0] if otherwise else self._call("nan", [])
        args = [self._call("nan", []) if arg is None else arg for arg in kept + otherwise]
        return self._call("piecewise", args)
