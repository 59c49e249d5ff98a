"""Programs that read what Lumpwise writes, or write what it reads."""

import csv
import gzip
import json
import math
import runpy
import sys
from pathlib import Path

import pytest

import lumpwise
from lumpwise.simulation import simulate

pytestmark = pytest.mark.usefixtures("folder")
P_AT_2 = 3 * (math.exp(-1) - math.exp(-2))


@pytest.mark.parametrize("suffix", ["lump", "xml", "sbml", "ant", "antimony", "ode", "_ode", "xml.gz"])
def test_each_suffix_is_written_and_read(cli, suffix):
    assert cli(f"reduce decay.lump -o out.{suffix}").code == 0
    assert simulate(lumpwise.load(f"out.{suffix}"), 2)["P"][-1] == pytest.approx(P_AT_2)


def test_the_content_tells_the_format():
    Path("model.txt").write_bytes(gzip.compress(Path("imported.xml").read_bytes()))
    assert lumpwise.reduce(lumpwise.load("model.txt"), "P").merged == ("A", "B")


def test_a_bionetgen_network():
    Path("model.net").write_text(
        "begin parameters\n1 k 0.5\nend parameters\n"
        "begin species\n1 S(a~P,c~R) 2\n2 S(a~U,c~R) 0\n3 $E() 2\nend species\n"
        "begin reactions\n1 1,3 2,3 k\nend reactions\nbegin groups\n1 Free 2\nend groups\n"
    )
    trajectory = simulate(lumpwise.load("model.net"), 1)
    assert (trajectory["S_aP_cR"][-1], trajectory["Free"][-1]) == pytest.approx((2 / math.e, 2 - 2 / math.e))


def test_the_python_script(cli, capsys, monkeypatch):
    assert cli("reduce decay.lump -o reduced.py").code == 0
    script = runpy.run_path("reduced.py")
    parameters = script["PARAMETERS"]
    assert (list(script["SPECIES"]), list(script["OBSERVABLES"])) == (["both", "P"], ["P"])
    assert parameters == {"k": 0.5, "d": 1}
    times, values = script["simulate"](2)
    assert (len(times), values["P"][-1]) == (201, pytest.approx(P_AT_2))
    times, values = script["simulate"](until=1, steps=2, parameters={"k": 1})
    assert (list(times), values["both"][-1]) == ([0, 0.5, 1], pytest.approx(3 / math.e))
    assert list(script["initial_state"](parameters)) == [3, 0]
    assert list(script["derivatives"](0, [4, 1], parameters)) == [-2, 1]
    assert list(script["observables"](0, [4, 1], parameters)) == [1]
    assert list(script["switches"](parameters)) == []

    monkeypatch.setattr(sys, "argv", ["reduced.py", "2", "4"])
    runpy.run_path("reduced.py", run_name="__main__")
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    assert (len(rows), float(rows[-1]["time"]), float(rows[-1]["P"])) == (5, 2, pytest.approx(P_AT_2))


def test_the_python_script_with_a_pulse_a_reserved_name_and_no_value():
    lumpwise.save(lumpwise.parse("parameter lambda\nx' = lambda*(time < 3)"), "pulse.py")
    script = runpy.run_path("pulse.py")
    assert script["PARAMETERS"] == {"lambda_": None}
    assert list(script["switches"]({"lambda_": 2})) == [3]
    assert script["simulate"](5, parameters={"lambda_": 2})[1]["x"][-1] == pytest.approx(6)


def test_matlab_and_latex(cli):
    assert (cli("reduce decay.lump -o reduced.m").code, cli("reduce decay.lump -o reduced.tex").code) == (
        0,
        0,
    )
    assert "function [times, states, observed] = " in Path("reduced.m").read_text("utf-8")
    assert r"\begin{align*}" in Path("reduced.tex").read_text("utf-8")


def test_the_matrix_as_csv(cli, same):
    assert cli("reduce substrates.lump -o matrix.csv").code == 0
    lines = Path("matrix.csv").read_text("utf-8").splitlines()
    headings, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    assert headings == ["variable", "x1", "x2", "x3", "x4"]
    assert same(rows, [["x1", 1, 0, 0, 0], ["y2", 0, "1/K2", "1/K3", 0], ["x4", 0, 0, 0, 1]])


def test_the_matrix_as_json(cli):
    totals = cli("reduce binding.lump --eliminate-conserved --json -o matrix.json").json["totals"]
    result = json.loads(Path("matrix.json").read_text("utf-8"))
    expected = {
        "source": "binding.lump",
        "observables": ["L"],
        "variables": ["y3", "L", "y2"],
        "species": ["L", "R00", "R10", "R01", "R11"],
        "matrix": [list("00112"), list("10000"), list("02110")],
        "totals": totals,
        "status": "proved",
        "minimal": False,
        "parameter_mode": "symbolic",
        "warnings": [],
    }
    assert result.items() >= expected.items()
