import math

import mpmath
import numpy as np
import pytest

from lumpwise.simulation.operations import CONSTANT_VALUES, OPERATIONS
from lumpwise.simulation.program import Program
from lumpwise_dsl.expr.builtins import BUILTINS
from tests.dsl.formulas import parse_expression

ANALYTIC = sorted(
    name
    for name, arity in BUILTINS.items()
    if arity == (1, 1) and name not in ("not", "abs", "floor", "ceil", "log2")
)


def compiled(*texts):
    return Program([parse_expression(text) for text in texts], ["x", "y"], {"k": 3.0})


def test_every_built_in_has_an_operation():
    assert set(BUILTINS) <= set(OPERATIONS) | set(CONSTANT_VALUES)


@pytest.mark.parametrize("function", ANALYTIC)
def test_value_and_slope_agree_with_mpmath(function):
    reference = getattr(mpmath, function)
    x = 1.7 if function in ("acosh", "asec", "acsc", "acoth") else 0.6
    program, state = compiled(f"{function}(x)"), np.array([x, 0])
    assert program(0, state)[0] == pytest.approx(float(reference(x)))
    assert program.jacobian(0, state)[0, 0] == pytest.approx(float(mpmath.diff(reference, x)))


@pytest.mark.parametrize(
    ("text", "value", "slopes"),
    [
        ("k*x*x*y", 294, [-84, 147]),
        ("x/y/k - time", -7 / 6 - 5, [1 / 6, 7 / 12]),
        ("x^2 + y^x + 1/y", 49.5 + 2**-7, [-14 + math.log(2) / 128, -7 / 256 - 1 / 4]),
        ("abs(x) + log2(y)", 8, [-1, 0.5 / math.log(2)]),
        ("min(y, x, k) + max(x, y)", -5, [1, 1]),
        ("floor(x/y) + 10*ceil(x/y)", -34, [0, 0]),
        ("floor(49/(x*x))", 1, [0, 0]),
        ("quotient(x, y)", -3, [0, 0]),
        ("rem(x, y)", -1, [1, 3]),
        ("piecewise(log(x), x > 0, 2*y, y >= 2, x)", 4, [0, 2]),
        ("piecewise(1, x == y, x)", -7, [1, 0]),
        ("(x < y) + 2*(x <= x) + 4*(x != y) + 8*not(y)", 7, [0, 0]),
        ("(x and 0) + 2*(x or 0) + 4*xor(x, y, k)", 6, [0, 0]),
        ("pi()*k", 3 * math.pi, [0, 0]),
        ("x", -7, [1, 0]),
    ],
)
def test_value_and_slopes(text, value, slopes):
    program, state = compiled(text), np.array([-7.0, 2.0])
    with np.errstate(all="ignore"):
        assert program(5, state)[0] == pytest.approx(value)
        assert program.jacobian(5, state).toarray()[0] == pytest.approx(slopes)


def test_a_piecewise_with_no_true_case_is_undefined():
    assert math.isnan(compiled("piecewise(1, x > 0)")(0, np.zeros(2))[0])
