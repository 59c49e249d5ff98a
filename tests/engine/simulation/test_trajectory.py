import math

import numpy as np
import pytest

from lumpwise.simulation import simulate
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.formats.lump import read


def run(text, until, steps=50, **options):
    return simulate(read(text).require_model(), until, steps, **options)


def failure(text, until=5):
    with pytest.raises(ModelError) as caught:
        run(text, until)
    return caught.value.diagnostics[0]


@pytest.mark.parametrize(
    ("text", "solution"),
    [
        ("species x = 3\nx -> @ 0.7", lambda t: 3 * np.exp(-0.7 * t)),
        ("species x = 2\n2 x -> @ 0.5", lambda t: 2 / (1 + 2 * t)),
        ("species x = 0.1\nx' = x*(1 - x)", lambda t: 1 / (1 + 9 * np.exp(-t))),
        ("species x = 1\nx' = y\ny' = -x", np.cos),
        ("x' = cos(time)", np.sin),
        ("species a = 1\na <-> x @ 2, 1", lambda t: 2 / 3 * (1 - np.exp(-3 * t))),
        ("fixed species a = 3\na -> x @ 2", lambda t: 6 * t),
        ("parameter k = 2, h = k/4\nspecies y = 3, x = 2*y + k\nx' = -h*x", lambda t: 8 * np.exp(-t / 2)),
        ("function f(u) = 2*u\nlet g = f(x)\nspecies x = 1\nx' = -g", lambda t: np.exp(-2 * t)),
        (
            "compartment c = 2, d = 8\nspecies a = 1 in c\nspecies x in d\na -> x @ 1",
            lambda t: (1 - np.exp(-t)) / 4,
        ),
    ],
)
def test_follows_the_closed_form(text, solution):
    trajectory = run(text, 5)
    np.testing.assert_allclose(trajectory["x"], solution(trajectory.times), rtol=1e-6, atol=1e-7)


@pytest.mark.parametrize("scale", ["1e-21", "1", "1e23"])
def test_is_as_accurate_in_any_unit(scale):
    trajectory = run(f"species a = {scale}\na -> x @ 1\nx -> @ 1", 5)
    expected = float(scale) * trajectory.times * np.exp(-trajectory.times)
    np.testing.assert_allclose(trajectory["x"], expected, rtol=1e-6)


def test_solves_robertsons_stiff_problem():
    trajectory = run("species A = 1\nA -> B @ 0.04\n2 B -> B + C @ 3e7\nB + C -> A + C @ 1e4", 40)
    final = [trajectory[species][-1] for species in "ABC"]
    np.testing.assert_allclose(final, [0.7158271, 9.185535e-6, 0.2841637], rtol=1e-6)


@pytest.mark.parametrize("stiff", ["", "species z = 1\nz' = -1e7*(z - x0)"])
def test_solves_a_chain_of_thousands_of_species(stiff):
    chain = "\n".join(f"x{i} -> x{i + 1} @ 1" for i in range(2000))
    trajectory = run(f"species x0 = 1\n{chain}\n{stiff}", 4, steps=4)
    for i in (0, 3, 9):
        assert trajectory[f"x{i}"][-1] == pytest.approx(4**i * math.exp(-4) / math.factorial(i), rel=1e-6)


@pytest.mark.parametrize(
    "during",
    [
        "time > 30 and time < 30.001",
        "time - 30.1 > 0 and (time - 30.1)/0.001 < 1",
        "time > 0.1 + 0.2 and time > 0.3 and 0.301 > time",
    ],
)
def test_does_not_step_over_a_short_pulse(during):
    assert run(f"x' = piecewise(1000, {during}, 0)", 100)["x"][-1] == pytest.approx(1)


def test_a_species_under_a_root_may_run_out():
    trajectory = run("species x = 1\nx' = -sqrt(x)", 5)
    np.testing.assert_allclose(trajectory["x"], np.maximum(1 - trajectory.times / 2, 0) ** 2, atol=1e-6)


def test_records_definitions_and_observables_from_the_start_time():
    trajectory = run("x' = 1\ny' = 2\nlet square = x^2\nobserve total = x + y, x - y, x", 4, 2, start=2)
    assert trajectory.times.tolist() == [2, 3, 4]
    assert {key: values.round(6).tolist() for key, values in trajectory.values.items()} == {
        "x": [2, 3, 4],
        "y": [4, 6, 8],
        "square": [4, 9, 16],
        "total": [6, 9, 12],
        "x - y": [-2, -3, -4],
    }


def test_a_model_with_no_species_has_its_definitions():
    assert run("let double = 2*time", 2, 2)["double"].tolist() == [0, 2, 4]


def test_names_the_parameters_that_need_values():
    problem = failure("parameter k, `K m`, unused, x0, v = 1\nspecies x = x0\nx' = -v*k*x/(`K m` + x)")
    assert (problem.code, problem.subject) == ("missing-value", ("name", "k"))
    assert problem.message == "a simulation needs values for k, `K m`, x0"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("species x = 1\nx' = x^2", "at time 1: x grows without bound"),
        ("species x = 1\nx' = 1000*x", "x grows without bound"),
        ("species x = 1\nx' = -1/x", "at time 0.5: x changes too abruptly"),
        ("species x = 1\nx' = piecewise(-1, x > 0, 1)", "at time 1: x changes too abruptly"),
        ("x' = 1/(y + z)\ny' = 1\nz' = 1", "at time 0: in the rate of x, the denominator y + z is zero"),
        ("species y = 2\ny' = -1\nx' = log(y)", "at time 2: in the rate of x, log(y) is undefined at y = -"),
        ("y' = 1\nx' = sqrt(-y)", "in the rate of x, sqrt(-y) is undefined"),
        ("x' = piecewise(log(x), x > 1, sqrt(x - 1))", "sqrt(x - 1) is undefined at x = 0"),
        ("parameter k = 0\nspecies x = log(k)\nx' = 1", "at time 0: the initial value of x is infinite"),
    ],
)
def test_a_failure_says_where_and_why(text, message):
    problem = failure(text)
    assert (problem.code, problem.subject) == ("simulation-failed", ("name", "x"))
    assert message in problem.message


@pytest.mark.parametrize(("until", "steps"), [(0, 10), (-1, 10), (math.inf, 10), (math.nan, 10), (1, 0)])
def test_refuses_a_senseless_grid(until, steps):
    with pytest.raises(ValueError, match="must"):
        run("x' = 1", until, steps)


def test_refuses_a_table_that_would_not_fit():
    with pytest.raises(ModelError) as caught:
        run("x' = 1", 1, 10**10)
    assert caught.value.diagnostics[0].code == "limit"
