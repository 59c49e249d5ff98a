"""Each kind of step on a model that is built for it. libRoadRunner judges what is exported."""

import pytest

import lumpwise
from lumpwise.approximation.goal import Goal
from lumpwise.approximation.pipeline import explore
from lumpwise.output.export import render
from lumpwise.output.report import full_report
from lumpwise.simulation import simulate
from tests.engine.approximation.judge import ENZYME, approximated, kinds, worst_error


def test_derives_michaelis_menten():
    result = approximated(ENZYME)
    assert [step.sentence for step in result.approximation.steps] == ["ES is at quasi-steady state"]
    assert "catalysis: -> P rate mm(S, kcat*E_total, (koff + kcat)/kon)" in render(result, "lump")
    assert (result.dimension, result.approximation.exact_dimension) == (1, 2)


def test_too_much_enzyme_refuses_the_step():
    result = approximated(ENZYME.replace("E = 0.1, S = 50", "E = 10, S = 5").replace("koff = 80", "koff = 1"))
    assert (result.dimension, result.verification.status) == (2, "proved")
    assert result.approximation.steps == ()
    assert "mm(" not in render(result, "lump")


def test_the_result_can_be_refitted():
    text = render(approximated(ENZYME), "lump")
    original, reduced = (lumpwise.parse(each.replace("kcat = 20", "kcat = 7")) for each in (ENZYME, text))
    before, after = (simulate(model, 50)["P"][-1] for model in (original, reduced))
    assert after == pytest.approx(before, rel=0.01)
    assert before < 30


CASES = {
    "zero": (
        "parameter k = 1, w = 0.001\nspecies A = 1, B = 1\nA -> @ k\nB -> @ 3*k\n-> A rate w*B^2\nobserve A",
        "B is negligible",
    ),
    "constant": (
        "parameter k = 1, slow = 0.001\nspecies A = 1, B = 1\nA + B -> B @ k\nB -> @ slow\nobserve A",
        "B stays at its initial value",
    ),
    "quasi-steady": (
        "parameter fast = 500, k = 1\nspecies A = 1, B\nA -> B @ k\nB -> 2 A @ fast\n2 A -> @ k\nobserve A",
        "B is at quasi-steady state, and counted with A",
    ),
    "merge": (
        "parameter f = 300, r = 100, a = 1, b = 2\nspecies A = 1, B = 3\nA <-> B @ f, r\nA -> @ a\nB -> @ b\nobserve B",
        "A is merged with B, in fast equilibrium",
    ),
}


@pytest.mark.parametrize("kind", CASES)
def test_a_kind_on_its_own(kind):
    text, sentence = CASES[kind]
    result = explore(lumpwise.parse(text), Goal(0.05, 5, budget=None, kinds=(kind,))).result
    assert [(step.kind, step.sentence, step.dimension) for step in result.approximation.steps] == [
        (kind, sentence, 1)
    ]
    assert worst_error(result) <= 0.05


def test_written_equations_are_approximated_too():
    result = approximated("""
        parameter k = 1, fast = 400
        species x = 1, y = 1
        x' = -k*x*y
        y' = fast*(x - y)
        observe x
    """)
    assert (result.dimension, kinds(result)) == (1, ["quasi-steady"])


def test_compartments_of_different_sizes_keep_their_mass():
    result = approximated("""
        compartment inside = 0.2, outside = 5
        parameter f = 400, k = 1
        species A = 1 in outside, B = 1 in inside
        A -> B rate f*(A - B)
        B -> rate k*B
        observe A
    """)
    assert result.dimension == 1


def test_a_parameter_that_a_let_gives():
    text = ENZYME.replace(", kcat = 20", ", half = 10, kcat = whole\nlet whole = 2*half")
    assert kinds(approximated(text)) == ["quasi-steady"]


def test_a_volume_in_each_term_of_a_rate_is_cancelled():
    result = approximated("""
        compartment cell = 2
        parameter f = 400, r = 300, k = 1
        species A = 1 in cell, B in cell, C = 2 in cell
        A <-> B rate cell*f*A - cell*r*B
        B <-> C rate cell*k*B^2 - cell*k*C
        A -> rate cell*k*A
        observe C
    """)
    assert result.is_approximate
    assert "cell" not in full_report(result).partition("Equations:")[2]


def test_totals_are_not_counted_as_the_originals_parameters():
    assert "Parameters: 3 → 3, and 2 conserved totals" in full_report(approximated(ENZYME))


def test_a_root_stays_defined_where_its_source_lands_just_below_zero():
    text = "parameter k = 1, fast = 1e6\nspecies A = 1, B = 0.0007, P\nA -> B @ k\n2 B -> P @ fast\nobserve B"
    goal = Goal(0.05, 5, budget=None, kinds=("quasi-steady",))
    reduced = explore(lumpwise.parse(text), goal).result.model
    (root,) = (each.value for each in reduced.definitions if each.name == "B")
    assert str(root).count("sqrt(max(0, ") == str(root).count("sqrt(") == 1
