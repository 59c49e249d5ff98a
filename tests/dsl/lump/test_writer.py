from dataclasses import replace

import pytest
from hypothesis import given, settings

from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.formats import lump
from lumpwise_dsl.lump.formatter import format_text
from lumpwise_dsl.lump.observable import parse_observable
from lumpwise_dsl.lump.semantics.analysis import analyze
from lumpwise_dsl.model import Model, Parameter
from tests.corpus import EXAMPLES
from tests.dsl.lump_strategies import models
from tests.dsl.marked import model_of

TIDY = """\
# Signalling, in short.
# Caveat: 2 events are ignored.
model `Signalling 2`

compartment cell = 2

parameter kon = 1e-3, koff = 0.20
parameter K  # symbolic

# Derived
parameter Kd = koff/kon, n = 2

species E = 1 in cell, S = 10 in cell
fixed species ATP = 3
species ES, `Ca2+`, R

function saturation(s, k) = s/(k + s)

let total = E + ES

bind: E + S <-> ES @ kon, koff  # fast

# Turnover
2 ES + 1/2 ATP -> (1/K) `Ca2+` rate mm(ES, Kd, K)
-> S rate saturation(total, K)
S -> @ n

R' = hillr(S, 1, K, n) - R

observe R, bound = ES + 2*`Ca2+`
option parameters = values
"""


def test_what_a_person_wrote_is_written_back():
    model = model_of(TIDY)
    assert (model.notes, model.caveats) == (("Signalling, in short.",), ("2 events are ignored.",))
    assert model.reactions[0].note == "fast"
    assert lump.write(model) == TIDY


def test_no_comment_is_lost():
    text = "# c1\n\n# c2\nmodel M # c3\nparameter a, b # c4\n# c5\nx' = (a # c6\n + b) # c7\nobserve x # c8\n# c9"
    written = lump.write(model_of(text))
    assert [written.count(f"c{number}") for number in range(1, 10)] == [1] * 9


def test_a_model_with_nothing_in_it_is_read_back():
    assert model_of(lump.write(Model())) == Model()


def test_long_lists_and_sums_are_wrapped():
    names = [f"species_{number}" for number in range(60)]
    terms = f"(1 < 2) - (time > 1) - (1 + time) + {' - '.join(names)}"
    model = model_of(f"species {', '.join(names)}\nx' = {terms}\nobserve x, all = {' + '.join(names)}")
    written = lump.write(model)
    assert max(map(len, written.splitlines())) <= 100
    assert model_of(written) == model


@pytest.mark.parametrize("line_end", ["\n", "\r", "\r\n", "\x0c", "\u2028"])
def test_a_note_cannot_become_a_statement(line_end):
    note = f"harmless{line_end}x' = 1{line_end}observe x"
    model = replace(
        model_of("y' = 1"), parameters=(Parameter("k", note=note),), notes=(note,), caveats=(note,)
    )
    back = model_of(lump.write(model))
    assert (back.odes, back.observables) == (model.odes, ())
    assert back.parameters[0].note == note.replace(line_end, "\n")


@settings(max_examples=100)
@given(models())
def test_round_trip(model):
    written = lump.write(model)
    analysis = analyze(written)
    assert analysis.reading.require_model() == model
    assert format_text(analysis) == written


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.lump")), ids=lambda path: path.stem)
def test_examples_are_clean_and_round_trip(path):
    analysis = analyze(path.read_text("utf-8"))
    assert analysis.reading.diagnostics == ()
    assert format_text(analysis) == analysis.source.text
    assert model_of(lump.write(analysis.reading.model)) == analysis.reading.model


@pytest.mark.parametrize(
    ("text", "label", "value"),
    [
        ("E + ES/K", "", "E + ES/K"),
        ("free = total - ES", "free", "total - ES"),
        ("Ca2+", "", "`Ca2+`"),
        ("bound", "bound", "ES + 2*`Ca2+`"),
        ("saturation(k=K, s=1)*R", "", "saturation(1, K)*R"),
    ],
)
def test_parse_observable(text, label, value):
    observable = parse_observable(text, model_of(TIDY))
    assert (observable.name, str(observable.value)) == (label, value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("E + totl", "did you mean `total`"),
        ("E, S", "found several"),
        ("E +", "expected a value"),
        ("", "expected"),
    ],
)
def test_wrong_observable(text, message):
    with pytest.raises(ModelError, match=message):
        parse_observable(text, model_of(TIDY))


@pytest.mark.parametrize("empty", ["∅", "⌀", "Ø", "ø"])
def test_what_looks_like_the_empty_set_is_an_empty_side(empty):
    pasted = model_of(f"{empty} -> A @ 1\nA -> {empty} rate A")
    assert pasted == model_of("-> A @ 1\nA -> rate A")


def test_a_species_that_looks_like_the_empty_set_is_quoted():
    model = model_of("`Ø` -> A @ 1")
    assert len(model.species) == 2
    assert model_of(lump.write(model)) == model


@pytest.mark.parametrize(("raw", "spelled"), [("a\nb", r"`a\u{a}b`"), (r"\u{a}", r"`\u{5c}u{a}`")])
def test_a_name_is_spelled_one_way_everywhere(raw, spelled):
    assert format_name(raw) == spelled
    model = model_of(f"{spelled}' = 1")
    assert model.species[0].name == raw
    assert f"{spelled}' = 1" in lump.write(model)


def test_both_kinds_of_rate_after_one_arrow():
    (error,) = lump.read("A -> B @ 1 rate 2").diagnostics
    assert error.message == "a reaction has `@` or `rate`, not both"


def test_an_accent_that_is_stored_apart_from_its_letter():
    (error,) = lump.read("x' = 1  \nle\u0301' = 1").diagnostics
    assert error.message == "this accent is a character of its own"
