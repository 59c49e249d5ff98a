"""Lines in other tools' notations: one error each, whose first fix gives the line in ours."""

import pytest

from lumpwise_dsl.formats import lump
from tests.dsl.marked import codes, edited

DECLARED = "parameter k = 1, kr = 2\nspecies A = 1, B = 1\n"


def after_first_fix(source):
    (error,) = [each for each in lump.read(source).diagnostics if each.severity == "error"]
    return edited(source, error.fixes[0].edits)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("A + B -> C; k*A*B", "A + B -> C rate k*A*B"),
        ("v1: A -> B; k*A;", "v1: A -> B rate k*A"),
        ("A -> B; k*A  // decay", "A -> B rate k*A  # decay"),
        ("A -> B, k", "A -> B @ k"),
        ("A <-> B, k, kr", "A <-> B @ k, kr"),
        ("A = B @ k, kr", "A <-> B @ k, kr"),
        ("A -> B rate = k*[A]", "A -> B rate k*A"),
        ("dAdt = -k*A", "A' = -k*A"),
        ("d/dt(B) = -k*B", "B' = -k*B"),
        ("der(A) = -k.*A;", "A' = -k*A"),
        ("C(0) = 5", "species C = 5"),
        ("init C = 5", "species C = 5"),
        ("T := A + B", "let T = A + B"),
        ("T = A + B", "let T = A + B"),
        ("par q = 1.5x10^3", "parameter q = 1.5e3"),
        ("let T = if A > 1 then k else kr", "let T = piecewise(k, A > 1, kr)"),
        ("f(x) = x^2", "function f(x) = x^2"),
        ("observe A B", "observe A, B"),
        ("at time > 5: A = 0", "event when time > 5, not at start: A = 0"),
        ("event dose at 5: A += 1", "event dose when time >= 5: A = A + 1"),
        ("event when A > 1 && B > 1: A = 0; B = 0", "event when A > 1 and B > 1: A = 0, B = 0"),
        ("event when A > 1 then A = 0", "event when A > 1: A = 0"),
        ('A is "Glucose"', 'alias A "Glucose"'),
        ("alias A = Glucose", 'alias A "Glucose"'),
        ("option until 5", "option until = 5"),
        ("tolerance = 5%", "option tolerance = 5%"),
    ],
)
def test_the_fix_gives_our_spelling(written, meant):
    assert after_first_fix(DECLARED + written) == DECLARED + meant
    assert codes(DECLARED + meant) == []


def test_a_rate_after_a_semicolon_points_to_antimony():
    (error,) = lump.read("A -> B; 2*A").diagnostics
    assert "`.ant`" in error.hint


@pytest.mark.parametrize(
    ("declaration", "result"),
    [
        ("species C = 1", "species C = 5\n"),
        ("species B, C = 1", "species B\nspecies C = 5"),
        ("fixed species B, C", "fixed species B, C = 5\n"),
    ],
)
def test_an_initial_value_does_not_declare_a_species_twice(declaration, result):
    assert after_first_fix(f"{declaration}\nC(0) = 5") == result


def test_no_fix_trades_one_error_for_another():
    (error,) = lump.read("species A = 1\nA -> @ 1\ndAdt = -A").diagnostics
    assert error.fixes == ()


def test_quoted_names_are_left_alone():
    assert after_first_fix("`a;b` -> ; 2*`a;b`") == "`a;b` -> rate 2*`a;b`"
