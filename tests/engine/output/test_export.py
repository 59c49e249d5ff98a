import csv
import json
import re
import runpy
from dataclasses import replace

import pytest

import lumpwise
from lumpwise.output.export import TARGETS, render, target_for
from lumpwise.output.report import as_json
from lumpwise.simulation import simulate
from lumpwise_dsl.diagnostics import ModelError
from tests.corpus import EXAMPLES

TWO_COMPARTMENTS = """
    compartment cell = 2, nucleus = 1
    parameter k = 1
    species A = 1 in cell, B = 1 in nucleus
    A -> P @ k
    B -> P @ k
    P -> rate P*nucleus
    observe P
"""
SIGNED = """
    parameter K
    `=cmd()`' = a - 2*b - c/K - `d;-1,"`/3
    a' = 1
    b' = 1
    c' = 1
    `d;-1,"`' = 1
    observe `=cmd()`, a - 2*b - c/K - `d;-1,"`/3
"""


@pytest.fixture(scope="module")
def reduction():
    model = lumpwise.load(EXAMPLES / "competing_substrates.lump")
    return lumpwise.reduce(replace(model, caveats=("events were ignored",)))


@pytest.mark.parametrize(
    ("path", "key"),
    [
        ("a.lump", "lump"),
        ("A.XML", "sbml"),
        ("a.sbml", "sbml"),
        ("a.xml.gz", "sbml"),
        ("a.b.m", "matlab"),
        ("a.csv", "csv"),
    ],
)
def test_the_suffix_picks_the_target(path, key):
    assert target_for(path).key == key


@pytest.mark.parametrize("path", ["a.txt", "a", "a.net", "a.gz"])
def test_other_suffixes_get_the_list(path):
    with pytest.raises(ValueError, match=r"\.lump, \.xml, \.ant, \.ode, \.tex, \.py, \.m, \.csv, \.json"):
        target_for(path)


@pytest.mark.parametrize("key", [target.key for target in TARGETS])
def test_every_export_has_its_source_status_and_caveats(reduction, key):
    text = render(reduction, key, "enzyme.lump")
    assert "enzyme.lump" in text[:800]
    assert "proved" in text
    assert "events were ignored" in text
    if key not in ("csv", "json", "latex"):
        assert re.search(r"Observables:.*x1.*y2 = x2/K2 \+ x3/K3.*Status: Reduces 6", text, re.DOTALL)


def test_latex_typesets_the_macro_variables(reduction):
    assert r"y_{2} &= \frac{x_{2}}{K_{2}} + \frac{x_{3}}{K_{3}}" in render(reduction, "latex")


def test_a_probable_result_is_not_exported_as_proved(reduction):
    verification = replace(reduction.verification, status="probable", minimal=False, error_bound=1e-9)
    probable = replace(reduction, verification=verification)
    assert "probable (not proved" in render(probable, "csv")
    assert json.loads(render(probable, "json"))["status"] == "probable"


def test_the_matrix(reduction):
    matrix = [["1", *"00000"], ["0", "1/K2", "1/K3", *"000"], [*"000", "1/K4", "1/K5", "1/K6"]]
    species = [f"x{index}" for index in range(1, 7)]
    data = json.loads(render(reduction, "json"))
    assert (data["species"], data["variables"], data["matrix"]) == (species, ["x1", "y2", "y3"], matrix)
    rows = list(
        csv.reader(line for line in render(reduction, "csv").splitlines() if not line.startswith("#"))
    )
    assert rows == [
        ["variable", *species],
        *([v, *row] for v, row in zip(data["variables"], matrix, strict=True)),
    ]


@pytest.fixture(scope="module")
def eliminated():
    model = lumpwise.parse("A <-> B1 @ 1, 2\nA <-> B2 @ 1, 2\nobserve A")
    return lumpwise.reduce(model, eliminate_conserved=True)


@pytest.mark.parametrize("key", [target.key for target in TARGETS if target.key not in ("json", "latex")])
def test_an_eliminated_macro_variable_and_its_total_are_defined(eliminated, key):
    assert re.search(r"y2 = B1 \+ B2.*y2_total = A \+ y2", render(eliminated, key), re.DOTALL)


def test_an_eliminated_macro_variable_and_its_total_are_typeset(eliminated):
    for text in (render(eliminated, "latex"), eliminated._repr_latex_()):
        assert r"y_{2} &= B_{1} + B_{2}" in text
        assert r"\text{y2\_total} &= A + y_{2}" in text


def test_an_eliminated_macro_variable_keeps_its_row(eliminated):
    assert render(eliminated, "csv").endswith("variable,A,B1,B2\nA,1,0,0\ny2,0,1,1\n")
    data = json.loads(render(eliminated, "json"))
    assert (data["variables"], data["matrix"]) == (["A", "y2"], [[*"100"], [*"011"]])
    total = {"name": "y2_total", "form": {"A": "1", "y2": "1"}, "eliminates": "y2"}
    assert (
        data["totals"]
        == as_json(eliminated)["totals"]
        == [total | {"eliminated_form": {"B1": "1", "B2": "1"}}]
    )


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_no_cell_is_a_formula(delimiter):
    text = render(lumpwise.reduce(lumpwise.parse(SIGNED)), "csv", "a,=1+1;=2\t=3\n=4")
    cells = [cell.strip() for row in csv.reader(text.splitlines(), delimiter=delimiter) for cell in row]
    assert [
        cell for cell in cells if cell.startswith(tuple("=+-@")) and not re.fullmatch(r"-[\d.]+", cell)
    ] == []
    assert text.endswith(",0,1,-2,(-1/K),(-1/3)\n")


def test_the_compartment_sizes_that_a_reduction_relies_on_cannot_be_changed(tmp_path):
    model = lumpwise.parse(TWO_COMPARTMENTS)
    reduction = lumpwise.reduce(model)
    assert "declared sizes" in str(reduction)
    assert "declared compartment sizes only" in render(reduction, "sbml")
    assert "result.nucleus" not in render(reduction, "matlab")
    lumpwise.save(reduction, tmp_path / "reduced.py")
    script = runpy.run_path(str(tmp_path / "reduced.py"))
    assert list(script["PARAMETERS"]) == ["k"]
    assert script["simulate"](1)[1]["P"] == pytest.approx(simulate(model, 1)["P"], abs=1e-7)


def test_a_model_has_no_matrix(reduction, tmp_path):
    with pytest.raises(ModelError, match="only a reduction has a lumping matrix"):
        lumpwise.save(reduction.original, tmp_path / "a.csv")
    assert list(tmp_path.iterdir()) == []
