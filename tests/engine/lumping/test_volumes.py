"""Compartment sizes appear in a reduced equation only where a modeller would write them."""

import pytest

import lumpwise
from tests.dsl.formats.sbml.documents import from_antimony, model_of

TWO_ROOMS = "compartment u = 1, w = 2; species A in u = 3, B in w = 1; kf = 1; kr = 0.5; A -> B; "


@pytest.mark.parametrize(
    ("law", "equation"),
    [("kf*A - kr*B", "(kf*A - kr*B)/w"), ("kf*A", "kf*A/w"), ("u*kf*A - w*kr*B", "u*kf*A/w - kr*B")],
)
def test_transport(law, equation):
    reduction = lumpwise.reduce(model_of(from_antimony(TWO_ROOMS + law)), "B")
    assert str(reduction.variables[-1].derivative) == equation


def test_an_initial_value_has_its_number_above_the_bar():
    text = "parameter K2 = 2, K3 = 5\nspecies x2 = 3, x3 = 4\nx1' = x2/K2 + x3/K3\nx2' = -x2\nx3' = -x3"
    starts = [str(species.initial) for species in lumpwise.reduce(lumpwise.parse(text), "x1").model.species]
    assert "3/K2 + 4/K3" in starts
