"""An approximation never passes for a proof."""

import json
import re

import pytest

import lumpwise
from lumpwise.output.export import TARGETS, render
from lumpwise.output.report import full_report
from lumpwise.output.verdict import percent
from lumpwise_dsl.files import read_text
from tests.corpus import EXAMPLES
from tests.engine.approximation.judge import ENZYME
from tests.engine.cli.test_commands import run

FILE = EXAMPLES / "michaelis_menten.lump"


@pytest.fixture(scope="module")
def result():
    return lumpwise.reduce(lumpwise.parse(ENZYME), until=47, vary=0.13)


@pytest.mark.parametrize("key", [target.key for target in TARGETS])
def test_every_export_has_the_span_the_variation_and_the_error(result, key):
    text = render(result, key)
    assert not re.search(r"\bproved\b", text)
    assert "ES is at quasi-steady state" in text.replace("{}", "")
    if key == "json":
        data = json.loads(text)
        assert data["status"] == "approximate"
        figures = [data["approximation"][field] for field in ("until", "vary", "error")]
        assert figures == [47, 0.13, result.approximation.error]
    else:
        error = percent(result.approximation.error)
        words = re.sub(r"\s*\|", ",", text.replace("\\%", "%"))
        assert f"measured error {error} up to time 47, with values varied by 13%" in words


def test_the_report_and_the_notebook_say_so(result):
    views = [getattr(result, name)() for name in dir(result) if re.fullmatch(r"_repr_[a-z]+_", name)]
    for text in (full_report(result), repr(result), *views):
        assert "up to time 47" in text
        assert not re.search(r"\bproved\b", text)


def test_json():
    data = json.loads(run("reduce", FILE, "--tolerance", "2%", "--until", 40, "--json").stdout)
    found = data["approximation"]
    assert (data["dimension"], data["verification"]["status"]) == (1, "approximate")
    assert (data["verification"]["minimal"], data["verification"]["error_bound"]) == (False, None)
    asked = {"tolerance": 0.02, "until": 40, "vary": 0.1, "scenarios": 60, "exact_dimension": 2}
    assert asked.items() <= found.items()
    assert 0 < found["error"] < 0.02
    assert [(s["kind"], s["species"], s["dimension"]) for s in found["steps"]] == [
        ("quasi-steady", ["ES"], 1)
    ]


def test_without_a_tolerance_nothing_is_approximated():
    plain = lumpwise.reduce(lumpwise.parse(ENZYME.replace("option tolerance = 5%", "")))
    assert (plain.verification.status, plain.approximation) == ("proved", None)
    assert lumpwise.reduce(lumpwise.parse(ENZYME), tolerance=0).variables == plain.variables


def test_suggestions_ignore_the_tolerance():
    assert "pproximat" not in run("suggest", FILE).stdout


@pytest.mark.parametrize("key", ["lump", "sbml", "antimony"])
def test_verify_measures_again(result, key):
    judgement = lumpwise.verify(result.original, read_text(render(result, key), key).require_model())
    assert judgement.status == "approximate"
    assert "measured again" in judgement.message
    assert percent(result.approximation.error) in judgement.message


def test_verify_refutes_a_file_that_strays(result):
    text = render(result, "lump").replace("mm(S, kcat*", "mm(S, 1.5*kcat*")
    assert lumpwise.verify(result.original, lumpwise.parse(text)).status == "refuted"


def test_a_file_without_its_caveats_is_not_proved(result):
    text = re.sub(r"# Status:.*?seed \d+\n", "", render(result, "lump"), flags=re.DOTALL)
    assert lumpwise.verify(result.original, lumpwise.parse(text)).status == "refuted"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--tolerance", "5"], "did you mean 5%?"), (["--until", "5"], "need a tolerance")],
)
def test_wrong_calls(arguments, message):
    done = run("reduce", EXAMPLES / "epidemic.lump", *arguments)
    assert done.exit_code == 2
    assert message in done.stderr
