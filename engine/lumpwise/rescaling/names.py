"""Names that show where a new parameter or a scaled variable comes from."""

from lumpwise.rescaling.monomials import powers_of
from lumpwise_dsl.expr.graph import Expr, Rational, names_in

_LONGEST = 32


def name_for(formula: Expr, fallback: str) -> str:
    """`s_k` for `s*k`, `V_per_K` for `V/K`, `k1_plus_k2` for `k1 + k2`. Past a line's worth, the `fallback`."""
    words = _product_words(formula, nested=False) if len(names_in(formula)) <= _LONGEST else None
    return words if words and len(words) <= _LONGEST else fallback


def _product_words(formula: Expr, nested: bool) -> str | None:
    scale, powers = powers_of([(formula, 1)])
    sums = [base for base in powers if base.kind != "name"]
    if scale != 1 or any(base.kind != "sum" for base in sums) or len(sums) > (not nested):
        return None
    sides: tuple[list[str], list[str]] = [], []
    for base, exponent in powers.items():
        words = base.text if base.kind == "name" else _sum_words(base)
        if words is None:
            return None
        sides[exponent < 0].append(_with_exponent(words, max(exponent, -exponent)))
    above, below = map("_".join, sides)
    return above if not below else f"{above}_per_{below}" if above else f"per_{below}"


def _sum_words(formula: Expr) -> str | None:
    parts = []
    for term in formula.args:
        is_negative = term.kind == "negative"
        words = _product_words(term.args[0] if is_negative else term, nested=True)
        if not words:
            return None
        parts += ["minus" if is_negative else "plus", words]
    return "_".join(parts).removeprefix("plus_")


def _with_exponent(words: str, exponent: Rational) -> str:
    if exponent.numerator > 1:
        words += "_sq" if exponent.numerator == 2 else f"_pow{exponent.numerator}"
    if exponent.denominator > 1:
        words = f"sqrt_{words}" if exponent.denominator == 2 else f"root{exponent.denominator}_{words}"
    return words
