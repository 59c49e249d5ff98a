import pytest

from lumpwise_dsl.formats import antimony
from tests.dsl.formats.sbml.documents import only_problem


def fixed(reading):
    ((span, text),) = reading.diagnostics[0].fixes[0].edits
    return reading.text[: span.start] + text + reading.text[span.end :]


def test_a_misspelt_parameter_gets_the_close_name():
    reading = antimony.read("A -> C; kdeg*A\nC -> ; kOut*C\nkdeg = 1; kout = 2; A = 1; C = 0")
    assert only_problem(reading) == ("warning", "`kOut` has no value; did you mean `kout`?", "kOut")
    assert antimony.read(fixed(reading)).diagnostics == ()


def test_a_name_without_a_value_is_meant_once_it_is_declared():
    assert only_problem(antimony.read("A -> ; speed*A; A = 1"))[1] == "`speed` has no value"
    assert antimony.read("const speed; A -> ; speed*A; A = 1").diagnostics == ()


def test_a_misspelt_species_gets_the_close_name():
    (warning,) = antimony.read("Glucose -> ; 2*Glucose\n -> Glucos; 1\nGlucose = 1").diagnostics
    assert (warning.code, warning.hint) == ("no-initial-value", "did you mean `Glucose`?")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("v1: A -> B; 2*A\nv1: B -> ; 3*B\nA = 1; B = 0", "`v1` is already the label of a statement"),
        ("A -> ; k*A; k = 1\nA = 1; k = 2", "`k` already has a value"),
        ("A' = -A\nA' = -2*A; A = 1", "`A` already has a rule"),
        (
            "A' = -A; e: at time > 1: A = 2\ne: at time > 2: A = 3\nA = 1",
            "`e` is already the label of a statement",
        ),
    ],
)
def test_a_statement_that_antimony_drops(text, words):
    assert only_problem(antimony.read(text))[:2] == ("warning", f"{words}, in line 1, which Antimony drops")


@pytest.mark.parametrize(
    "text",
    [
        "model a()\n J: A -> ; A; A = 1\nend\nmodel *b()\n J: B -> ; B; B = 1; s: a()\nend",
        "J: A -> ; A // J: A -> ; 2*A\n/*\nA = 2 */\nA = 1",
        "A' = -A; A = 1; at time > 1: A = 2; at time > 2: A = 3",
        "A' = -A; B' = A; A = 1; B = 0; at time > 1: A = 2, B = 1",
    ],
)
def test_what_only_looks_repeated(text):
    assert antimony.read(text).diagnostics == ()


@pytest.mark.parametrize("arrow", ["<->", "<=>", "<-->", "⇌"])
def test_an_arrow_both_ways(arrow):
    reading = antimony.read(f"A {arrow} B; 2*A - B\nA = 1; B = 0")
    assert only_problem(reading) == (
        "error",
        f"Antimony has no arrow `{arrow}`: its `->` is reversible",
        arrow,
    )
    assert antimony.read(fixed(reading)).model.reactions[0].reversible
