"""Names that show where a new parameter or a scaled variable comes from."""

import re
from collections import Counter
from collections.abc import Mapping

from lumpwise.rescaling.monomials import powers_of
from lumpwise_dsl.expr.graph import Expr, Rational, name, names_in, substitute
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.aliases import shown_names

_LONGEST = 32


def name_for(formula: Expr, origin: str, suffix: str, readable: Mapping[str, str]) -> str:
    """`s_k` for `s*k`, `V_per_K` for `V/K`, `k1_plus_k2` for `k1 + k2`. If that is long, `origin` and `suffix`.

    `readable` replaces the ids that say nothing.
    """
    words = _product_words(
        substitute(formula, {key: name(readable[key]) for key in names_in(formula) if key in readable}), False
    )
    return (
        words if words and len(words) <= _LONGEST else f"{readable.get(origin, origin).rstrip('_')}_{suffix}"
    )


def readable_names(model: Model) -> dict[str, str]:
    """The display names that can be part of a name, for the ids that say nothing."""
    plain = {
        key: re.sub(r"\W+", "_", shown, flags=re.ASCII).strip("_")
        for key, shown in shown_names(model).items()
    }
    uses = Counter([*plain.values(), *model.declared_names()])
    return {key: words for key, words in plain.items() if words[:1].isalpha() and uses[words] == 1}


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
