import pytest

import lumpwise
from lumpwise.output.export import render

# `A + B` is conserved only while `F` is left at its formula. In a coefficient, `F` is written as a parameter.
AT_THE_FORMULA = """
parameter c = 2
fixed species F = c + 1
species A = 1, B = 2
A' = -F*A*B + B
B' = (c + 1)*A*B - B
D' = -D
E' = -E
R' = D + F*E - R
observe B, R
"""
WEIGHTED_BY_A_FIXED_SPECIES = """
fixed species F = 0.5
species A = 2, C = 1
A + F -> C @ 1
A -> @ 1
observe C
"""


@pytest.mark.parametrize("parameters", ["symbolic", "states"])
@pytest.mark.parametrize("text", [AT_THE_FORMULA, WEIGHTED_BY_A_FIXED_SPECIES], ids=["formula", "weight"])
def test_an_elimination_with_a_fixed_species_verifies(text, parameters):
    model = lumpwise.parse(text)
    reduction = lumpwise.reduce(model, parameters=parameters, eliminate_conserved=True)
    assert lumpwise.verify(model, lumpwise.parse(render(reduction, "lump"))).status == "proved"


def test_a_fixed_species_may_weigh_a_law_while_it_is_no_variable():
    reduction = lumpwise.reduce(lumpwise.parse(WEIGHTED_BY_A_FIXED_SPECIES), eliminate_conserved=True)
    assert reduction.dimension == 1


@pytest.mark.parametrize(
    ("gain", "loss", "laws"),
    [
        ("z*(y/(1 + y) + 1/(1 + y))", "z", 1),
        ("z*y/(1 + y)", "z - z/(1 + y)", 1),
        ("exp(z)*(y + 1)^2", "exp(z)*y^2 + 2*exp(z)*y + exp(z)", 1),
        ("z*y/(1 + y)", "z - 1/(1 + y)", 0),
        ("z*y/(1 + y)", "z*y", 0),
    ],
)
def test_a_law_may_rest_on_rates_that_depend_on_each_other(gain, loss, laws):
    text = f"species x = 1, w = 1, y = 1, z = 1\nx' = {gain}\nw' = -({loss})\ny' = x^2\nz' = w^3"
    assert len(lumpwise.reduce(lumpwise.parse(text), eliminate_conserved=True).totals) == laws


def test_an_export_names_a_divisor_that_holds_a_fixed_species():
    text = "parameter b = 1\nfixed species F = 1\nspecies A, C = 1\nC -> 2 A @ b\nC -> A @ F\nobserve A, C"
    reduction = lumpwise.reduce(lumpwise.parse(text), eliminate_conserved=True)
    (sentence,) = [line for line in render(reduction, "lump").splitlines() if "zero" in line]
    assert "b + F" in sentence
