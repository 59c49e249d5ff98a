from dataclasses import replace

import libsbml
import numpy as np
import pytest

import lumpwise
from lumpwise.output.export import TARGETS, render
from lumpwise.output.report import as_json
from lumpwise.rescaling import pipeline
from lumpwise_dsl.files import read_text
from lumpwise_dsl.model.validation import validate
from tests.corpus import EXAMPLES
from tests.outside_judges import consistency_errors, run_symbols

GENE = "parameter s = 2, k = 3, d = 0.5, g = 0.1\nM' = s - d*M\nP' = k*M - g*P\n"


def rescaled(text, **options):
    """The result of observing `P`, once `verify` and libRoadRunner agree with it."""
    model = lumpwise.parse(text if "observe" in text else f"{text}\nobserve P")
    result = lumpwise.reduce(model, fewer_parameters=True, **options)
    assert (result.verification.status, result.warnings) == ("proved", ())
    assert validate(result.model) == []
    for kind in ("lump", "sbml"):
        assert lumpwise.verify(model, read_text(render(result, kind), kind).require_model())
    if all(item[1] is not None for item in (*model.parameters, *model.compartments)):
        before, after = (
            run_symbols(render(item, "sbml"), ["P"], [0, 0.7, 1.9, 4.3]) for item in (model, result)
        )
        assert np.ptp(before) > 1e-3
        np.testing.assert_allclose(after, before, rtol=1e-6, atol=1e-9)
    return result


def summary(result):
    found = as_json(result)["rescaling"]
    return found["before"], found["after"], found["parameters"], found.get("positive", [])


CASES = {
    "a product": (GENE, (4, 3, {"s_k": "s*k"}, [])),
    "nothing to remove": ("parameter a = 1, b = 2\nP' = a - b*P", (2, 2, {}, [])),
    "parallel reactions": (
        "parameter k1 = 1, k2 = 2\nspecies P = 1\nP -> A @ k1\nP -> B @ k2",
        (2, 1, {"k1_plus_k2": "k1 + k2"}, []),
    ),
    "parallel rate laws": (
        "parameter a = 1, b = 2, K = 3\nspecies P = 1\nP -> A rate mm(P, a, K)\nP -> B rate mm(P, b, K)",
        (3, 2, {"a_plus_b": "a + b"}, []),
    ),
    "a named formula keeps its name": (
        "parameter kon = 2, koff = 1, kcat = 4, Km = (koff + kcat)/kon\nspecies P = 1\nP -> rate P/(Km + P)",
        (3, 1, {"Km": "(koff + kcat)/kon"}, []),
    ),
    "a combination with a parameter that stays": (
        "parameter kon = 2, koff = 1, kcat = 4\nspecies P = 1\nP' = -kcat*P/((koff + kcat)/kon + P)",
        (3, 2, {"koff_plus_kcat_per_kon": "(koff + kcat)/kon"}, []),
    ),
    "one product, written in two orders": (
        "parameter a = 1, b = 2, c = 3\nspecies P = 1\nP' = exp(-(a*b*c))*time - (c*b*a)*P",
        (3, 1, {"a_b_c": "a*b*c"}, []),
    ),
    "a function of parameters": (
        "parameter A = 3, E = 2, T = 5\nspecies P = 1\nP' = -A*exp(-E/T)*P",
        (3, 1, {"A_eff": "A*exp(-E/T)"}, []),
    ),
    "a fixed species": (
        "parameter k = 2\nfixed species E = 3\nspecies P = 1\nE + P -> E @ k",
        (2, 1, {"k_E": "k*E"}, []),
    ),
    "a function that mentions a parameter": (
        "parameter s = 2, k = 3\nfunction made(x) = k*x\nM' = s - M\nP' = made(M) - P",
        (2, 1, {"s_k": "s*k"}, []),
    ),
    "a split flux": (
        "parameter f = 0.3, a = 2, k = 5\nspecies A = 1\nA -> B @ f*a\nA -> @ (1 - f)*a\nB -> @ 1\nP' = k*B",
        (3, 1, {}, []),
    ),
    "no values": ("parameter s, k\nM' = s - M\nP' = k*M", (2, 1, {"s_k": "s*k"}, [])),
    "a compartment with no size": (
        "compartment V\nparameter k\nspecies P = 1 in V\nP -> rate k*P",
        (2, 1, {"k_per_V": "k/V"}, []),
    ),
    "weights 2 and 3 need no root": (
        "parameter a = 2, b = 3\nspecies x = 1\nx' = -a*x^3 - b*x^4\nP' = a*x^2",
        (2, 1, {"a_pow3_per_b_sq": "a^3/b^2"}, []),
    ),
    "a root": (
        "parameter a = 2, b = 3\nspecies x = 1\nx' = -a*x^3\nP' = b*x^2",
        (2, 1, {"a_per_b": "a/b"}, ["b"]),
    ),
    "a Hill function": (
        "parameter s = 2, K = 3, n = 2.5\nspecies R = 0.1\nR' = s - R\nP' = hill(R, 1, K, n) - P",
        (3, 2, {"s_per_K": "s/K"}, ["K"]),
    ),
    "a threshold": (
        "parameter s = 5, top = 3\nx' = s\nP' = -P\nevent when x > top: P = P + 1",
        (2, 1, {"s_per_top": "s/top"}, ["top"]),
    ),
    "a dose": (
        "parameter k = 2, dose = 3\nA' = -A\nP' = k*A\nevent when time > 1: A = A + dose",
        (2, 1, {"k_dose": "k*dose"}, []),
    ),
    "an infusion": (
        "parameter k = 2, high = 3, u = 0.5\nP' = k*u - P\nevent when time > 1: u = high\nevent when time > 2: u = 0",
        (2, 1, {"k_high": "k*high", "k_u": "k*u"}, []),
    ),
    "a non-linear observable": (
        "parameter s = 2, K = 3\nx' = s - x\nlet P = x/(K + x)",
        (2, 1, {"s_per_K": "s/K"}, []),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_removes_what_the_data_cannot_tell_apart(case):
    text, expected = CASES[case]
    assert summary(rescaled(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        GENE + "observe P, M",
        GENE + "event when M > 1: P = 0",
        GENE + "event when time > 1: M = 5",
        GENE.replace("k*M", "k*sin(M)"),
        "parameter k = 2, u = 1\nP' = k*u - P\nevent when time > 1: u = 3",
        "parameter a = -2, b = -3\nspecies x = 0.1\nx' = -a*x^3\nP' = b*x^2",
    ],
)
def test_keeps_what_the_data_can_tell_apart(text):
    before, after, parameters, _ = summary(rescaled(text))
    assert (after, parameters) == (before, {})


def test_never_scales_by_zero():
    result = rescaled(GENE.replace("k = 3", "k = 0") + "species P = 1, M = 1")
    assert [str(variable.definition) for variable in result.variables] == ["P", "M/s"]
    both = rescaled(GENE.replace("k = 3", "k = 0").replace("s = 2", "s = 0") + "species P = 1, M = 1")
    assert both.rescaling.after == 4


def test_multiplies_parameters_that_are_zero():
    assert summary(rescaled("parameter a = 0, b = 0\nP' = 1 - a*P*b")) == (2, 1, {"a_b": "a*b"}, [])


def test_a_conserved_total_takes_up_a_parameter():
    text = "parameter a = 1, b = 2, k = 3\nspecies A = 1\nA <-> B @ a, b\nP' = k*B - P"
    result = rescaled(text, eliminate_conserved=True)
    assert (result.dimension, result.rescaling.before, result.rescaling.after) == (2, 4, 3)
    assert "`k` lives on only in the initial value" in str(result)


@pytest.mark.parametrize("also", ["", " + F"], ids=["gone from the equations", "still in them"])
def test_a_total_can_be_scaled_by_a_fixed_species(also):
    text = "parameter a = 1, b = 2, k = 3\nfixed species F = 2\nspecies A = 1\nA <-> B @ a, b\nP' = k*F*B - P"
    result = rescaled(text + also, eliminate_conserved=True)
    assert (result.rescaling.before, result.rescaling.after) == (5, 3 + bool(also))


def test_a_steady_start_follows_the_new_parameter():
    model = rescaled(GENE + "species M = s/d").model
    assert [str(species.initial) for species in model.species if species.name == "k_M"] == ["s_k/d"]
    assert {parameter.name for parameter in model.parameters} == {"s_k", "d", "g"}


def test_a_let_that_changes_its_meaning_changes_its_name():
    model = rescaled(
        GENE.replace("d*M", "lost").replace("k*M", "made") + "let lost = d*M\nlet made = k*M"
    ).model
    assert {d.name: str(d.value) for d in model.definitions} == {"lost_scaled": "d*k_M"}


def test_a_new_name_is_never_an_old_one():
    assert summary(rescaled(GENE + "parameter s_k = 7"))[2] == {"s_k_": "s*k"}


def test_names_come_from_display_names_where_ids_say_nothing():
    text = GENE.replace("s ", "parameter_1 ") + 'alias parameter_1 "made"'
    assert summary(rescaled(text))[2] == {"made_k": "parameter_1*k"}


def test_the_report_says_what_cannot_be_told_apart():
    report = str(rescaled(GENE + "species M = 4"))
    assert report.startswith("Already minimal: 2 species, proved; 4 → 3 parameters")
    assert "`s` and `k` matter only as `s*k`: measuring `P` cannot tell them apart." in report
    assert "given that the unobserved initial values are unknown or zero" in report
    assert "`k` lives on only in the initial value of `k_M`." in report
    assert "Merged" not in report
    assert "identifiable" not in report
    assert "Positive" not in report


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        (CASES["a root"][0], "Positive values are assumed for `b`."),
        (GENE + "species P = s", "cannot tell them apart, except through the initial value of `P`."),
        ("parameter k = 2\nspecies M = 1\nM' = -M\nP' = k*M", "`k` only sets the scale of `M`"),
        (CASES["nothing to remove"][0], "No scaling or fixed combination was found"),
        (GENE + "option parameters = values", "here they are taken as values"),
        (GENE + "option parameters = states", "here they are taken as states"),
    ],
)
def test_the_report_says_what_it_rests_on(text, sentence):
    assert sentence in str(lumpwise.reduce(lumpwise.parse(text), "P", fewer_parameters=True))


def test_the_option_line_asks_for_it_and_the_argument_overrules():
    plain, asking = lumpwise.parse(GENE), lumpwise.parse(GENE + "option fewer_parameters = true")
    assert "rescaling" not in as_json(lumpwise.reduce(plain, "P"))
    assert as_json(lumpwise.reduce(asking, "P"))["rescaling"] == {
        "before": 4,
        "after": 3,
        "parameters": {"s_k": "s*k"},
    }
    assert lumpwise.reduce(asking, "P", fewer_parameters=False).rescaling is None
    with pytest.raises(TypeError, match="fewer_parameters must be True or False"):
        lumpwise.reduce(plain, "P", fewer_parameters="no")


@pytest.mark.parametrize("target", [target.key for target in TARGETS])
def test_every_export_has_the_formulas(target):
    text = render(lumpwise.reduce(lumpwise.parse(GENE), "P", fewer_parameters=True), target)
    assert {"json": '"s_k": "s*k"', "latex": r"s\_k = s*k"}.get(target, "s_k = s*k") in text


def test_a_value_is_exact_in_lump_and_a_plain_number_in_sbml():
    result = rescaled("parameter s = 2, K = 3\nx' = s - x\nP' = x/(K + x)")
    assert "parameter s_per_K = 2/3" in render(result, "lump")
    document = libsbml.readSBMLFromString(render(result, "sbml"))
    assert document.getModel().getParameter("s_per_K").getValue() == 2 / 3
    assert document.getModel().getNumInitialAssignments() == 0


def test_units_that_no_longer_hold_are_not_exported():
    document = libsbml.readSBMLFromString(render(lumpwise.load(EXAMPLES / "gene_expression.lump"), "sbml"))
    source = document.getModel()
    source.setSubstanceUnits("mole")
    source.setExtentUnits("mole")
    for key, unit in {"s": "katal", "k": "hertz", "d": "hertz", "g": "hertz"}.items():
        source.getParameter(key).setUnits(unit)
    model = read_text(libsbml.writeSBMLToString(document), "sbml").require_model()
    exported = render(lumpwise.reduce(model, "P", fewer_parameters=True), "sbml")
    document = libsbml.readSBMLFromString(exported)
    reduced = document.getModel()
    assert {p.id: p.units for p in reduced.getListOfParameters()} == {"s_k": "", "d": "hertz", "g": "hertz"}
    assert {s.id: s.substance_units for s in reduced.getListOfSpecies()} == {"k_M": "", "P": "mole"}
    assert (reduced.getSubstanceUnits(), reduced.getExtentUnits()) == ("", "")
    assert consistency_errors(exported) == []


def test_an_approximation_is_rescaled_and_measured_again():
    model = lumpwise.load(EXAMPLES / "michaelis_menten.lump")
    result = lumpwise.reduce(model, tolerance=0.05, until=50, fewer_parameters=True)
    assert (result.verification.status, result.rescaling.before, result.rescaling.after) == (
        "approximate",
        5,
        3,
    )
    assert "matter only as `(koff + kcat)/kon` and `kcat*E_total`" in str(result)
    assert "proved" not in str(result)
    text = render(result, "lump")
    judgement = lumpwise.verify(model, lumpwise.parse(text))
    assert (judgement.status, judgement.error) == ("approximate", pytest.approx(result.approximation.error))
    assert lumpwise.verify(model, lumpwise.parse(text.replace("kon = 10", "kon = 30"))).status == "refuted"


def test_a_long_cascade_keeps_one_gain():
    """Looking for its shortest names must stop long before the budget does."""
    steps = (f"parameter k{i} = 2\nX{i}' = k{i}*X{i + 1} - X{i}" for i in range(200))
    model = lumpwise.parse("\n".join([*steps, "X200' = 1"]))
    assert summary(lumpwise.reduce(model, "X0", fewer_parameters=True))[:2] == (200, 1)


def test_a_rescaling_that_fails_the_proof_is_not_shown(monkeypatch):
    honest = pipeline.assemble

    def careless(*arguments):
        assembled = honest(*arguments)
        return assembled._replace(model=replace(assembled.model, odes=assembled.model.odes[:1]))

    monkeypatch.setattr(pipeline, "assemble", careless)
    result = lumpwise.reduce(lumpwise.parse(GENE), "P", fewer_parameters=True)
    assert summary(result) == (4, 4, {}, [])
    assert "did not pass the proof" in result.warnings[0]


def test_says_so_when_the_budget_runs_out():
    result = lumpwise.reduce(lumpwise.parse(GENE), "P", fewer_parameters=True, budget=0)
    assert summary(result) == (4, 4, {}, [])
    assert "ran out of the budget" in result.warnings[0]


def test_a_fixed_species_that_follows_a_parameter_keeps_its_formula():
    text = "parameter a = 2, c = 1\nfixed species F = {}\nF -> F + P @ a\nP -> @ c"
    kept = rescaled(text.format("c + 1"))
    assert kept.rescaling.parameters == {}
    assert "F = c + 1" in render(kept, "lump")
    assert summary(rescaled(text.format("F0") + "\nparameter F0 = 3"))[2] == {"a_F": "a*F"}
