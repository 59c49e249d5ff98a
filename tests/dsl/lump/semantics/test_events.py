import pytest

from lumpwise_dsl.expr.graph import ONE, TIME, call, name, number
from lumpwise_dsl.formats import lump
from lumpwise_dsl.formats.common.names import NameRules, rename_model
from lumpwise_dsl.lump.formatter import format_text
from lumpwise_dsl.lump.semantics.analysis import analyze
from lumpwise_dsl.model import Alias, Event, Model, Parameter, Species
from lumpwise_dsl.model.validation import validate
from tests.dsl.marked import check_diagnostics, codes, model_of

A, B = name("A"), name("B")
DECAY = "A -> B @ 1\n"


def test_the_defaults():
    model = model_of(DECAY + "event dose when time >= 1: A = A + 1, B = A  # by mouth")
    assignments = (("A", A + ONE), ("B", A))
    assert model.events == (Event(call(">=", [TIME, ONE]), assignments, name="dose", note="by mouth"),)


@pytest.mark.parametrize(
    "clauses",
    [
        " after 2, priority B, values from trigger, not persistent, not at start",
        ", not at start, values from trigger, not persistent priority B, after 2",
    ],
)
def test_every_choice_in_any_order(clauses):
    (event,) = model_of(f"{DECAY}event when A{clauses}: ()").events
    assert event == Event(A, (), number(2), B, values_from_trigger=True, persistent=False, at_start=False)


@pytest.mark.parametrize("word", ["event", "when", "after", "priority", "not", "start", "alias", "id"])
def test_the_words_are_ordinary_names(word):
    text = "W -> @ 1\nW + A -> @ 1\nW: -> W @ 1\nevent W when W > 1 after W, priority W: W = (\nW\n)\n"
    model = model_of((text + "event when W - 1: (W = 1)\nalias W id W").replace("W", word))
    it = name(word)
    assert model.events == (
        Event(call(">", [it, ONE]), ((word, it),), it, it, name=word),
        Event(it - ONE, ((word, ONE),)),
    )
    assert model.aliases == (Alias(word, "", word),)
    assert model_of(lump.write(model)) == model


def test_an_event_has_a_place():
    text = DECAY + "event when A > 1: B = 0  # reset"
    assert text[slice(*lump.read(text).places["event", 0])] == "event when A > 1: B = 0"


def test_what_an_event_cannot_assign():
    check_diagnostics("""
        compartment cell = 1
        let total = A + B
        A -> B @ 1
        event when total > 1: total = 0, cell = 2
        #                     ^^^^^ error: `total` is a named formula, so no event can assign it
        #                                ^^^^ error: `cell` is a compartment, so no event can assign it
        event when A > 1: A = 0, C = 1, A = A
        #                        ^ error: unknown name `C`
        #                               ^ error: this event assigns `A` more than once
    """)


def test_an_assigned_parameter_is_no_constant():
    check_diagnostics("""
        parameter q = 2*k, k = 2*base, base = 1
        #               ^ error: the parameter `q` must be constant, but depends on `k`, which an event assigns
        let half = k/2
        compartment cell = half
        #                  ^^^^ error: the compartment `cell` must be constant, but depends on `k`...
        species A = k
        A -> (k) B @ q
        #     ^ error: the stoichiometry of `B` must be constant, but depends on `k`...
        event when A < 1: k = k/2
    """)


def test_an_assigned_parameter_in_its_own_formula_is_one_error():
    assert codes("parameter k = k\nevent when time > 1: k = 1") == ["cycle"]


def test_a_parameter_that_is_only_assigned_is_unused():
    check_diagnostics("""
        parameter dose = 1, start = 2, flag = 0
        #                              ^^^^ hint: the parameter `flag` is assigned by an event, but never used
        fixed species A
        event when time > start: A = dose, flag = 1
    """)


def test_other_readers_get_the_same_checks():
    event = Event(name("x"), (("A", ONE), ("A", ONE), ("y", ONE), ("k", ONE)), delay=call("exp", [ONE, ONE]))
    model = Model(
        species=(Species("A"),), parameters=(Parameter("k"), Parameter("q", name("k"))), events=(event,)
    )
    assert sorted((each.code, each.subject) for each in validate(model)) == [
        ("duplicate-assignment", ("event", 0)),
        ("not-constant", ("name", "q")),
        ("unknown-name", ("event", 0)),
        ("unknown-name", ("event", 0)),
        ("wrong-arguments", ("event", 0)),
    ]


def test_formatting():
    text = "event  e when(A≥1)after -B ,not  at start :(\nA=mm(A,Km = 1,Vmax=2),\n  B=-1\n  )\n"
    tidy = "event e when (A >= 1) after -B, not at start: (\n    A = mm(A, Km=1, Vmax=2),\n    B = -1\n)\n"
    assert format_text(analyze(DECAY + text)) == DECAY + tidy


def test_renaming_for_another_tool_reaches_labels_targets_and_aliases():
    model = model_of(
        'α -> @ 1\nevent `a dose` when α < 1: α = 2\nevent alpha when 1: ()\nalias α "the α" id s1'
    )
    renamed = rename_model(model, NameRules()).model
    assert [event.name for event in renamed.events] == ["a_dose", "alpha"]
    assert renamed.events[0].assignments == (("alpha_2", number(2)),)
    assert renamed.aliases == (Alias("alpha_2", "the α", "s1"),)
