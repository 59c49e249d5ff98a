"""Exported Python and MATLAB carry out events as libRoadRunner does, or as worked out by hand."""

from functools import partial

import numpy as np
import pytest

from lumpwise_dsl.formats import sbml
from tests.dsl.formats import samples
from tests.dsl.formats.samples import model_of
from tests.exported_scripts import imported, in_octave, needs_octave, observed_in_octave, observed_in_python
from tests.outside_judges import run_symbols

in_both = pytest.mark.parametrize(
    "observed",
    [
        pytest.param(observed_in_python, id="python"),
        pytest.param(observed_in_octave, id="octave", marks=needs_octave),
    ],
)
# Each model, and its `x` at the times 0 to 4.
BY_HAND = {
    "start": ("event when time >= 0: x = x + 1\nevent when time >= 0, not at start: x = 9", [1] * 5),
    "at and after": ("event when time >= 1: x = x + 1\nevent when time > 2: x = x + 1", [0, 1, 1, 2, 2]),
    "equality": (
        "y' = 0.7\nevent when y == 1: x = x + 1\nevent when 3*time == 10: x = x + 1",
        [0, 0, 1, 1, 2],
    ),
    "jump": ("event when piecewise(3, time > 1.5, 1) == 2: x = 1", [0] * 5),
    "swap": (
        "species y = 7\nevent when time >= 1: x = y, y = x\nevent when time >= 3: x = y",
        [0, 7, 7, 0, 0],
    ),
    "file order": ("event when time >= 0.1*3: x = x + 1\nevent when time >= 0.3: x = 3*x", [0, 3, 3, 3, 3]),
    "priority": (
        "event when time >= 1, priority 1: x = 10*x + 1\nevent when time >= 1, priority 3: x = 10*x + 2\n"
        "event when time >= 1, priority x - 2: x = 10*x + 3",
        [0, 213, 213, 213, 213],
    ),
    "then": ("y' = 1\nevent when time >= 1 after 1.5, values from trigger: x = y", [0, 0, 0, 1, 1]),
    "now": ("y' = 1\nevent when time >= 1 after 1.5: x = y", [0, 0, 0, 2.5, 2.5]),
    "called off": (
        "let on = time > 1 and time < 1.5\nevent when on after 1, not persistent: x = 5\n"
        "event when on after 1.25: x = x + 1",
        [0, 0, 0, 1, 1],
    ),
    "several pending": (
        "parameter next = 0.5\nevent when time >= next: next = next + 0.5\n"
        "event when rem(time, 0.5) < 1e-6 and time > 0.1 after 2.25, values from trigger: x = x + time",
        [0, 0, 0, 0.5, 1.5],
    ),
    "schedule": (
        "parameter next = 0.1\nevent when time >= next: x = x + 1, next = next + 0.1",
        [0, 10, 20, 30, 40],
    ),
    "cascade": ("event when x > 0: x = x + 10\nevent when time >= 2: x = 1", [0, 0, 11, 11, 11]),
    "moved pulse": (
        "parameter k = 2, on = 50*k\nx' = piecewise(1e5, time > on and time < on + 1e-5, 0)\n"
        "event when time >= 1: on = 2.5",
        [0, 0, 0, 1, 1],
    ),
    "reset before a pole": (
        "species y = 1\ny' = 2*y^2\nevent when y > 1e4: y = 1, x = x + 1",
        [0, 2, 4, 6, 8],
    ),
    "tiny dose": ("y -> @ 50\nx' = 5e16*y\nevent when time >= 0.5: y = 1e-15", [0, 1, 1, 1, 1]),
}
ENDLESS = {
    "`up` fires without end": "species x\nevent up when x < 1: x = 2\nevent when x > 1: x = 0",
    "fires without end at time 1": "parameter k = 1\nx' = k\nevent when x > 1: k = -1\nevent when x < 1: k = 1",
    "`bounce` fires ever faster": "species x = 1\nx' = v\nv' = -10\nevent bounce when x < 0: v = -0.5*v",
    "negative or undefined delay": "species x\nevent when time >= 1 after x - 1: x = 1",
}


@in_both
@pytest.mark.parametrize("case", BY_HAND)
def test_what_is_worked_out_by_hand(case, observed, tmp_path):
    text, expected = BY_HAND[case]
    found = observed(model_of(f"species x\n{text}\nobserve x"), tmp_path, 4, 4)
    np.testing.assert_allclose(found[:, 0], expected, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize(
    "observed",
    [observed_in_python, pytest.param(observed_in_octave, marks=needs_octave),
     pytest.param(partial(observed_in_octave, as_matlab=True), marks=needs_octave)],
    ids=["python", "octave", "matlab"],
)  # fmt: skip
def test_a_dosing_model_follows_libroadrunner(observed, tmp_path):
    model = samples.dosing()
    expected = run_symbols(sbml.write(model), ["S", "share", "burden"], np.linspace(0, 7.7, 12))
    found = observed(samples.with_hostile_text(model), tmp_path, 7.7, 11)
    np.testing.assert_allclose(found, expected, rtol=1e-6, atol=1e-8)


@in_both
@pytest.mark.parametrize("message", ENDLESS)
def test_what_cannot_go_on_is_an_error(message, observed, tmp_path):
    with pytest.raises(RuntimeError, match=message.replace("`", "")):
        observed(model_of(f"{ENDLESS[message]}\nobserve x"), tmp_path, 4, 4)


@in_both
def test_names_of_the_scripts_own_stay_usable(observed, tmp_path):
    text = """
        function sign(gaps) = 2*gaps
        function Agenda(u) = u
        species gap = 1, event_gaps = 2, EVENTS
        event fire_event when sign(time) >= Agenda(gap): EVENTS = event_gaps
        observe EVENTS
    """
    assert list(observed(model_of(text), tmp_path, 1, 1)[:, 0]) == [0, 2]


ASSIGNED = "parameter k = 1\nx' = k\nevent when time >= 1: k = 2*k"


def test_python_starts_an_assigned_parameter_at_the_given_value_and_reports_it(tmp_path):
    _, values = imported(model_of(ASSIGNED), tmp_path)["simulate"](2, 2, {"k": 3})
    np.testing.assert_allclose([values["x"], values["k"]], [[0, 3, 9], [3, 6, 6]])


@needs_octave
def test_matlab_starts_an_assigned_parameter_at_the_given_value_and_reports_it(tmp_path):
    run = in_octave(
        model_of(ASSIGNED), tmp_path, "[t, x] = exported(0:2, struct('k', 3)); fprintf('%.6g ', x)"
    )
    assert run.stdout.split() == ["0", "3", "9", "3", "6", "6"]


AT_A_THRESHOLD = """
species A, Drug, B = 2
B -> A @ 3.5
A -> 2 B @ 3
Drug -> 2 B @ 3
B -> A rate 2*B*piecewise(2, Drug > 0, 1)
x' = 1 + (Drug > 0) - (Drug < 0)
{}
observe x
"""


@in_both
@pytest.mark.parametrize("event", ["", "event when time > 0.5: A = 2*A"], ids=["plain", "event"])
def test_a_species_that_rests_at_a_threshold_stays_there(event, observed, tmp_path):
    found = observed(model_of(AT_A_THRESHOLD.format(event)), tmp_path, 1, 4)
    np.testing.assert_allclose(found[:, 0], np.linspace(0, 1, 5), atol=1e-8)
