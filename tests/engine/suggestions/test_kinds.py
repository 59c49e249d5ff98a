import json
from textwrap import dedent

import pytest

import lumpwise
from lumpwise.output.export import render
from lumpwise.output.suggestions import applied_model, summary
from lumpwise.suggestions.assumptions import assuming
from lumpwise_dsl.expr.graph import names_in
from tests.corpus import CORPUS, EXAMPLES, needs_corpus
from tests.dsl.formulas import parse_expression
from tests.engine.cli.test_commands import run
from tests.engine.models import chain, competing_substrates

ENZYME = """
    parameter kon = 1, koff = 2, kcat = 3, e0 = 0.5
    species E = e0, S = 10
    E + S <-> ES @ kon, koff
    ES -> E + P @ kcat
"""


def suggest(text, observe=None):
    found = lumpwise.suggest(lumpwise.parse(dedent(text)), observe, budget=None)
    assert found.complete
    return found


def of_kind(found, kind):
    return [suggestion for suggestion in found if suggestion.kind == kind]


def test_competing_substrates():
    found = suggest(competing_substrates([f"a{i}" for i in range(1, 7)]))
    best, *pairs = found
    assert (best.dimension, best.conditions) == (2, ("a3 = a2", "a4 = a2", "a5 = a2", "a6 = a2"))
    assert {(s.dimension, *s.conditions) for s in pairs} == {
        (5, f"a{j} = a{i}") for i in range(2, 7) for j in range(i + 1, 7)
    }
    assert summary(pairs[0], found) == "If a3 = a2, x2 and x3 merge: 6 → 5 (if you assume it)"
    for suggestion in found:
        assert (
            lumpwise.reduce(lumpwise.parse(render(suggestion.model, "lump"))).dimension
            == suggestion.dimension
        )


def test_what_holds_for_the_values_is_told_from_what_is_assumed():
    found = suggest("parameter a = 1, b = 1, c = 2\nx' = u + v + w\nu' = a*u\nv' = b*v\nw' = c*w", "x")
    assert [(s.conditions, s.holds) for s in of_kind(found, "condition") if s.dimension == 3] == [
        (("b = a",), True),
        (("c = a",), False),
        (("c = b",), False),
    ]


@pytest.mark.parametrize(("value", "expected"), [(0, [("leak = 0",)]), (1, [])])
def test_a_parameter_is_zero_only_where_it_is_declared_so(value, expected):
    found = suggest(f"parameter leak = {value}\nx' = -x + leak*z^2\nz' = x", "x")
    assert [suggestion.conditions for suggestion in of_kind(found, "condition")] == expected


def test_says_when_values_give_more():
    (suggestion,) = of_kind(
        suggest("parameter a = 2, b = 7\nx' = u + v + b\nu' = a*u\nv' = 2*v", "x"), "condition"
    )
    assert (suggestion.conditions, suggestion.model.parameter_mode, suggestion.dimension) == (
        ("a = 2",),
        "values",
        2,
    )


def test_a_condition_may_need_two_equalities_or_join_exponents():
    found = suggest(
        """
        parameter n = 2, m = 3, d = 1, e = 2
        x' = u + v
        u' = x^n*u - d*u
        v' = x^m*v - e*v
        """,
        "x",
    )
    assert [(s.dimension, s.conditions) for s in of_kind(found, "condition")] == [(2, ("m = n", "e = d"))]


def test_species_with_one_closure_form_one_group():
    found = suggest(ENZYME + "    let substrate = S + ES + P")
    assert [(s.observe, s.dimension) for s in of_kind(found, "observe")] == [
        (("substrate",), 1),
        (("E", "S", "ES"), 3),
    ]
    assert found.dimensions == {"E": 3, "S": 3, "ES": 3, "P": 4, "substrate": 1}


@pytest.mark.parametrize("observe", ["B", "F"])
def test_other_observables_see_a_fixed_species_as_a_parameter(observe):
    found = suggest("fixed species F = 3\nlet T = F*A\nA -> B @ F\nz' = -z", observe)
    assert found.dimensions == {"A": 1, "B": 2, "z": 1}
    for suggestion in of_kind(found, "observe"):
        assert lumpwise.reduce(suggestion.model).dimension == suggestion.dimension


def test_conservation_laws_come_from_the_right_hand_side():
    (suggestion,) = of_kind(suggest("x' = x/(1 + x) - z\ny' = 1/(1 + x) - 1 + z\nz' = x*y"), "conserved")
    assert (suggestion.forms, suggestion.dimension) == (("x + y",), 2)


def test_conservation_laws_may_hold_parameters():
    (suggestion,) = of_kind(suggest("parameter V, W\nx' = (y - x)/V\ny' = (x - y)/W"), "conserved")
    assert suggestion.forms == ("V*x + W*y",)


def test_elimination_keeps_every_observable_recoverable():
    model = lumpwise.parse(dedent(ENZYME))
    reduction = lumpwise.reduce(model, ["E", "ES", "S + P"], eliminate_conserved=True)
    assert (reduction.dimension, reduction.verification.status) == (2, "proved")
    assert {str(p.value) for p in reduction.model.parameters[-2:]} == {"e0", "10"}
    exported = lumpwise.parse(render(reduction, "lump"))
    assert (len(exported.observables), lumpwise.reduce(exported).dimension) == (3, 2)


def test_elimination_alone_and_after_a_lumping(tmp_path):
    (tmp_path / "m.lump").write_text(dedent(ENZYME))
    for observe, dimension in (([], 2), (["--observe", "S"], 2)):
        data = json.loads(
            run("reduce", tmp_path / "m.lump", "--eliminate-conserved", "--json", *observe).stdout
        )
        assert (data["dimension"], len(data["totals"])) == (dimension, 1 if observe else 2)


def test_backward_equivalence_is_checked_against_the_start():
    text = "species u = 1, v = 1, w = 2\nx' = u*v*w\nu' = x - u^2\nv' = x - v^2\nw' = x - w*u"
    assert [(s.conditions, s.holds, s.dimension) for s in of_kind(suggest(text), "backward")] == [
        (("v = u", "w = u"), False, 2),
        (("v = u",), True, 3),
    ]


def test_a_start_that_the_model_does_not_have_stays_on_record():
    found = suggest("species u = 1, v = 1, w = 2\nx' = u*v*w\nu' = x - u^2\nv' = x - v^2\nw' = x - w*u")
    assumed, true = (render(applied_model(s, found, ""), "lump") for s in of_kind(found, "backward"))
    assert "v = u, w = u at the start" in lumpwise.reduce(lumpwise.parse(assumed), "x").warnings[0]
    assert lumpwise.parse(true).caveats == ()


def test_hidden():
    (suggestion,) = suggest("x' = y/(x - y)\ny' = x/(x - y)")
    assert (suggestion.kind, suggestion.observe, suggestion.dimension) == ("hidden", ("x - y",), 1)


@pytest.mark.parametrize("seed", range(6))
def test_hidden_rotation_that_may_split_modulo_the_prime(seed):
    text = "a' = c + 2*d - a*b\nb' = a*b\nc' = -a - b - 2*c^3\nd' = c^3"
    found = lumpwise.suggest(lumpwise.parse(text), seed=seed, budget=None)
    assert [suggestion.observe for suggestion in of_kind(found, "hidden")] == [("a + b", "c + 2*d")]


def test_stays_quiet_when_there_is_nothing_to_gain():
    assert list(suggest("parameter a = 1\nx' = y - a*x^2\ny' = x*y + 1", "x")) == []


def test_says_when_it_was_cut_short():
    found = lumpwise.suggest(lumpwise.parse(chain(30)), budget=0)
    assert not found.complete
    assert "cut short" in repr(found)


def test_command_line(tmp_path):
    path = EXAMPLES / "multisite_phosphorylation.lump"
    data = json.loads(run("suggest", path, "--json", "--budget", "inf").stdout)
    sizes = [suggestion["dimension"] for suggestion in data["suggestions"]]
    assert (data["complete"], sizes) == (True, sorted(sizes))
    number = [suggestion["kind"] for suggestion in data["suggestions"]].index("backward") + 1
    assert (
        run("suggest", path, "--budget", "inf", "--apply", number, "-o", tmp_path / "b.lump").exit_code == 0
    )
    assert "Assumes at the start: S010 = S100" in (tmp_path / "b.lump").read_text()
    assert len(lumpwise.load(tmp_path / "b.lump").species) == 5


@needs_corpus
def test_nerve_growth_factor():
    model = lumpwise.load(CORPUS / "paper/BIOMD0000000033.ode")
    found = lumpwise.suggest(model, " + ".join(species.name for species in model.species), budget=None)
    assert [len(suggestion.observe) for suggestion in of_kind(found, "partition")] == [7]
    laws = of_kind(found, "conserved")[-1].forms
    inactive = [species.name for species in model.species if species.name.endswith("Inactive")]
    assert len(inactive) == 11
    assert {f"{name} + {name.replace('Inactive', 'Active')}" for name in inactive} <= set(laws)


@needs_corpus
@pytest.mark.parametrize(("number", "observed", "sizes"), [(102, "A", (13, 3)), (637, "R", (12, 5))])
def test_biomodels_that_reduce_for_their_values(number, observed, sizes):
    model = lumpwise.load(CORPUS / f"biomodels/BIOMD0000000{number}.xml.gz")
    found = lumpwise.suggest(model, observed, budget=None)
    best = of_kind(found, "condition")[0]
    assert (found.dimension, best.dimension, best.holds) == (*sizes, True)

    def size_with(conditions):
        right = dict(condition.split(" = ") for condition in conditions)
        values = {key: parse_expression(text) for key, text in right.items()}
        equalities = {key: value.text if names_in(value) else value.value for key, value in values.items()}
        return lumpwise.reduce(assuming(model, equalities), observed).dimension

    assert size_with(best.conditions) == sizes[1]
    for dropped in best.conditions:
        assert size_with(set(best.conditions) - {dropped}) > sizes[1]


def test_an_elimination_that_is_undefined_at_the_declared_values_is_not_made():
    text = "parameter a = 0, b = 0\n(a) A -> (b) B rate A\nobserve A, B"
    assert lumpwise.reduce(lumpwise.parse(text), eliminate_conserved=True).totals == ()
    assert of_kind(suggest(text), "conserved") == []


@pytest.mark.parametrize(
    "text",
    [
        "parameter b = 2\nspecies D = 1\nS -> (b) C @ 1",
        "compartment v\nspecies E = 1\nspecies A = 1 in v\nA + E -> B + E @ 1",
    ],
)
def test_a_law_with_a_parameter_beside_a_constant_species(text):
    reduction = lumpwise.reduce(lumpwise.parse(text), eliminate_conserved=True)
    assert (reduction.dimension, len(reduction.totals)) == (1, 2)


def test_an_elimination_does_not_claim_to_be_minimal():
    model = lumpwise.parse("A <-> B @ 1, 2\nx' = (A + B)*u + v\nu' = -u\nv' = -v\nobserve x")
    reduction = lumpwise.reduce(model, eliminate_conserved=True)
    assert (reduction.dimension, reduction.verification.minimal) == (3, False)
    assert lumpwise.reduce(reduction.model).dimension == 2


def test_a_constant_species_becomes_a_parameter_of_its_own_name():
    reduction = lumpwise.reduce(
        lumpwise.parse("species E = 2\nA + E -> E @ 1"), "A", eliminate_conserved=True
    )
    assert "parameter E = 2" in render(reduction, "lump")
    assert str(reduction.variables[0].derivative) == "-E*A"
