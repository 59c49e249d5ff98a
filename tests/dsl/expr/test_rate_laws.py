from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.expr.graph import add, multiply, name, number, rebuild, substitute
from lumpwise_dsl.expr.rate_laws import use_shorthands
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.model.inliner import Inliner
from lumpwise_dsl.model.shorthands import SHORTHANDS
from tests.dsl.formulas import parse_expression

SPECIES = ("S", "P", "I", "E")
PARAMETERS = ("V", "K", "k", "n")


def shortened(expr):
    return use_shorthands(expr, SPECIES.__contains__)


@pytest.mark.parametrize(
    ("written", "short"),
    [
        ("V*S/(K + S)", "mm(S, V, K)"),
        ("S*V/(S + K)", "mm(S, V, K)"),
        ("S/(S + 0.5)*k*E", "mm(S, k*E, 0.5)"),
        ("k*(S/(K + S))", "mm(S, k, K)"),
        ("V*S/(k*K + S)/n", "mm(S, V, k*K)/n"),
        ("V*K/(K + S)", "mmr(S, V, K)"),
        ("V/(1 + S)", None),
        ("V*S^n/(K^n + S^n)", "hill(S, V, K, n)"),
        ("K^4*V/(S^4 + K^4)", "hillr(S, V, K, 4)"),
        ("V*S/(K*(1 + I/k) + S)", "mm_competitive(S, I, V, K, k)"),
        ("V*S/(K + (I/k + 1)*S)", "mm_uncompetitive(S, I, V, K, k)"),
        ("V*S/((K + S)*(1 + I/k))", "mm_noncompetitive(S, I, V, K, k)"),
        ("V*S/(1 + I/k)/(K + S)", "mm_noncompetitive(S, I, V, K, k)"),
        ("(V*S/K - n*P/k)/(1 + P/k + S/K)", "mm_reversible(S, P, V, n, K, k)"),
        ("V*S*P/((K + S)*(k + P))", "mm(S, V, K)*mm(P, 1, k)"),
        ("k - V*S/(K + S)", "k - mm(S, V, K)"),
        ("V*S*(1 - P)/(K + S)", "mm(S, V, K)*(1 - P)"),
        ("V*S/(P + S)", None),
        ("V*k/(K + k)", None),
        ("V*S/(K - S)", None),
        ("V*S^2/(K^n + S^2)", None),
        ("V*S/(K + S + P)", None),
    ],
)
def test_recognises(written, short):
    assert str(shortened(parse_expression(written))) == (short or written)


@pytest.mark.parametrize("law", SHORTHANDS.values(), ids=SHORTHANDS)
def test_recognises_each_shorthands_own_formula(law):
    assert str(shortened(law.body)) == f"{law.name}({', '.join(law.arguments)})"


atoms = st.sampled_from([*map(name, SPECIES + PARAMETERS), number(1), number(2)])


@st.composite
def laws(draw):
    """A shorthand's formula with its terms and factors shuffled, and now and then a wrong name."""
    law = draw(st.sampled_from(list(SHORTHANDS.values())))
    right = {
        a: name(a) if a in (*SPECIES, "n") else name(draw(st.sampled_from("VKk"))) for a in law.arguments
    }
    wrong = draw(st.dictionaries(st.sampled_from([a for a in law.arguments if a != "n"]), atoms, max_size=1))
    shuffle = draw(st.randoms(use_true_random=False)).sample

    def reorder(node, args):
        return rebuild(node, shuffle(args, len(args)) if node.kind in ("sum", "product") else args)

    return fold(substitute(law.body, right | wrong), reorder)


expressions = st.recursive(
    laws() | atoms,
    lambda inner: st.one_of(
        st.lists(inner, min_size=2, max_size=3).map(multiply),
        st.lists(inner, min_size=2, max_size=2).map(add),
        st.tuples(inner, inner).map(lambda pair: pair[0] / pair[1]),
        inner.map(lambda expr: -expr),
    ),
    max_leaves=4,
)
# Small values, so that poles are hit.
points = st.fixed_dictionaries({key: st.integers(-2, 3).map(Fraction) for key in SPECIES + PARAMETERS})


def value_or_pole(expr, point):
    try:
        return exact_value(Inliner({}, SHORTHANDS)(expr), point)
    except ZeroDivisionError:
        return "pole"


@given(expressions, st.lists(points, min_size=4, max_size=4))
@example(parse_expression("S/((K + S)/P)"), [dict.fromkeys("SK", 1) | {"P": 0}])
def test_keeps_every_value_and_pole(expr, sample):
    short = shortened(expr)
    for point in sample:
        assert value_or_pole(short, point) == value_or_pole(expr, point) is not None
