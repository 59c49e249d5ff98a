"""Finding Michaelis-Menten and Hill laws in expressions that spell them out.

A law is recognised only where it differs from its shorthand by the order of terms and factors, so the
result has the same value, and the same poles, whatever the names stand for.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from lumpwise_dsl.expr.graph import Expr, call, is_number, multiply, rebuild, reciprocal
from lumpwise_dsl.expr.walks import fold, nodes_in

# No rate law has more, and the search is quadratic in them.
_MOST_FACTORS = 60


def use_shorthands(expr: Expr, is_species: Callable[[str], bool]) -> Expr:
    """`expr` with each written-out law as a call of its shorthand."""
    divisors = (node.args[0] for node in nodes_in([expr]) if node.kind == "reciprocal")
    if not any(part.kind == "sum" for divisor in divisors if divisor.args for part in factors_of(divisor)):
        return expr
    return fold(expr, _Recogniser(is_species).rewrite)


def factors_of(expr: Expr) -> list[Expr]:
    return list(expr.args) if expr.kind == "product" else [expr]


def without(factors: Iterable[Expr], taken: Iterable[Expr]) -> list[Expr] | None:
    """The factors that are left when each of `taken` is removed once. None if one is missing."""
    left = list(factors)
    for factor in taken:
        if factor not in left:
            return None
        left.remove(factor)
    return left


class _Law(NamedTuple):
    """A shorthand, `function(*before, Vmax, *after)`, that is `Vmax` times `numerator` over its divisors."""

    function: str
    numerator: list[Expr]
    before: tuple[Expr, ...]
    after: tuple[Expr, ...]
    other_divisors: tuple[Expr, ...] = ()


class _Recogniser:
    def __init__(self, is_species: Callable[[str], bool]) -> None:
        self._is_species = is_species
        self._varying: dict[Expr, bool] = {}

    def rewrite(self, node: Expr, args: list[Expr]) -> Expr:
        if node.kind != "product" or len(args) > _MOST_FACTORS or any(is_number(arg, 0) for arg in args):
            return rebuild(node, args)
        above = [factor for factor in args if factor.kind != "reciprocal"]
        below = [part for factor in args if factor.kind == "reciprocal" for part in self._divisors(factor)]
        laws: list[_Law] = []
        calls: list[Expr] = []
        for divisor in list(below):
            if divisor.kind != "sum" or divisor not in below:
                continue
            if reversible := self._reversible(divisor, above):
                above.remove(reversible[0])
                below.remove(divisor)
                calls.append(reversible[1])
                continue
            for law in self._laws(divisor, below):
                if (rest := without(above, law.numerator)) is not None:
                    laws.append(law)
                    above, below = rest, without(below, (divisor, *law.other_divisors)) or []
                    break
        if not (laws or calls):
            return rebuild(node, args)
        for law in laws:
            maximum = multiply(filter(_is_plain, above))
            above = [factor for factor in above if not _is_plain(factor)]
            calls.append(call(law.function, (*law.before, maximum, *law.after)))
        return multiply([*calls, *above, *map(reciprocal, below)])

    def _divisors(self, factor: Expr) -> list[Expr]:
        """The factors under the bar. One with a bar of its own stays whole, and so keeps its poles."""
        parts = factors_of(factor.args[0])
        return [factor.args[0]] if any(part.kind == "reciprocal" for part in parts) else parts

    def _laws(self, divisor: Expr, below: Sequence[Expr]) -> Iterator[_Law]:
        """The laws that have this sum in their denominator, the most specific first."""
        if len(divisor.args) != 2:
            return
        for first, second in permutations(divisor.args):
            if self._substrate(second) and not self._varies(first):
                for other in below:
                    if inhibition := self._inhibition(other):
                        inhibitor, ki = inhibition
                        yield _Law("mm_noncompetitive", [second], (second, inhibitor), (first, ki), (other,))
                yield _Law("mm", [second], (second,), (first,))
                yield _Law("mmr", factors_of(first), (second,), (first,))
            if first.kind == second.kind == "power" and first.args[1] is second.args[1]:
                (k, n), s = first.args, second.args[0]
                if self._substrate(s) and not self._varies(first):
                    yield _Law("hill", [second], (s,), (k, n))
                    yield _Law("hillr", [first], (s,), (k, n))
            for factor in first.args if first.kind == "product" and len(first.args) <= _MOST_FACTORS else ():
                if inhibition := self._inhibition(factor):
                    inhibitor, ki = inhibition
                    scaled = multiply(without(first.args, [factor]) or [])
                    if self._substrate(second) and not self._varies(scaled):
                        yield _Law("mm_competitive", [second], (second, inhibitor), (scaled, ki))
                    if self._substrate(scaled) and not self._varies(second):
                        yield _Law("mm_uncompetitive", [scaled], (scaled, inhibitor), (second, ki))

    def _inhibition(self, expr: Expr) -> tuple[Expr, Expr] | None:
        """`I` and `Ki` of `1 + I/Ki`."""
        ratios = self._saturations(expr, 1)
        return ratios[0] if ratios else None

    def _saturations(self, expr: Expr, count: int) -> list[tuple[Expr, Expr]]:
        """Each `S` and `K` of `1 + S/K + ...`, if `expr` is that with `count` ratios."""
        if expr.kind != "sum" or len(expr.args) != count + 1:
            return []
        terms = [term for term in expr.args if not is_number(term, 1)]
        ratios = [
            (term.args[0], term.args[1].args[0])
            for term in terms
            if term.kind == "product" and len(term.args) == 2 and term.args[1].kind == "reciprocal"
        ]
        fitting = all(self._substrate(species) and not self._varies(k) for species, k in ratios)
        return ratios if fitting and len(ratios) == len(terms) == count else []

    def _reversible(self, divisor: Expr, above: Sequence[Expr]) -> tuple[Expr, Expr] | None:
        """The factor `Vf*S/Ks - Vr*P/Kp` that belongs to this divisor, and the shorthand for both."""
        ratios = self._saturations(divisor, 2)
        for net in above if ratios else ():
            if net.kind != "sum" or len(net.args) != 2 or net.args[1].kind != "negative":
                continue
            for (s, ks), (p, kp) in permutations(ratios):
                forward = without(factors_of(net.args[0]), (s, reciprocal(ks)))
                backward = without(factors_of(net.args[1].args[0]), (p, reciprocal(kp)))
                if forward is not None and backward is not None:
                    return net, call("mm_reversible", (s, p, multiply(forward), multiply(backward), ks, kp))
        return None

    def _substrate(self, expr: Expr) -> bool:
        return expr.kind == "name" and self._is_species(expr.text)

    def _varies(self, expr: Expr) -> bool:
        return fold(expr, lambda node, args: any(args) or self._substrate(node), self._varying)


def _is_plain(factor: Expr) -> bool:
    """Whether the factor reads well as part of `Vmax`, as those of `kcat*E` do."""
    return factor.kind in ("name", "number")
