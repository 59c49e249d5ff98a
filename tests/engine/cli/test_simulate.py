import csv
import io
import math
import re
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from lumpwise.cli import lumpwise

MODEL = "species A = 1, B = 2\nA -> P @ 1\nB -> P @ 1\nlet left = A + B\nobserve P\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, text=MODEL):
        (tmp_path / "model.lump").write_text(text, encoding="utf-8")
        return CliRunner().invoke(lumpwise, ["simulate", "model.lump", *arguments], catch_exceptions=False)

    return run


def rows(text):
    return list(csv.reader(io.StringIO(text)))


def test_prints_species_and_definitions(run):
    header, first, _, last = rows(run("--until", "2", "--steps", "2").stdout)
    assert (header, first) == (["time", "A", "B", "P", "left"], ["0", "1", "2", "0", "3"])
    decay = math.exp(-2)
    assert list(map(float, last)) == pytest.approx([2, decay, 2 * decay, 3 - 3 * decay, 3 * decay])


def test_observe_picks_the_columns(run, tmp_path):
    result = run("--until", "1", "--observe", "B", "--observe", "all = A + B + P", "-o", "out.csv")
    table = rows((tmp_path / "out.csv").read_text())
    assert (result.stdout, table[0], len(table)) == ("", ["time", "B", "all"], 202)
    assert float(table[-1][2]) == pytest.approx(3)


def test_compare_gives_both_models_and_their_difference(run):
    result = run("--until", "1", "--steps", "1", "--compare")
    header, _, last = rows(result.stdout)
    assert header == ["time", "P (original)", "P (reduced)"]
    assert list(map(float, last[1:])) == pytest.approx([3 - 3 / math.e] * 2)
    assert result.stderr.startswith("Reduces 3 → 2 species, proved exact and minimal\nLargest difference: ")


@pytest.mark.parametrize("separator", [",", ";"])
def test_no_cell_is_a_spreadsheet_formula(run, separator):
    names = ["=1+1", "@SUM(A1)", "+x", "-x", "a;=2", " =3", 'b",=4', "time"]
    text = "".join(f"`{name}`' = 1\n" for name in names) + "x' = 1\nlet low = log(x)\nobserve -x\n"
    output = run("--until", "1", "--steps", "1", text=text).stdout
    assert len(set(rows(output)[0])) == len(names) + 4
    for cell in (cell for row in csv.reader(io.StringIO(output), delimiter=separator) for cell in row):
        assert not re.match(r"\s*[-+=@]", cell) or re.fullmatch(r"-[\d.]+(e-?\d+)?", cell), cell


def test_a_plot_shows_names_as_text_and_is_the_same_each_time(run, tmp_path):
    label = r"<b>$\frac{$&_"
    pictures = []
    for _ in range(2):
        run("--until", "1", "--compare", "--observe", f"`{label}` = P", "-o", "plot.svg")
        pictures.append((tmp_path / "plot.svg").read_bytes())
    assert {label, "original", "reduced"} <= set(ElementTree.fromstring(pictures[0]).itertext())
    assert pictures[0] == pictures[1]


def test_a_plot_of_many_species_says_what_it_leaves_out(run, tmp_path):
    result = run("--until", "1", "-o", "plot.PNG", text="".join(f"x{i}' = {i}\n" for i in range(12)))
    assert "first 10 of 12" in result.stderr
    assert (tmp_path / "plot.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("parameter k\nspecies x = 1\nx' = -k*x", "needs a value for k"),
        ("species x = 1\nx' = x^2", "stopped at time 1: x grows without bound"),
    ],
)
def test_an_error_points_into_the_file_and_writes_nothing(run, tmp_path, text, message):
    result = run("--until", "2", "-o", "out.csv", text=text)
    assert result.exit_code == 1
    assert message in result.stderr and "model.lump:1" in result.stderr
    assert not (tmp_path / "out.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--until 0", "positive"),
        ("--until nan", "positive"),
        ("--until 1 --steps 0", "--steps"),
        ("--until 1 -o out.pdf", ".csv, .png and .svg"),
        ("--until 1 -o absent/out.csv", "cannot write"),
        ("--until 1 --observe Q", "Q"),
        ("--until 1 --parameters values", "--compare"),
    ],
)
def test_a_wrong_call(run, arguments, message):
    result = run(*arguments.split())
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_caveat_is_repeated(run):
    result = run("--until", "1", text="# Caveat: Events were ignored.\n" + MODEL)
    assert result.stderr == "Warning: Events were ignored.\n"


@pytest.mark.parametrize("flags", [[], ["--compare"], ["--observe", "P"]])
def test_the_end_is_the_flag_or_the_option_or_where_it_settles(run, flags):
    def end_of(result):
        return float(rows(result.stdout)[-1][0])

    with_option = MODEL + "option until = 77\n"
    assert end_of(run(*flags, "--until", "3", text=with_option)) == 3
    assert end_of(run(*flags, text=with_option)) == 77
    chosen = run(*flags)
    assert end_of(chosen) == 5
    assert "Simulated until 5." in chosen.stderr
