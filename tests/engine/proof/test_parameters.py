"""The checker refuses wrong rescalings. Each is a right file with one edit."""

import pytest

import lumpwise

GENE = (
    "parameter s = 2, k = 3, d = 0.5\nspecies M = 4\nM' = s - d*M\nP' = k*M - P\nobserve P",
    """# Macro-variables:
#   y = k*M
# New parameters:
#   q = s*k

parameter q = 6, d = 0.5, k = 3
species y = 4*k
y' = q - d*y
P' = y - P
observe P""",
)
ROOT = (
    "parameter a = 2, b = 3\nx' = 1/sqrt(a) - a*x^3\nP' = b*x^2\nobserve P",
    """# Macro-variables:
#   y = sqrt(a)*x
# New parameters:
#   q = b/a
# Assumed positive:
#   a

parameter q = 1.5
y' = 1 - y^3
P' = q*y^2
observe P""",
)
SWITCH = (
    """parameter s = 2, K = 3, n = 1.5
x' = s - x
P' = hill(x, 1, K, n) + min(x, K)/K + piecewise(x, x < K, 0)/K + abs(x - K)/K
event when x > K: P = 0
observe P""",
    """# Macro-variables:
#   y = x/K
# New parameters:
#   q = s/K
# Assumed positive:
#   K

parameter q = 2/3, n = 1.5
y' = q - y
P' = hill(y, 1, 1, n) + min(y, 1) + piecewise(y, y < 1, 0) + abs(y - 1)
event when y > 1: P = 0
observe P""",
)
INPUT = (
    "parameter k = 2, high = 3, u = 1\nP' = k*u - P\nevent when time > 1: u = high\nobserve P",
    """# Macro-variables:
#   none
# New parameters:
#   v = k*u
#   top = k*high

parameter v = 2, top = 6
P' = v - P
event when time > 1: v = top
observe P""",
)


def judge(pair, old="", new="", original=("", "")):
    assert old in pair[1] and original[0] in pair[0]
    return lumpwise.verify(
        lumpwise.parse(pair[0].replace(*original)), lumpwise.parse(pair[1].replace(old, new))
    )


@pytest.mark.parametrize("pair", [GENE, ROOT, SWITCH, INPUT])
def test_proves_the_right_file(pair):
    assert judge(pair).status == "proved"


@pytest.mark.parametrize(
    ("pair", "old", "new", "words"),
    [
        (GENE, "q = 6", "q = 6.000000000001", "the value of `q`"),
        (GENE, "q = 6,", "q,", "the value of `q`"),
        (GENE, "q = s*k", "q = 2*k", "the equation of `y`"),
        (GENE, "q = s*k", "q = s*k + M", "is not constant"),
        (GENE, "q = s*k", "q = s*k + time", "is not constant"),
        (GENE, "q = s*k", "q = s*k*(s - 2)/(s - 2)", "divides by"),
        (GENE, "q = s*k", "q = s*k\n#   y = s", "is no parameter"),
        (GENE, "q = s*k", "q = s*k\n#   d = s/4", "means something else"),
        (GENE, "q = s*k", "q = s*z", "does not fit the original"),
        (GENE, "#   q = s*k\n", "", "the equation of `y`"),
        (GENE, "y = 4*k", "y = 12", "the initial value of `y`"),
        (GENE, "y = 4*k", "y = 2*q", "the initial value of `y`"),
        (GENE, "y = k*M", "y = s*M", "the equation of"),
        (GENE, "observe P", "event when time > 1: q = 0\nobserve P", "`q` changes"),
        (ROOT, "y^3", "y^2", "the equation of `y`"),
        (ROOT, "#   a\n", "#   a, x\n", "is no free parameter"),
        (SWITCH, "y > 1", "y > 3", "the trigger"),
        (SWITCH, "min(y, 1)", "max(y, 1)", "the equation of `P`"),
        (SWITCH, "y, 1, 1, n", "y, 1, 3, n", "the equation of `P`"),
        (SWITCH, "q = 2/3", "q = 0.666666666666", "the value of `q`"),
        (INPUT, "v = top", "v = top/2", "gives `u`"),
        (INPUT, "event when time > 1: v = top\n", "", "lacks"),
        (INPUT, "v = 2", "v = 1", "the value of `v`"),
        (INPUT, "v = k*u", "v = k*u^2", "is not constant"),
        (INPUT, "top = 6\nP' = v", "top = 6, u = 1\nP' = v*u/u", "twice"),
    ],
)
def test_refutes_a_wrong_file(pair, old, new, words):
    judgement = judge(pair, old, new)
    assert (judgement.status, words in judgement.message) == ("refuted", True), judgement.message


@pytest.mark.parametrize("pair", [ROOT, SWITCH])
def test_takes_nothing_to_be_positive_unless_the_file_says_so(pair):
    assert not judge(pair, "Assumed positive", "Assumed nothing")


@pytest.mark.parametrize(("value", "scaled"), [("-3", "-2/3"), ("0", "1")])
def test_refutes_a_positive_parameter_that_is_not(value, scaled):
    judgement = judge(SWITCH, "q = 2/3", f"q = {scaled}", original=("K = 3", f"K = {value}"))
    assert judgement.message == "`K` is taken to be positive, but its declared value is not"


def test_no_factor_comes_out_of_other_functions():
    assert not judge(SWITCH, "abs(y - 1)", "floor(y - 1)", original=("abs(", "floor("))


def test_accepts_the_nearest_double():
    assert judge(SWITCH, "q = 2/3", f"q = {2 / 3!r}")


def test_says_what_the_proof_assumes():
    assert "Positive values are assumed for `a`." in judge(ROOT).conditions
