"""Programs written against `lumpwise` and `lumpwise.simulation`."""

import math
from pathlib import Path

import numpy as np
import pytest
import sympy

import lumpwise
from lumpwise.simulation import Comparison, Trajectory, compare, simulate

pytestmark = pytest.mark.usefixtures("folder")


def test_the_attributes_of_a_reduction(same):
    model = lumpwise.load("decay.lump")
    result = lumpwise.reduce(model)
    assert isinstance(model, lumpwise.Model)
    assert isinstance(result, lumpwise.Reduction)
    assert (result.dimension, result.method, result.warnings) == (2, "coefficients", ())
    assert (result.species, result.merged, result.dropped) == (("A", "B", "P", "W"), ("A", "B"), ("W",))
    assert [each.name for each in result.variables] == ["both", "P"]
    assert same([each.form for each in result.variables], [{"A": 1, "B": 1}, {"P": 1}])
    assert same([each.derivative for each in result.variables], ["-k*both", "k*both - d*P"])
    proof = result.verification
    assert (proof.status, proof.minimal, proof.lower_bound) == ("proved", True, 2)
    assert (proof.opaque, proof.error_bound) == ((), 0)
    assert result.seconds["reduce"] > 0
    assert result.seconds["prove"] >= 0
    assert lumpwise.reduce(result.original).species == result.species
    assert lumpwise.reduce(result.model).species == ("both", "P")
    assert "both" in result._repr_latex_()


def test_the_matrix_and_the_equations_are_sympy():
    K2, K3 = sympy.symbols("K2 K3")
    matrix = lumpwise.reduce(lumpwise.load("substrates.lump")).matrix
    assert sympy.Matrix(matrix) == sympy.Matrix([[1, 0, 0, 0], [0, 1 / K2, 1 / K3, 0], [0, 0, 0, 1]])
    x, time = sympy.symbols("x time")
    (equation,) = lumpwise.reduce(lumpwise.parse("x' = time - x/10"), "x").equations
    assert equation.lhs == sympy.Derivative(x, time)
    assert sympy.expand(equation.rhs) == time - x / 10


@pytest.mark.parametrize(
    ("observe", "dimension"),
    [(None, 2), ("A", 1), ("A + B + P + W", 1), (["A", "B"], 2), (("A", "rest = P + W", "B"), 3)],
)
def test_observe_is_one_text_or_several(observe, dimension):
    model = lumpwise.load("decay.lump")
    assert lumpwise.reduce(model, observe).dimension == dimension
    assert lumpwise.reduce(model=model, observe=observe).dimension == dimension


@pytest.mark.parametrize(("mode", "dimension"), [(None, 3), ("symbolic", 3), ("values", 2), ("states", 11)])
def test_parameters(mode, dimension):
    assert lumpwise.reduce(lumpwise.load("substrates.lump"), parameters=mode).dimension == dimension


@pytest.mark.parametrize("method", ["closure", "coefficients", "sampling"])
def test_methods_seeds_and_a_cache_give_one_result(method):
    model, cache = lumpwise.load("substrates.lump"), lumpwise.Cache()
    expected = lumpwise.reduce(model, method="auto").matrix
    for seed in (0, 7):
        result = lumpwise.reduce(model, method=method, seed=seed, cache=cache, budget=None)
        assert (result.method, result.matrix, result.verification.status) == (method, expected, "proved")


def test_a_spent_budget_gives_a_probable_result_within_epsilon():
    proof = lumpwise.reduce(lumpwise.load("substrates.lump"), budget=0, epsilon=1e-40).verification
    assert (proof.status, proof.minimal) == ("probable", False)
    assert 0 < proof.error_bound <= 1e-40


def test_opaque_functions():
    proof = lumpwise.reduce(
        lumpwise.parse("parameter n\nx' = exp(y) + y^n\ny' = 1\nz' = 1"), "x"
    ).verification
    assert (proof.status, proof.minimal, set(proof.opaque)) == ("proved", False, {"exp", "^"})


def test_eliminate_conserved_needs_no_observable():
    result = lumpwise.reduce(lumpwise.parse("species A = 3\nA <-> B @ 1, 1"), eliminate_conserved=True)
    assert (result.dimension, result.verification.minimal) == (1, False)
    trajectory = simulate(result.model, 20)
    assert (trajectory["A"][-1], trajectory["B"][-1]) == pytest.approx((1.5, 1.5))


@pytest.mark.parametrize(
    ("options", "value"),
    [({}, 2 / math.e), ({"erode_dialect": "erode"}, 2 / math.e), ({"erode_dialect": "clue"}, 2 / 3)],
)
def test_erode_dialect(options, value):
    assert simulate(lumpwise.load(path=Path("dialect.ode"), **options), 1)["A"][-1] == pytest.approx(value)


def test_ignore_events():
    result = lumpwise.reduce(lumpwise.load("dosed.xml", ignore_events=True), "P")
    assert (result.dimension, bool(result.warnings)) == (2, True)
    assert simulate(result.model, 1)["P"][-1] == pytest.approx(3 * (1 - math.exp(-0.5)))
    assert lumpwise.reduce(lumpwise.load("imported.xml", ignore_events=False), "P").warnings == ()


def test_save_takes_a_model_or_a_reduction():
    model = lumpwise.load("decay.lump")
    lumpwise.save(model, "model.xml")
    lumpwise.save(lumpwise.reduce(model), path=Path("reduced.lump"))
    assert lumpwise.reduce(lumpwise.load("model.xml")).species == ("A", "B", "P", "W")
    assert lumpwise.reduce(lumpwise.load("reduced.lump")).species == ("both", "P")


def test_a_fault_in_a_model():
    with pytest.raises(lumpwise.ModelError) as caught:
        lumpwise.parse(text="A -> B @ kact\nB -> C")
    found = {each.code: each.message for each in caught.value.diagnostics}
    assert found.keys() >= {"unknown-name", "missing-rate"}
    assert "kact" in found["unknown-name"]


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (OSError, lambda model: lumpwise.load("absent.lump")),
        (OSError, lambda model: lumpwise.save(model, "absent/model.lump")),
        (ValueError, lambda model: lumpwise.save(model, "model.unheard")),
        (ValueError, lambda model: lumpwise.load("dialect.ode", erode_dialect="unheard")),
        (ValueError, lambda model: lumpwise.reduce(model, method="unheard")),
        (ValueError, lambda model: lumpwise.reduce(model, parameters="unheard")),
        (ValueError, lambda model: lumpwise.reduce(model, epsilon=2)),
        (ValueError, lambda model: simulate(model, -1)),
        (TypeError, lambda model: lumpwise.parse(3)),
        (TypeError, lambda model: lumpwise.reduce(3)),
        (lumpwise.ModelError, lambda model: lumpwise.reduce(model, "absent")),
        (lumpwise.ModelError, lambda model: simulate(lumpwise.parse("parameter k\nx' = k"), 1)),
    ],
)
def test_exceptions(error, call):
    model = lumpwise.load("decay.lump")
    with pytest.raises(error):
        call(model)


def test_suggest(same):
    model = lumpwise.parse("parameter a = 2, b = 2\nA -> C @ a\nB -> C @ b\nobserve A")
    found = lumpwise.suggest(model=model, observe="C", budget=60, seed=3)
    assert isinstance(found, lumpwise.Suggestions)
    assert (found.complete, found.species, found.dimension, found.warnings) == (True, 3, 3, ())
    assert dict(found.dimensions) == {"A": 1, "B": 1, "C": 3}
    assert list(found) == list(found.suggestions)
    assert [each.dimension for each in found] == sorted(each.dimension for each in found)
    tie = next(each for each in found if each.kind == "condition")
    assert isinstance(tie, lumpwise.Suggestion)
    assert (tie.dimension, tie.observe, tie.conditions, tie.holds) == (2, ("C",), ("b = a",), True)
    assert same(tie.forms, ["A + B"])
    assert lumpwise.reduce(tie.model).dimension == 2


def test_a_hidden_lumping(same):
    found = lumpwise.suggest(lumpwise.parse("x' = y/(x - y)\ny' = x/(x - y)"))
    (best,) = found
    assert (best.kind, found.complete) == ("hidden", True)
    assert same(best.observe, ["x - y"])
    assert lumpwise.reduce(best.model).dimension == 1


def test_a_search_with_no_time_is_not_complete():
    assert lumpwise.suggest(lumpwise.load("binding.lump"), "L", budget=0).complete is False


def test_simulate():
    model = lumpwise.load("decay.lump")
    trajectory = simulate(model, 2)
    assert isinstance(trajectory, Trajectory)
    assert trajectory.times == pytest.approx(np.linspace(0, 2, 201))
    assert trajectory["both"] == pytest.approx(3 * np.exp(-trajectory.times / 2))
    assert simulate(model, 2, 4).times.tolist() == [0, 0.5, 1, 1.5, 2]
    late = simulate(model=model, until=3, steps=2, start=1, tolerance=1e-12)
    assert late.times.tolist() == [1, 2, 3]
    assert late["A"] == pytest.approx(np.exp(-late.times / 2), rel=1e-10)


def test_compare():
    reduction = lumpwise.reduce(lumpwise.load("decay.lump"))
    assert compare(reduction, 2).relative_difference < 1e-6
    comparison = compare(reduction=reduction, until=2, steps=2)
    assert isinstance(comparison, Comparison)
    assert 0 <= comparison.relative_difference < 1e-6
