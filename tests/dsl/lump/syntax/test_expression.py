from fractions import Fraction

import pytest
from hypothesis import given

from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.expr.graph import TIME, call, name
from lumpwise_dsl.expr.printer import format_expression
from tests.dsl.formulas import parse_expression
from tests.dsl.lump_strategies import ONE_LINE_NAMES, expressions


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**3", 8),
        ("2^-2", Fraction(1, 4)),
        ("2^-1*4", 2),
        ("8/4/2", 1),
        ("8/4*2", 4),
        ("8 - 4 - 2", 2),
        ("8 - (4 - 2)", 6),
        ("2*-3", -6),
        ("+-+2", -2),
        ("0.1 + 0.2", Fraction(3, 10)),
        ("1e−3", Fraction(1, 1000)),
        ("3×10^−2", Fraction(3, 100)),
        ("2\u00a0·\t3 − 1", 5),
        ("1 + 1 < 3", 1),
        ("1 or 1 and 0", 1),
        ("2 ≥ 3", 0),
        ("piecewise(5, 1 > 2, 6)", 6),
    ],
)
def test_value(text, value):
    assert exact_value(parse_expression(text)) == value


def test_a_sign_before_zero_is_kept():
    assert parse_expression("-0/x") is -parse_expression("0/x")


def test_names_are_not_checked():
    assert parse_expression("f(time, `time`, pi)") is call("f", [TIME, name("time"), name("pi")])


def test_named_arguments_go_in_the_shorthands_order():
    assert parse_expression("mm(S, Km=K, Vmax=v)") is parse_expression("mm(S, v, K)")


@given(expressions([*map(name, ONE_LINE_NAMES), TIME], [("rate", 1), ("time", 0), ("a b", 2)], depth=3))
def test_what_is_printed_parses_back(expr):
    assert parse_expression(format_expression(expr)) is expr
