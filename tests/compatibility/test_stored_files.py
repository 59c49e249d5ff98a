"""A file stored with a release opens, whole, in every later one."""

import csv
import json
import math
import re
from functools import cache
from pathlib import Path

import pytest

import lumpwise
from lumpwise.simulation import simulate

FILES = Path(__file__).parent / "files"
EXPECTED = {
    listing.parent / name: expected
    for listing in sorted(FILES.glob("*/expected.json"))
    for name, expected in json.loads(listing.read_text("utf-8")).items()
}
ENCODINGS = {"utf16.lump": "utf-16", "windows1252.lump": "cp1252"}
load = cache(lumpwise.load)


def each_file(wanted):
    paths = [path for path, expected in EXPECTED.items() if wanted(path, expected)]
    return pytest.mark.parametrize("path", paths, ids=lambda path: f"{path.parent.name}/{path.name}")


def near(values):
    return pytest.approx(values, rel=1e-6, abs=1e-8)


def assert_stored_values(model, path):
    expected = EXPECTED[path]["at_time_1"]
    trajectory = simulate(model, 1, 1)
    assert {name: trajectory[name][-1] for name in expected} == near(expected)


def comments(text):
    return {comment.strip() for comment in re.findall(r"#([^\r\n]*)", text)}


def test_every_stored_file_is_listed():
    unlisted = {path.name for path in FILES.glob("*/*") if path not in EXPECTED}
    # dosed.xml has an event, so the release read it only when told to ignore that.
    assert unlisted == {"expected.json", "dosed.xml"}


@each_file(lambda path, expected: True)
def test_it_has_no_error_and_all_its_species(path, cli):
    run = cli("check", path)
    assert (run.code, "error" in run.codes.values()) == (0, False)
    species = EXPECTED[path]["species"]
    quoted = ["`" + name.replace("`", "``").replace("\n", r"\u{a}") + "`" for name in species]
    assert sorted(lumpwise.reduce(load(path), quoted, parameters="symbolic").species) == sorted(species)


@each_file(lambda path, expected: "at_time_1" in expected)
def test_it_simulates_to_the_stored_values(path):
    assert_stored_values(load(path), path)


@each_file(lambda path, expected: "dimension" in expected)
def test_it_keeps_its_observables_and_its_mode(path, cli):
    expected, result = EXPECTED[path], cli("reduce --json", path).json
    assert result["parameter_mode"] == expected["parameter_mode"]
    assert (result["dimension"], result["verification"]["status"]) == (expected["dimension"], "proved")


@each_file(lambda path, expected: "observed_at_time_1" in expected)
def test_its_observables_have_the_stored_values_which_are_those_of_its_original(path, cli):
    run = cli("simulate --compare --until 1 --steps 1", path)
    assert run.code == 0, run.err
    # Columns go by their order, since the heading of an observable with no name may be respelt.
    headings, *_, last = csv.reader(run.out.splitlines())
    observed = [float(cell) for heading, cell in zip(headings, last, strict=True) if "(original)" in heading]
    assert observed == near(EXPECTED[path]["observed_at_time_1"])
    original = EXPECTED[path.with_name(path.name.split(".")[0] + ".lump")]
    if named := re.findall(r"--observe (\w+)", EXPECTED[path].get("written_by", "")):
        assert observed == near([original["at_time_1"][name] for name in named])
    else:
        assert observed == near(original["observed_at_time_1"])


@each_file(lambda path, expected: path.suffix == ".lump")
def test_convert_keeps_its_comments_and_its_meaning(path, cli, tmp_path):
    copy = tmp_path / "copy.lump"
    assert cli("convert", path, "-o", copy).code == 0
    before = comments(path.read_text(ENCODINGS.get(path.name, "utf-8")))
    assert before <= comments(copy.read_text("utf-8"))
    if "at_time_1" in EXPECTED[path]:
        assert_stored_values(lumpwise.load(copy), path)


@each_file(lambda path, expected: path.suffix == ".lump" and "at_time_1" in expected)
def test_fmt_keeps_its_comments_and_its_meaning(path, cli, tmp_path):
    copy, encoding = tmp_path / "copy.lump", ENCODINGS.get(path.name, "utf-8")
    copy.write_bytes(path.read_bytes())
    assert cli("fmt", copy).code == 0
    assert comments(copy.read_text(encoding)) == comments(path.read_text(encoding))
    assert_stored_values(lumpwise.load(copy), path)


@pytest.mark.parametrize("suffix", ["lump", "xml"])
def test_a_stored_caveat_is_still_repeated(suffix, cli, tmp_path):
    path = FILES / "29b88cc" / f"dosed.ignored_events.reduced.{suffix}"
    caveat = re.search("# Caveat: (.*)", path.with_suffix(".lump").read_text("utf-8"))[1]
    assert caveat in cli("reduce --json", path, "-o", tmp_path / "again.lump").json["warnings"]
    assert f"# Caveat: {caveat}" in (tmp_path / "again.lump").read_text("utf-8")


def test_stored_events_can_still_be_ignored():
    model = lumpwise.load(FILES / "29b88cc" / "dosed.xml", ignore_events=True)
    assert simulate(model, 1, 1)["P"][-1] == near(3 * (1 - math.exp(-0.5)))


def test_words_stay_labels(cli, tmp_path):
    path = FILES / "29b88cc" / "words_as_parameters.lump"
    assert cli("convert", path, "-o", tmp_path / "copy.lump").code == 0
    before, after = (re.findall(r"^`?(\w+)`?:", p.read_text(), re.M) for p in (path, tmp_path / "copy.lump"))
    assert (len(after), after) == (11, before)
