"""Events, judged by libRoadRunner on the file that libAntimony wrote and on our export of it."""

from dataclasses import replace

import libsbml
import numpy as np
import pytest

import lumpwise
from lumpwise_dsl.expr.graph import ONE, TIME, call, name, number
from lumpwise_dsl.formats import antimony, sbml
from lumpwise_dsl.model import Event
from tests.dsl.formats.sbml.documents import document, from_antimony, math, model_of
from tests.dsl.formats.sbml.test_round_trip import as_sbml, both_formats
from tests.outside_judges import load_runner, run, run_symbols

LATE = call(">", [TIME, ONE])
CELL = "compartment V = 2; species S in V = 1; S => ; V*S/5\n"
SOURCES = {
    "concentration": f"{CELL}at time > 1: S = S + 3",
    "amount": "compartment V = 2; substanceOnly species S in V = 1; S => ; S; at time > 1: S = 3, V = 5",
    "boundary species": "compartment V = 2; species $S in V = 1; at time > 1: S = 3",
    "resized": f"{CELL}at time > 1: V = 2*V",
    "resized and assigned": f"{CELL}at time > 1: V = 4, S = 3",
    "resized through a rule": "species S in V = 1; p = 2; V := 3*p; S => ; S; at time > 1: p = 4",
    "resized with a rate rule": "species S in V = 1; V = 2; V' = 1; S' = -S; at time > 1: V = 9",
    "delayed number in a growing cell": f"{CELL}V' = 1; at 1 after time > 0.7: S = 3",
    "delayed formula in a growing cell": f"{CELL}V' = 1; at 1 after time > 0.7, priority = 2: S = S + V",
    "resized by an earlier event": f"{CELL}at time > 1, priority = 2: V = 7; at time > 1, priority = 1: S = V",
    "constant from an assigned parameter": "species S = k; k = 2; q = 3*k; S => ; q*k*S/9; at time > 1: k = 1",
    "stoichiometry": "species S = 1; n = 2; => n S; 1; at time > 1: n = 5",
    "called off": "species S = 1; S' = 1; at 1 after S > 2 && S < 2.5, persistent = false: S = 0",
    "at the start": "species S = 1; S' = 1; at S > 0, t0 = false: S = 5; at S > 0: S = 9",
}


@both_formats
@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_the_export_follows_the_original(source, target):
    original, times = from_antimony(source), np.linspace(0, 3, 8)
    exported = as_sbml(model_of(original), target)
    assert run_symbols(exported, ["S"], times) == pytest.approx(run_symbols(original, ["S"], times), rel=1e-6)


def test_a_resized_compartment_is_a_compartment_again():
    exported = sbml.write(model_of(from_antimony(SOURCES["resized"])))
    assert not libsbml.readSBMLFromString(exported).getModel().getCompartment("V").getConstant()


def test_level_2_defaults_and_empty_parts():
    assignments = (
        f'<eventAssignment variable="k">{math("2")}</eventAssignment><eventAssignment variable="q"/>'
    )
    parts = f"<trigger>{math('time > 1')}</trigger><delay/>"
    parts += f"<listOfEventAssignments>{assignments}</listOfEventAssignments>"
    body = '<listOfParameters><parameter id="k" value="1"/><parameter id="q" value="1"/></listOfParameters>'
    model = model_of(document(f"{body}<listOfEvents><event>{parts}</event></listOfEvents>", 2, 1))
    assert model.events == (Event(LATE, (("k", number(2)),), values_from_trigger=True, at_start=False),)


def with_events(*events):
    return replace(lumpwise.parse("parameter t0 = 1, priority = 2\nspecies x = 1\nx' = 0"), events=events)


@both_formats
@pytest.mark.parametrize("flag", ["values_from_trigger", "persistent", "at_start"])
@pytest.mark.parametrize("value", [True, False])
def test_every_choice_round_trips(target, flag, value):
    assignments = (("x", name("t0")), ("t0", name("x")))
    event = Event(LATE, assignments, name("t0") + ONE, -name("priority"), name="a dose", note="Dose")
    model = with_events(event._replace(**{flag: value}))
    assert target.read(target.write(model)).require_model().events == model.events


def digit(value, priority=None):
    return Event(LATE, (("x", number(10) * name("x") + number(value)),), priority=priority)


@both_formats
@pytest.mark.parametrize(
    ("events", "result"),
    [
        ([digit(n) for n in range(2, 8)], 1234567),
        ([digit(2, -ONE), digit(3), digit(4), digit(5), digit(6, ONE / number(9))], 163452),
    ],
)
def test_simultaneous_events_keep_their_order(target, events, result):
    model = with_events(*events)
    runner = load_runner(as_sbml(model, target))
    assert {run(runner, ["x"], [0, 2])[-1, 0] for _ in range(5)} == {result}
    assert target.read(target.write(model)).require_model().events == model.events


def test_an_added_priority_that_was_edited_stays():
    text = antimony.write(with_events(digit(2), digit(3))).replace("priority = 1,", "priority = 7,")
    assert [event.priority for event in antimony.read(text).require_model().events] == [number(2), number(7)]


def test_events_that_cannot_meet_get_no_priority():
    assert "<priority>" not in sbml.write(with_events(digit(2), Event(LATE, (("t0", ONE),))))
