"""A model whose ids say nothing, from `--observe` to `verify`."""

import json

import libsbml
import pytest
from click.testing import CliRunner

import lumpwise
from lumpwise import cli
from lumpwise_dsl.diagnostics import ModelError
from tests.dsl.formats.sbml.documents import from_antimony

DRUG, PRODRUG, METABOLITE, RATE, STEP = (f"mw{n}f2a9c1e_77b0_4d1e_9a55_0c1d2e3f4a5b" for n in range(5))
MODEL = f"""
    compartment cell = 2; species {DRUG} in cell = 1, {PRODRUG} in cell = 2, {METABOLITE} in cell = 0
    {STEP}: {DRUG} => {METABOLITE}; {RATE}*{DRUG}
    {PRODRUG} => {METABOLITE}; {RATE}*{PRODRUG}
    {RATE} = 3
    {DRUG} is "Drug"; {PRODRUG} is "Pro drug"; {METABOLITE} is "Metabolite"; {RATE} is "k"; {STEP} is "cleavage"
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "m.xml").write_text(from_antimony(MODEL))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(command, *more, status=0):
    result = CliRunner().invoke(cli.lumpwise, [*command.split(), *more])
    assert result.exit_code == status, result.output
    return result.output


def ids_in(path):
    document = libsbml.readSBMLFromFile(str(path))
    return {element.getId() for element in document.getListOfAllElements()}


def test_a_report_has_display_names_and_json_has_ids():
    report = run("reduce m.xml --observe Metabolite")
    assert "mw" not in report
    assert "y1 = Drug + `Pro drug`" in report
    assert "Metabolite' = k/cell*y1" in report
    assert json.loads(run("reduce m.xml --observe Metabolite --json"))["merged"] == [DRUG, PRODRUG]
    assert "mw" not in run("reduce m.xml --eliminate-conserved")


@pytest.mark.parametrize(
    ("observed", "meant"), [("Pro drug", PRODRUG), ("Drug + `Pro drug`", f"{DRUG} + {PRODRUG}")]
)
def test_python_takes_display_names(observed, meant):
    reduction = lumpwise.reduce(lumpwise.load("m.xml"), observed)
    assert str(reduction.original.observables[0].value) == meant
    assert "mw" not in reduction._repr_latex_()


def test_a_shared_display_name_is_told_apart():
    model = lumpwise.parse('s1 -> s2 @ 1\nalias s1 "ATP"\nalias s2 "ATP"')
    with pytest.raises(ModelError, match="`ATP` is the display name of s1, s2"):
        lumpwise.reduce(model, "ATP")
    assert "`ATP (s2)`' = `ATP (s1)`" in str(lumpwise.reduce(model, "ATP (s2)"))


def test_an_id_goes_before_a_display_name():
    model = lumpwise.parse('s1 -> A @ 1\nalias s1 "A"')
    assert lumpwise.reduce(model, "A").dimension == 2


def test_why_and_suggestions():
    why = run("suggest m.xml --observe Metabolite --why Drug --why", "Pro drug")
    assert "Metabolite depends on Drug through reaction cleavage (Drug -> Metabolite)" in why
    assert why.endswith("They merge.\n")
    suggestions = run("suggest m.xml")
    assert "Metabolite" in suggestions
    assert "mw" not in suggestions
    assert "Metabolite" not in run("suggest m.xml --json")


@pytest.mark.parametrize(
    ("options", "heading"),
    [
        ("", f"time,{DRUG},{PRODRUG},{METABOLITE}"),
        ("--readable-names", "time,Drug,Pro drug,Metabolite"),
        (f"--observe Metabolite --observe {DRUG}", f"time,Metabolite,{DRUG}"),
        ("--observe Metabolite --compare", "time,Metabolite (original),Metabolite (reduced)"),
    ],
)
def test_a_table_for_a_program_has_the_names_that_it_knows(options, heading):
    assert heading in run(f"simulate m.xml --until 1 {options}").splitlines()


def test_a_plot_has_display_names(folder):
    run("simulate m.xml --until 1 -o p.svg")
    assert ">Pro drug<" in (folder / "p.svg").read_text()


def test_readable_names_give_way_to_the_ids_in_sbml(folder):
    run("convert m.xml --readable-names -o m.lump")
    assert "cleavage: Drug -> Metabolite" in " ".join((folder / "m.lump").read_text().split())
    run("convert m.lump -o back.xml")
    assert ids_in("back.xml") >= {DRUG, PRODRUG, METABOLITE, RATE, STEP}
    run("reduce m.lump --observe Drug -o small.xml")
    assert ids_in("small.xml") >= {DRUG, RATE, STEP}


@pytest.mark.parametrize("option", ["", "--eliminate-conserved"])
@pytest.mark.parametrize("source", ["m.xml", "m.lump"])
def test_every_export_is_verified_against_either_original(folder, source, option):
    run("convert m.xml --readable-names -o m.lump")
    for target in ("r.lump", "r.xml"):
        run(f"reduce {source} --observe Metabolite {option} -o {target}")
    run("convert r.lump -o converted.xml")
    run("convert r.xml --readable-names -o converted.lump")
    for original in ("m.xml", "m.lump"):
        for reduced in ("r.lump", "r.xml", "converted.xml", "converted.lump"):
            assert run(f"verify {original} {reduced}").startswith("Proved")


def test_a_wrong_id_is_refuted(folder):
    run("convert m.xml --readable-names -o m.lump")
    run("reduce m.lump --observe Metabolite -o r.lump")
    path = folder / "r.lump"
    path.write_text(path.read_text().replace(PRODRUG, DRUG))
    assert run("verify m.xml r.lump", status=1).startswith("Refuted")


def test_no_macro_variable_takes_an_id_of_the_source():
    model = lumpwise.parse("A -> C @ 1\nB -> C @ 1\nalias C id y1, A id y2")
    assert {species.name for species in lumpwise.reduce(model, "C").model.species}.isdisjoint({"y1", "y2"})


def test_protect_takes_a_display_name():
    options = "--observe Metabolite --tolerance 5% --until 1 --json --protect"
    by_name, by_id = (json.loads(run(f"reduce m.xml {options} {key}")) for key in ("Drug", DRUG))
    assert by_name["variables"] == by_id["variables"]
