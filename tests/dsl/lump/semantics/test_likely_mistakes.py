"""Text that is valid, and probably not what was meant."""

import pytest

from lumpwise_dsl.formats import lump
from tests.dsl.marked import codes, edited


@pytest.mark.parametrize(
    ("source", "code", "result"),
    [
        ("null -> M @ 2\nM -> null @ 1", "species-as-empty-side", "0 -> M @ 2\nM -> 0 @ 1"),
        ("M -> Sink @ 1", "species-as-empty-side", "M -> 0 @ 1"),
        (
            "species Glucose = 1\nGlucse -> P @ 1",
            "misspelt-species",
            "species Glucose = 1\nGlucose -> P @ 1",
        ),
        ("S -> P @ mm(S, 1, 2)", "flux-as-constant", "S -> P rate mm(S, 1, 2)"),
        (
            "function f(x) = 2*x\nS -> P @ f(S)",
            "flux-as-constant",
            "function f(x) = 2*x\nS -> P rate f(S)",
        ),
        ("parameter k\nS -> P rate k", "constant-as-flux", "parameter k\nS -> P @ k"),
        ("x' = piecewise(x > 1, 2, 3)", "piecewise-order", "x' = piecewise(2, x > 1, 3)"),
        ("A -> B @ 1\nobserve A and B", "logical-observable", "A -> B @ 1\nobserve A, B"),
        ("x' = 1\nevent when 10: x = 0", "doubtful-trigger", "x' = 1\nevent when time >= 10: x = 0"),
        ("x' = 1\nevent when time == 10: x = 0", "doubtful-trigger", "x' = 1\nevent when time >= 10: x = 0"),
    ],
)
def test_it_is_pointed_out_and_the_fix_mends_it(source, code, result):
    (found,) = lump.read(source).diagnostics
    assert found.code == code
    assert edited(source, found.fixes[0].edits) == result
    assert lump.read(result).diagnostics == ()


@pytest.mark.parametrize(
    "source",
    [
        "parameter kcat = 1, Km = 2\nS -> P @ kcat/(Km + S)",
        "S -> 2 S @ 3*(1 - S/10)",
        "S -> P @ hillr(S, 1, 2, 3)",
        "S -> P @ exp(-S)",
        "species null = 1\nnull -> M @ 2",
        "M -> sink @ 1\nobserve sink",
        "species A1 = 1, A2\nA1 -> A3 @ 1",
    ],
)
def test_what_may_well_be_meant_draws_no_warning(source):
    assert codes(source) == []
