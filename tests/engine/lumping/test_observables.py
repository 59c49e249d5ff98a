import pytest

import lumpwise
from tests.engine.exports import course, exported

SOURCES = """
species S1 = 1, S2 = 2, P = 1, X = 1
S1 -> P @ 1
S2 -> P @ 1
X -> @ 2
"""


@pytest.mark.parametrize(
    ("formula", "dimension"),
    [
        ("P/(P + S1 + S2)", 2),
        ("log10(X)", 1),
        ("(S1 + S2)^2", 1),
        ("S1^2 + 2*S1*S2 + S2^2", 1),
        ("S1*S2", 2),
        ("exp(-(S1 + S2))*X", 2),
        ("X + 1 + time", 1),
        ("(S1*X + X)/(S1 + 1)", 1),
        ("piecewise(X, S1 + S2 > 2, 0)", 2),
    ],
)
def test_the_smallest_lumping_that_determines_it(formula, dimension):
    text = f"{SOURCES}let measured = {formula}\nobserve measured"
    for method in ("closure", "coefficients", "sampling"):
        assert lumpwise.reduce(lumpwise.parse(text), method=method).dimension == dimension
    assert course(exported(text), "measured", 1, 5) == pytest.approx(course(text, "measured", 1, 5), rel=1e-6)
