import numpy as np
import pytest

import lumpwise
from lumpwise.output.export import render
from tests.engine.exports import at_one, exported
from tests.outside_judges import run_symbols

THRESHOLD = """
species P = 0, A = 0.7, B = 0.3
A <-> B @ 1, 2
P -> A @ 1
R' = piecewise(1, P > 0, 0) + A
observe R
"""


def eliminating(text):
    reduction = lumpwise.reduce(lumpwise.parse(text), eliminate_conserved=True)
    return [total.eliminated.name for total in reduction.totals], reduction


@pytest.mark.parametrize(
    "text",
    [
        THRESHOLD,
        THRESHOLD.replace("piecewise(1, P > 0, 0)", "on(level)") + "function on(x) = x > 0\nlet level = 2*P",
        THRESHOLD.replace("piecewise(1, P > 0, 0)", "ceil(P)"),
        THRESHOLD.replace("piecewise(1, P > 0, 0)", "1 - not(P)"),
        THRESHOLD.replace("piecewise(1, P > 0, 0)", "piecewise(A + B, P, 0)"),
    ],
)
def test_what_a_comparison_reads_keeps_its_equation(text):
    species, reduction = eliminating(text)
    assert (species, reduction.warnings) == (["A"], ())
    assert at_one(exported(text, eliminate_conserved=True), "R") == pytest.approx(0.677, abs=5e-4)


def test_that_needs_no_values():
    assert eliminating("parameter k\n" + THRESHOLD.replace("P -> A @ 1", "P -> A @ k"))[0] == ["A"]


def test_warns_when_a_comparison_reads_every_member():
    _, reduction = eliminating("species A = 1\nA <-> B @ 1, 2\nR' = (A > 0) + (B > 0.9)\nobserve R")
    assert "rounding may flip it" in reduction.warnings[0]
    assert "rounding may flip it" in render(reduction, "lump")


def test_the_large_member_is_eliminated_and_the_total_keeps_its_name():
    text = "species A = 1\nA <-> B @ {}, 1\nR' = A*B - R\nobserve R"
    for rate, expected in (("1", "A"), ("1e7", "B")):
        species, reduction = eliminating(text.format(rate))
        assert (species, reduction.totals[0].name) == ([expected], "A_total")
        assert "A_total" in exported(text.format(rate), eliminate_conserved=True)


def test_two_laws_do_not_eliminate_the_same_species():
    text = "species A = 1, B = 1\nA + B <-> C @ 1e12, 1\nR' = A*C + B - R\nobserve R"
    species, _ = eliminating(text)
    assert len(set(species)) == 2
    assert "C" in species
    assert at_one(exported(text, eliminate_conserved=True), "R") == pytest.approx(at_one(text, "R"), abs=1e-8)


def test_tiny_amounts_keep_a_species_that_guides_the_solver():
    text = "species A = 1e-11\nA <-> B @ 1, 3\nB <-> C @ 1, 1\nobserve C"
    species, reduction = eliminating(text)
    times = np.linspace(0, 5, 6)
    original, reduced = (
        run_symbols(render(each, "sbml"), ["C"], times, relative=1e-8, absolute=1e-12)
        for each in (reduction.original, reduction)
    )
    assert species != ["A"]
    assert reduced == pytest.approx(original, rel=1e-4, abs=0)
