"""Comparing formulas in the names of the last draft with formulas in those of the first."""

from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Algebra
from lumpwise.rescaling.draft import Draft
from lumpwise_dsl.expr.graph import Expr, name
from lumpwise_dsl.model.inliner import callable_functions, formulas


class Meanings:
    def __init__(self, first: Draft, last: Draft) -> None:
        self._canonical = canonical = Canonical(Algebra([], last.positive))
        self._before = Normalizer(canonical, {}, formulas(first.model), callable_functions(first.model))
        bound = {key: self._before(formula) for key, formula in last.parameters.items()}
        scales = {key: scale for key, scale in last.scales.items() if key not in last.eliminated}
        bound |= {key: self._before(scale * name(key)) for key, scale in scales.items()}
        self._after = Normalizer(canonical, bound, formulas(last.model), callable_functions(last.model))

    def agree(self, before: Expr, after: Expr) -> bool:
        try:
            return self._canonical.equal(self._before(before), self._after(after))
        except ZeroDivisionError:
            return False

    def is_unchanged(self, key: str) -> bool:
        return self.agree(name(key), name(key))
