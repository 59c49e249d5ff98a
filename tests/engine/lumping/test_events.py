import pytest

import lumpwise
from lumpwise.output.export import render
from tests.engine.cli.test_commands import run
from tests.engine.exports import course, exported

ALIKE = """
parameter k = 0.5, dose = 1
species A = 1, B = 2
A -> P @ k
B -> P @ k
observe P
"""
# Each with the dimension that it leaves.
EVENTS = {
    "event when time >= 1: A = A + 1": 2,
    "event when time >= 1: A = A/2, B = B/2": 2,
    "event when time >= 1: A = 0": 3,
    "event when time >= 1: A = A/2": 3,
    "event when time >= 1: A = B, B = A": 2,
    "event when A + B < 2: A = A + dose, dose = dose/2": 2,
    "event when A < 0.7: B = B + 1": 3,
    "event when time >= 1 after A: B = B + 1": 3,
    "event when time >= 1: k = 2*k": 2,
    "event when A < 0.7: dose = 5": 2,
    "event when time >= 1 after 0.4: A = A + 1": 2,
    # These take their values early, and the state moves on before they apply them.
    "event when time >= 1 after 0.4, values from trigger: A = A + 1": 3,
    "event when time >= 1 after 0.4, values from trigger: A = A + 1, B = B": 2,
    "event when time >= 1, values from trigger: A = A + 1\nevent when time >= 1, values from trigger: B = B + 2": 2,
    "event when time >= 1, values from trigger: A = A + 1\nevent when time >= 1, values from trigger: A = A + 2": 3,
}


def assert_follows(reduced, original, symbol="P"):
    assert course(reduced, symbol, 3.1, 10) == pytest.approx(course(original, symbol, 3.1, 10), rel=1e-6)


@pytest.mark.parametrize("events", EVENTS)
def test_species_merge_unless_an_event_tells_them_apart(events):
    model = lumpwise.parse(ALIKE + events)
    for method in ("closure", "coefficients", "sampling"):
        assert lumpwise.reduce(model, method=method).dimension == EVENTS[events]
    assert_follows(exported(ALIKE + events), ALIKE + events)


@pytest.mark.parametrize("events", EVENTS)
def test_only_laws_that_survive_the_events_are_eliminated(events):
    assert_follows(exported(ALIKE + events, eliminate_conserved=True), ALIKE + events)


def test_an_event_that_does_not_matter_is_dropped_with_its_trigger():
    assert "event" not in exported(ALIKE + "event when A < 0.7: dose = 5")


def test_an_assigned_parameter_stays_a_parameter_and_is_no_coefficient():
    text = "parameter w = 2\nspecies A = 1, B = 1\nA -> @ 1\nB -> @ 1\nP' = A + w*B\nobserve P\n"
    assert lumpwise.reduce(lumpwise.parse(text)).dimension == 2
    dosed = lumpwise.reduce(lumpwise.parse(text + "event when time > 1: w = 3"))
    assert (dosed.dimension, [p.name for p in dosed.model.parameters]) == (3, ["w"])


def test_a_fixed_species_that_only_mass_action_reads_keeps_its_event():
    text = "fixed species F = 1\nspecies A = 1\nA + F -> P @ 1\nevent when time >= 1: F = 3\nobserve P\n"
    reduced = exported(text)
    assert_follows(reduced, text)
    without = "\n".join(line for line in reduced.splitlines() if not line.startswith("event"))
    assert lumpwise.verify(lumpwise.parse(text), lumpwise.parse(without)).status == "refuted"


@pytest.mark.parametrize("events", [*EVENTS][:5])
def test_every_suggestion_holds_through_the_events(events):
    text = ALIKE.replace("B = 2", "B = 1") + events
    suggestions = lumpwise.suggest(lumpwise.parse(text))
    assert suggestions.suggestions
    for suggestion in suggestions:
        if suggestion.kind in ("conserved", "backward"):
            assert_follows(render(suggestion.model, "lump"), text)
        else:
            assert lumpwise.reduce(suggestion.model).dimension == suggestion.dimension


def test_why_names_the_event(tmp_path):
    path = tmp_path / "reset.lump"
    path.write_text(ALIKE + "event wash when time >= 1: A = 0")
    assert "the event `wash` resets" in run("suggest", path, "--why", "A", "--why", "B").stdout


def test_an_elimination_keeps_the_moment_at_which_an_event_takes_its_values():
    """The two times are known to differ only once the values are in."""
    text = ALIKE + (
        "event when time >= k, values from trigger: A = A - 0.1, P = P + 0.1\n"
        "event when time >= 1, values from trigger: A = A/2, P = P + A/2"
    )
    assert_follows(exported(text, parameters="values", eliminate_conserved=True), text)
