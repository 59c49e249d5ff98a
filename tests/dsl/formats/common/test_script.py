"""Exported Python and MATLAB run, and give the trajectories of our own simulation."""

import io
import subprocess
import sys

import numpy as np
import pytest

import lumpwise
from lumpwise.simulation import simulate
from lumpwise_dsl.formats import matlab, python
from tests.corpus import EXAMPLES
from tests.dsl.formats import samples
from tests.exported_scripts import imported, in_octave, needs_octave

UNTIL, STEPS = 0.5, 4

# It is shorter than the solver's longest step, and begins a rounding error away from a recorded time.
DOSE = """
    parameter length = 1e-5
    fixed species start = 0.125 - 1e-17
    let since = time - start
    x' = piecewise(1/length, since > 0 and since < length and time > 0.125, 0)
"""
MODELS = {
    "features": samples.every_feature,
    "names": samples.awkward_names,
    "hostile": lambda: samples.with_hostile_text(samples.every_feature()),
    "builtins": samples.every_builtin,
    "long": samples.very_long,
    "reduced": lambda: lumpwise.reduce(lumpwise.load(EXAMPLES / "competing_substrates.lump")).model,
    "pulse": lambda: samples.model_of("x' = piecewise(100, time > 0.3 and time < 0.302, 0)"),
    "dose": lambda: samples.model_of(DOSE),
    "exhausted": lambda: samples.model_of("species S = 1\nS -> @ 2000\n-> P rate hill(S, 1000, 0.5, 2.5)"),
    "sizeless": lambda: samples.model_of("compartment cell\nspecies A = 1 in cell\nA -> @ 1"),
    "bare": lambda: samples.model_of("x' = 1 - x"),
}
VALUELESS = "parameter k, half = k/2, b = 1\nspecies x = b\nx' = -half*x"


def expected_columns(model):
    trajectory = simulate(model, UNTIL, STEPS)
    labels = [species.name for species in model.species]
    labels += [
        o.name or (o.value.text if o.value.kind == "name" else str(o.value)) for o in model.observables
    ]
    return [trajectory[label] for label in labels]


@pytest.mark.parametrize("case", MODELS)
def test_python_follows_our_simulation(case, tmp_path):
    model = MODELS[case]()
    expected = expected_columns(samples.every_feature() if case == "hostile" else model)
    script = imported(model, tmp_path)
    _, values = script["simulate"](UNTIL, STEPS)
    columns = [values[label] for label in script["SPECIES"] + script["OBSERVABLES"]]
    np.testing.assert_allclose(columns, expected, rtol=1e-6, atol=1e-8, equal_nan=False)


@needs_octave
@pytest.mark.parametrize(
    ("case", "as_matlab"),
    [*((case, False) for case in MODELS if case != "long"), ("features", True), ("dose", True)],
)
def test_matlab_follows_our_simulation(case, as_matlab, tmp_path):
    model = MODELS[case]()
    expected = expected_columns(samples.every_feature() if case == "hostile" else model)
    command = f"[t, x, y] = exported(linspace(0, {UNTIL}, {STEPS + 1})); fprintf('%.15g\\n', [x, y])"
    run = in_octave(model, tmp_path, command, as_matlab)
    assert run.returncode == 0, run.stderr
    columns = np.loadtxt(io.StringIO(run.stdout)).reshape(-1, STEPS + 1)
    np.testing.assert_allclose(columns, expected, rtol=1e-6, atol=1e-7, equal_nan=False)


@pytest.mark.parametrize(
    "text", ["x' = sqrt(x - 1)", "species x = 1\nx' = -1\ny' = sqrt(x)", "species x = 1\nx' = x^2"]
)
def test_python_says_where_it_cannot_go_on(text, tmp_path):
    with pytest.raises(RuntimeError, match=r"time [01]"):
        imported(samples.model_of(text), tmp_path)["simulate"](2)


def test_python_asks_for_a_size_that_matters(tmp_path):
    run = imported(samples.model_of("compartment cell\nspecies A = 1 in cell\nA -> rate A"), tmp_path)[
        "simulate"
    ]
    with pytest.raises(ValueError, match="give a value in PARAMETERS to: cell"):
        run(1)


def test_python_runs_as_a_program(tmp_path):
    path = tmp_path / "decay.py"
    path.write_text(python.write(samples.model_of("species x = 2\nx -> @ 1\nobserve twice = 2*x")))
    output = subprocess.run(
        [sys.executable, path, "1", "2"], capture_output=True, text=True, check=True
    ).stdout
    assert output.splitlines()[0] == "time,x,twice"
    last = np.loadtxt(io.StringIO(output), delimiter=",", skiprows=1)[-1]
    np.testing.assert_allclose(last, [1, 2 / np.e, 4 / np.e], rtol=1e-7)


def test_python_asks_for_a_missing_value_and_follows_given_ones(tmp_path):
    run = imported(samples.model_of(VALUELESS), tmp_path)["simulate"]
    with pytest.raises(ValueError, match="give a value in PARAMETERS to: k"):
        run(1)
    with pytest.raises(ValueError, match="not in PARAMETERS: half"):
        run(1, parameters={"k": 1, "half": 3})
    assert run(1, parameters={"k": 2, "b": 3})[1]["x"][-1] == pytest.approx(3 / np.e)


@needs_octave
def test_matlab_asks_for_a_missing_value_and_follows_given_ones(tmp_path):
    command = "[t, x] = exported([0 0.5 1], struct('k', 2, 'b', 3)); fprintf('%.9g', x(end)); exported()"
    run = in_octave(samples.model_of(VALUELESS), tmp_path, command)
    assert float(run.stdout) == pytest.approx(3 / np.e)
    assert "give a value to: k" in run.stderr


@pytest.mark.parametrize(("writer", "mark"), [(python, "#"), (matlab, "%")])
def test_the_renaming_is_in_the_file(writer, mark):
    text = writer.write(samples.awkward_names())
    assert f"{mark}   Ca2_plus_2 stands for `Ca2+`\n" in text
    assert f"{mark}   alpha_2 stands for α\n" in text


def test_matlab_keeps_to_limits_that_octave_does_not_have():
    for line in matlab.write(samples.very_long()).splitlines():
        assert max(np.cumsum([0, *((c in "([") - (c in ")]") for c in line)])) <= 32
    code = [line.partition("%")[0] for line in matlab.write(samples.awkward_names()).splitlines()]
    assert "x" * 63 in "".join(code)
    assert "x" * 64 not in "".join(code)


@pytest.mark.parametrize("writer", [python, matlab])
def test_an_initial_value_that_others_follow_is_written_once(writer):
    text = writer.write(samples.model_of("fixed species F = 271\nspecies A = F + 1\nA -> @ F"))
    assert text.count("271") == 1


JUMPS = ["x > y", "not(x)", "x and y", "x or y", "xor(x, y)", "piecewise(1, x, 0)", "floor(x)", "ceil(x)"]


@pytest.mark.parametrize("rate", [*JUMPS, "rem(x, y)", "quotient(x, y)"])
def test_matlab_takes_the_jacobian_beside_the_state_only_where_a_rate_may_jump(rate):
    text = "species y = 1\nx' = {}\ny' = abs(x) + min(x, y)"
    assert "rate_slopes" in matlab.write(lumpwise.parse(text.format(rate)))
    assert "rate_slopes" not in matlab.write(lumpwise.parse(text.format("exp(x)")))
