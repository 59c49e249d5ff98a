"""Scripts written against the `lumpwise` command: its flags, exit codes and JSON."""

import csv
import json
import math
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("folder")


def columns(text):
    return {
        column[0]: [float(cell) for cell in column[1:]]
        for column in zip(*csv.reader(text.splitlines()), strict=True)
    }


def test_the_installed_command():
    program = shutil.which("lumpwise", path=sysconfig.get_path("scripts"))
    run = subprocess.run([program, "reduce", "decay.lump", "--json"], capture_output=True, check=True)
    assert json.loads(run.stdout)["dimension"] == 2


def test_reduce_prints_to_stdout(cli):
    run = cli("reduce decay.lump")
    assert (run.code, "both'" in run.out) == (0, True)
    assert cli("reduce decay.lump").out == run.out


def test_the_json_of_reduce(cli, same):
    result = cli("reduce substrates.lump --json").json
    expected = {
        "file": "substrates.lump",
        "species": 4,
        "dimension": 3,
        "method": "closure",
        "parameter_mode": "symbolic",
        "kind": "merged",
        "merged": ["x2", "x3"],
        "dropped": [],
        "parameters": ["a1", "a2", "a4", "K1", "K2", "K3", "K4"],
        "totals": [],
        "warnings": [],
    }
    assert result.items() >= expected.items()
    load = "(1 + x1/K1 + y2 + x4/K4)"
    assert same(result["definitions"], {"load": load})
    assert [each["name"] for each in result["variables"]] == ["x1", "y2", "x4"]
    assert same(result["variables"][1]["form"], {"x2": "1/K2", "x3": "1/K3"})
    assert same(result["variables"][1]["derivative"], f"-a2*y2/{load}")
    proof = {"status": "proved", "minimal": True, "lower_bound": 3, "opaque": [], "error_bound": 0}
    assert result["verification"].items() >= proof.items()
    assert all(result["seconds"][stage] >= 0 for stage in ("read", "reduce", "prove"))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("decay.lump", {"kind": "merged and dropped", "dropped": ["W"]}),
        ("decay.lump --observe A", {"kind": "dropped", "dimension": 1}),
        ("decay.lump --observe A --observe B --observe W", {"kind": "none", "dimension": 4}),
        ("substrates.lump --parameters symbolic", {"parameter_mode": "symbolic", "dimension": 3}),
        ("substrates.lump --parameters values", {"parameter_mode": "values", "dimension": 2}),
        ("substrates.lump --parameters states", {"parameter_mode": "states", "species": 11}),
        ("binding.lump --method auto", {"method": "coefficients", "dimension": 3}),
        ("binding.lump --method closure", {"method": "closure", "dimension": 3}),
        ("binding.lump --method coefficients", {"method": "coefficients", "dimension": 3}),
        ("binding.lump --method sampling --seed 5 --budget inf", {"method": "sampling", "dimension": 3}),
    ],
)
def test_the_options_of_reduce(cli, arguments, expected):
    assert cli(f"reduce --json {arguments}").json.items() >= expected.items()


def test_a_named_observable(cli, same):
    (variable,) = cli("reduce decay.lump --json --observe", "mix = A + 2*B").json["variables"]
    assert variable["name"] == "mix"
    assert same(variable["form"], {"A": 1, "B": 2})


def test_budget_and_epsilon(cli):
    proof = cli("reduce functions.lump --json --budget 0 --epsilon 1e-40").json["verification"]
    assert (proof["status"], proof["minimal"], proof["opaque"]) == ("probable", False, ["exp"])
    assert 0 < proof["error_bound"] <= 1e-40


def test_eliminate_conserved(cli, same):
    result = cli("reduce binding.lump --json --eliminate-conserved").json
    assert (result["kind"], result["dimension"]) == ("merged and eliminated", 1)
    assert [(each["name"], each["eliminates"]) for each in result["totals"]] == [
        ("L_total", "L"),
        ("y2_total", "y2"),
    ]
    assert same(result["totals"][1]["form"], {"y2": 1, "y3": 1})
    assert same(result["totals"][1]["eliminated_form"], {"R00": 2, "R10": 1, "R01": 1})
    assert same(result["definitions"], {"L": "L_total - y3", "y2": "y2_total - y3"})


def test_several_files_give_a_line_each_and_the_worst_exit_code():
    Path("bad.lump").write_text("A -> B")
    files = ["decay.lump", "bad.lump", "absent.lump", "binding.lump"]
    run = subprocess.run([sys.executable, "-m", "lumpwise", "reduce", "--json", *files], capture_output=True)
    lines = [json.loads(line) for line in run.stdout.splitlines()]
    assert (run.returncode, [line["file"] for line in lines]) == (2, files)
    assert [line.get("dimension") for line in lines] == [2, None, None, 3]
    assert "missing-rate" in lines[1]["error"]
    assert "absent.lump" in lines[2]["error"]


@pytest.mark.parametrize(
    "command", ["check", "reduce", "suggest", "convert -o out.lump", "simulate --until 1"]
)
def test_every_command_takes_the_reading_options_and_has_the_exit_codes(cli, command):
    Path("bad.lump").write_text("A -> B")
    observe = "--observe P" if command == "reduce" else ""
    run = cli(f"{command} dosed.xml --ignore-events {observe}")
    assert (run.code, run.codes["events-ignored"]) == (0, "warning")
    assert cli(f"{command} dialect.ode --erode-dialect erode").code == 0
    assert cli(f"{command} dialect.ode --erode-dialect clue").code == 0
    run = cli(f"{command} bad.lump")
    assert (run.code, run.codes["missing-rate"]) == (1, "error")
    assert cli(f"{command} absent.lump").code == 2
    assert cli(f"{command} decay.lump --unheard-of").code == 2


@pytest.mark.parametrize(("dialect", "derivative"), [("erode", "-k*A"), ("clue", "-k*A^2")])
def test_erode_dialect(cli, same, dialect, derivative):
    result = cli(f"reduce dialect.ode --json --erode-dialect {dialect}").json
    assert same(result["variables"][0]["derivative"], derivative)


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("check decay.lump binding.lump", 0),
        ("check decay.lump absent.lump", 2),
        ("reduce decay.lump --method unheard", 2),
        ("reduce decay.lump -o absent/out.lump", 2),
        ("convert decay.lump -o out.unheard", 2),
        ("convert functions.lump -o out.ode", 1),
    ],
)
def test_exit_codes(cli, arguments, code):
    assert cli(arguments).code == code
    assert not list(Path().glob("out.*"))


def test_ignored_events_are_among_the_warnings(cli):
    for command in ("reduce", "suggest"):
        warnings = cli(f"{command} dosed.xml --ignore-events --observe P --json").json["warnings"]
        assert any("dose" in warning for warning in warnings)


def test_the_json_of_suggest(cli, same):
    found = cli("suggest binding.lump --json --budget 60").json
    assert found.items() >= {"complete": True, "species": 5, "dimension": 3, "warnings": []}.items()
    assert found["dimensions"] == {"L": 3, "R00": 4, "R11": 4, "R10": 5, "R01": 5}
    assert all(isinstance(each["summary"], str) and each["summary"] for each in found["suggestions"])
    by_kind = {(each["kind"], each["dimension"]): each for each in found["suggestions"]}
    assert by_kind["conserved", 1]["observe"] == ["L"]
    assert same(by_kind["conserved", 3]["forms"], ["L + R10 + R01 + 2*R11", "R00 + R10 + R01 + R11"])
    assert by_kind["observe", 4]["observe"] == ["R00", "R11"]
    assert same(by_kind["partition", 4]["observe"], ["L", "R00", "R10 + R01", "R11"])
    backward = {"observe": [], "conditions": ["R01 = R10"], "holds": True}
    assert by_kind["backward", 4].items() >= backward.items()


def test_the_options_of_suggest(cli):
    assert cli("suggest substrates.lump --json --parameters symbolic").json["dimension"] == 3
    assert cli("suggest substrates.lump --json --parameters values").json["dimension"] == 2
    assert cli("suggest substrates.lump --json --observe x2").json["dimension"] == 4
    assert cli("suggest substrates.lump --json --budget 0").json["complete"] is False


def test_suggest_applies_by_number(cli):
    Path("pair.lump").write_text("parameter a = 2, b = 3\nA -> C @ a\nB -> C @ b\nobserve C")
    found = cli("suggest pair.lump --json").json["suggestions"]
    number, tie = next((n, each) for n, each in enumerate(found, 1) if each["kind"] == "condition")
    assert (tie["conditions"], tie["holds"], tie["dimension"]) == (["b = a"], False, 2)
    assert cli(f"suggest pair.lump --apply {number} -o tied.lump").code == 0
    assert cli("reduce tied.lump --json").json["merged"] == ["A", "B"]


def test_why_names_the_reactions(cli):
    Path("chain.lump").write_text("upstream: A -> B @ 1\ndownstream: B -> C @ 2\nobserve C")
    for why in ("--why A", "--why A --why B"):
        run = cli(f"suggest chain.lump {why}")
        assert (run.code, "upstream" in run.out, "downstream" in run.out) == (0, True, True)


def test_simulate(cli):
    table = columns(cli("simulate decay.lump --until 2").out)
    assert list(table) == ["time", "A", "B", "P", "W", "both"]
    assert (len(table["time"]), table["both"][-1]) == (201, pytest.approx(3 / math.e))
    assert cli("simulate decay.lump --until 2 --steps 1 --observe B --observe sum=A+B -o out.csv").code == 0
    assert columns(Path("out.csv").read_text()) == {
        "time": [0, 2],
        "B": pytest.approx([2, 2 / math.e]),
        "sum": pytest.approx([3, 3 / math.e]),
    }


@pytest.mark.parametrize("mode", ["symbolic", "values", "states"])
def test_simulate_compares(cli, mode):
    run = cli(f"simulate decay.lump --until 2 --steps 1 --compare --parameters {mode}")
    curve = pytest.approx([0, 3 * (math.exp(-1) - math.exp(-2))])
    assert columns(run.out) == {"time": [0, 2], "P (original)": curve, "P (reduced)": curve}
    assert run.err


@pytest.mark.parametrize(("name", "mark"), [("plot.png", b"\x89PNG"), ("plot.svg", b"<svg")])
def test_simulate_plots(cli, name, mark):
    assert cli(f"simulate decay.lump --until 2 -o {name}").code == 0
    assert mark in Path(name).read_bytes()[:500]


def test_fmt(cli):
    untidy, broken = Path("untidy.lump"), Path("broken.lump")
    untidy.write_text("A→B@1.50 # stays\n", "utf-8")
    broken.write_text("A  -> (B\n")
    assert (cli("fmt --check untidy.lump").code, untidy.read_text("utf-8")) == (1, "A→B@1.50 # stays\n")
    assert (cli("fmt untidy.lump decay.lump").code, untidy.read_text()) == (0, "A -> B @ 1.50  # stays\n")
    assert cli("fmt --check untidy.lump decay.lump").code == 0
    assert (cli("fmt broken.lump").code, broken.read_text()) == (1, "A  -> (B\n")
