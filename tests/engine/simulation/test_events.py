"""Events, against solutions in closed form."""

import math

import numpy as np
import pytest

import lumpwise
from lumpwise.simulation import compare, simulate
from lumpwise.simulation.horizon import natural_horizon
from lumpwise_dsl.diagnostics import ModelError


def run(text, until, steps=10):
    return simulate(lumpwise.parse(text), until, steps)


def jump_times(trajectory):
    return [jump.time for jump in trajectory.jumps]


def test_a_dose_is_in_the_row_of_its_time():
    trajectory = run("x -> @ 0.5\nevent when time >= 2: x = x + 3", 10)
    expected = np.where(trajectory.times >= 2, 3 * np.exp(-0.5 * (trajectory.times - 2)), 0)
    assert trajectory["x"] == pytest.approx(expected, rel=1e-7)


def test_a_curve_jumps_upright():
    times, values = run("x' = 0\nevent when time >= 1.5: x = 4", 2, 2).curve("x")
    assert (times.tolist(), values.tolist()) == ([0, 1, 1.5, 1.5, 2], [0, 0, 0, 4, 4])


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ("event when time >= 0: x = x + 1", 1),
        ("event when time >= 0, not at start: x = x + 1", 0),
        ("event when time > 0, not at start: x = x + 1", 1),
        ("event when time == 3.3: x = x + 1", 1),
        ("event when y == 3.3: x = x + 1", 1),
        ("event when time > 3.3 and time < 3.3000001: x = x + 1", 1),
        ("event when y > 3.3 and y < 3.3001: x = x + 1", 1),
        ("event when rem(time, 0.1) == 0: x = x + 1", 101),
        ("event when sin(10*time) > 0.5: x = x + 1", 16),
        ("event when time >= 10: x = x + 1", 1),
        ("event when y > 2 after 3: x = y", 5),
        ("event when y > 2 after 3, values from trigger: x = y", 2),
        ("event when y > 2 after y: x = y", 4),
        ("event when y > 2 after 9: x = 1", 0),
        ("event when y > 2 and y < 4 after 3: x = 1", 1),
        ("event when y > 2 and y < 4 after 3, not persistent: x = 1", 0),
        ("event when y > 2 and y < 6 after 3, not persistent: x = 1", 1),
        ("event when rem(time, 1) > 0.5 after 2.2: x = x + 1", 8),
        ("event when y > 1: x = x + 1\nevent when y > 1: x = 10*x", 10),
        ("event when y > 1, priority 1: x = x + 1\nevent when y > 1, priority 2: x = 10*x", 1),
        ("event when y > 1: x = x + 1\nevent when y > 1: x = x + 2", 3),
        ("event when y > 1: x = x + 1\nevent when y > 1, values from trigger: x = x + 2", 2),
        ("event when y > 1: x = 1\nevent when y > 1 and x < 1, not persistent: x = 5", 1),
        ("event when x == 2: x = 3\nevent when x == 1: x = 2\nevent when y > 1: x = 1", 3),
        ("event when time >= 4: x = y, y = x", 4),
    ],
)
def test_semantics(events, expected):
    assert run(f"x' = 0\ny' = 1\n{events}", 10)["x"][-1] == pytest.approx(expected, rel=1e-9)


def test_a_priority_is_computed_anew_after_each_event():
    text = """
        parameter p = 0
        x' = 0
        event when time >= 1, priority 3: p = 5
        event when time >= 1, priority 2: x = x + 1
        event when time >= 1, priority p: x = 10*x
    """
    assert run(text, 2)["x"][-1] == 1


def test_formulas_follow_an_assigned_parameter():
    text = "parameter k = 1\nlet rate = 2*k\nx' = rate\nevent when time >= 4: k = 3"
    assert run(text, 10)["x"][-1] == pytest.approx(2 * 4 + 6 * 6)


def test_each_division_is_found_to_the_solvers_accuracy():
    trajectory = run("species m = 1\nm' = m\nevent when m > 2: m = m/2", 30)
    assert jump_times(trajectory) == pytest.approx(math.log(2) * np.arange(1, 44), rel=1e-7)


def test_a_reset_comes_before_the_solution_explodes():
    trajectory = run("v' = 1 + v^2\nevent when v > 100: v = 0", 20)
    assert jump_times(trajectory) == pytest.approx(math.atan(100) * np.arange(1, 13), rel=1e-6)


def test_a_brief_peak_between_recorded_times_fires():
    trajectory = run("species y = 1\nx' = y\ny' = -x\nn' = 0\nevent when x > 0.999: n = n + 1", 60, 2)
    assert trajectory["n"][-1] == 10


BALL = "species h = 1\nh' = v\nv' = -2\nevent bounce when h < 0: v = -v/2"


def test_a_ball_bounces():
    assert jump_times(run(BALL, 2.9)) == pytest.approx([1, 2, 2.5, 2.75, 2.875], rel=1e-7)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BALL, "the event bounce fires ever faster, without end"),
        (
            "x' = 0\nevent up when x < 1 and time >= 2: x = 1\nevent down when x >= 1: x = 0",
            "at time 2: the event up fires without end",
        ),
        (
            "parameter due = 1\nx' = 0\nevent tick when time >= due: due = due + 1e-9, x = x + 1",
            "the event tick fires at intervals of 1e-09, too often",
        ),
        (
            "x' = 1\nevent when x > 1 after -x: x = 0",
            "at time 1: event 1 (when x > 1) has the negative delay -1",
        ),
        ("x' = 1\nevent when x > 1: x = log(-x)", "at time 1: an event has made x undefined"),
    ],
)
def test_a_failure_names_the_event(text, message):
    with pytest.raises(ModelError) as caught:
        run(text, 10)
    assert message in caught.value.diagnostics[0].message


def test_the_chosen_span_reaches_past_a_late_dose():
    model = lumpwise.parse("species x = 1\nx -> @ 1\nevent when time >= 500 after 100: x = x + 0.001")
    assert 600 < natural_horizon(model) <= 1000


def test_a_reduction_follows_through_events_in_a_ratio():
    text = """
        species A = 1, B = 2
        A -> P @ 0.3
        B -> P @ 0.3
        event when time >= 2: A = A + 1
        event when P > 2.5: A = A/2, B = B/2
        observe share = P/(P + A + B), log10(P)
    """
    reduction = lumpwise.reduce(lumpwise.parse(text))
    comparison = compare(reduction, 10)
    assert (reduction.dimension, len(comparison.reduced.jumps)) == (2, 2)
    assert comparison.relative_difference < 1e-7
    assert comparison.reduced["share"][20] == pytest.approx(1 - math.exp(-0.3))
