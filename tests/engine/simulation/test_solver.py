"""A model that is compiled once and solved many times."""

import math

import numpy as np
import pytest

import lumpwise
from lumpwise.simulation import integrator
from lumpwise.simulation.solver import Solver
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import name

TIMES = np.linspace(0, 2, 11)
DECAY = """
    parameter k = 1, dose = 2, twice = 2*k
    species x = dose, y = x
    x -> @ twice
    y -> @ k
    other' = 1
"""


def solver_of(text, outputs="x", inputs=(), **options):
    return Solver(lumpwise.parse(text), [name(key) for key in outputs], TIMES, inputs, **options)


def test_formulas_and_initial_values_follow_the_inputs():
    solver = solver_of(DECAY, inputs=["k", "dose"])
    assert solver.solve({"k": 0.5, "dose": 3})[0] == pytest.approx(3 * np.exp(-TIMES), rel=1e-6)
    assert solver.solve()[0] == pytest.approx(2 * np.exp(-2 * TIMES), rel=1e-6)


def test_a_factor_changes_one_initial_value():
    solver = solver_of(DECAY, "xy")
    assert solver.species == ("x", "y")
    assert solver.solve(factors={"x": 1.5, "other": 2})[:, 0].tolist() == [3, 2]


def test_a_result_outlives_the_next_solve():
    solver = solver_of(DECAY)
    first = solver.solve()
    kept = first.copy()
    solver.solve(factors={"x": 2})
    assert (first == kept).all()


def test_events_follow_the_inputs_and_start_afresh():
    solver = solver_of("parameter due = 1, k = 0\nx' = k\nevent when time >= due: k = 1", inputs=["due"])
    assert [solver.solve({"due": due})[0, -1] for due in (0.5, 1.5, 3)] == pytest.approx([1.5, 0.5, 0])


def test_only_free_parameters_are_inputs():
    with pytest.raises(ValueError, match="twice is not"):
        solver_of(DECAY, inputs=["twice"])
    with pytest.raises(ValueError, match="k is not among"):
        solver_of(DECAY).solve({"k": 2})


@pytest.mark.parametrize(
    "rate", ["a*x^2", "-a/x", "log(1 - a*time)", "a*piecewise(-1, x > 0, 1)", "sqrt(1 - a*x)"]
)
@pytest.mark.parametrize("event", ["", "event when x > 1e300: x = 0"])
def test_a_failure_is_quiet_and_leaves_the_solver_usable(rate, event, capfd):
    solver = solver_of(f"parameter a = 0\nspecies x = 1\nx' = {rate}\n{event}", inputs=["a"])
    before = solver.solve()
    with pytest.raises(ModelError):
        solver.solve({"a": 3})
    assert (solver.solve() == before).all()
    assert capfd.readouterr() == ("", "")


def test_stopping_at_a_trigger_is_quiet(capfd):
    assert solver_of("x' = 1\nevent when x > 0.7: x = 0").solve()[0, -1] == pytest.approx(0.6)
    assert capfd.readouterr() == ("", "")


def test_a_species_at_an_unstable_zero_stays_there():
    chain = "\n".join(f"a{index} <-> a{index + 1} @ 1e3, 7" for index in range(20))
    solver = solver_of(f"species a0 = 1\n{chain}\na5 + x -> 2 x @ 1e5\nx + a9 -> y @ 3")
    assert not solver.solve().any()


@pytest.mark.parametrize(("operations", "accuracy"), [(0, 1e-4), (math.inf, 1e-6)], ids=["GMRES", "LU"])
def test_many_species_around_one_enzyme(operations, accuracy, monkeypatch):
    monkeypatch.setattr(integrator, "_MOST_OPERATIONS", operations)

    def total_of(count):
        lines = ["compartment cell = 2\nspecies E = 1 in cell, P in cell"]
        for i in range(count):
            lines += [f"species S{i} = 3/{count} in cell, C{i} in cell", f"E + S{i} <-> C{i} @ 1e5, 1e4"]
            lines += [f"C{i} -> E + 2 P @ 1"]
        return solver_of("\n".join([*lines, "event when P > 2: P = 0"]), "P", max_steps=1_000).solve()

    assert total_of(60) == pytest.approx(total_of(1), rel=accuracy)
