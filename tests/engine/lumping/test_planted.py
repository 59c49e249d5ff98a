import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lumpwise
from lumpwise.lumping import pipeline
from lumpwise.output.export import render
from tests.engine.oracle import assert_exact, assert_starts_right, same_space, smallest_dimension
from tests.engine.planted import LAWS, OPAQUE_LAWS, planted_networks, planted_odes


@pytest.fixture(autouse=True)
def no_second_chances(monkeypatch):
    """The last attempts write plain ODEs, which would hide a bug in the usual way of building the model."""
    build = pipeline.build_reduced
    monkeypatch.setattr(pipeline, "build_reduced", lambda system, basis, cancel_first: build(system, basis))


def check_planted(text, mode="symbolic"):
    model = lumpwise.parse(text)
    reduction = lumpwise.reduce(model, parameters=mode, method="closure")
    assert reduction.verification.status == "proved"
    assert_exact(reduction)
    assert_starts_right(reduction)
    for method in ("coefficients", "sampling"):
        assert same_space(reduction, lumpwise.reduce(model, parameters=mode, method=method))
    again = lumpwise.reduce(lumpwise.parse(render(reduction, "lump")))
    assert again.dimension == len(again.species) == reduction.dimension
    return reduction


@settings(max_examples=40)
@given(planted_odes())
def test_rational_odes(planted):
    text, dimension = planted
    reduction = check_planted(text)
    assert reduction.dimension == smallest_dimension(reduction) <= dimension
    assert reduction.verification.minimal


@settings(max_examples=25)
@given(planted_odes(LAWS[:3] + OPAQUE_LAWS))
def test_odes_with_opaque_functions(planted):
    text, dimension = planted
    assert check_planted(text).dimension <= dimension


@settings(max_examples=80)
@given(planted_networks(), st.sampled_from(["symbolic", "values"]))
def test_networks(planted, mode):
    text, dimension = planted
    reduction = check_planted(text, mode)
    assert reduction.dimension == smallest_dimension(reduction) <= dimension


@settings(max_examples=30)
@given(planted_networks())
def test_networks_with_parameters_as_states(planted):
    reduction = check_planted(planted[0].replace("observe A", "observe Y"), "states")
    assert reduction.dimension == smallest_dimension(reduction)
