"""The results of Jiménez-Pastor, Jacob and Pogudin."""

import json

import pytest
import sympy

import lumpwise
from lumpwise.lumping.reduction import definition_lines
from lumpwise.output.report import as_json, equation_lines
from tests.corpus import CORPUS, EXAMPLES, needs_corpus
from tests.engine.models import competing_substrates
from tests.engine.oracle import assert_exact, same_space

CASES = json.loads((CORPUS / "paper/expected.json").read_text()) if CORPUS else [{"file": "absent"}]
METHODS = ["auto", "closure", "coefficients", "sampling"]


@needs_corpus
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_dimensions(case):
    path = CORPUS / "paper" / case["file"]
    default = lumpwise.load(path)
    runs = [(default, mode, dimension) for mode, dimension in case["dimension"].items()]
    runs.append((lumpwise.load(path, erode_dialect="clue"), "states", case["published_dimension"]))
    for model, mode, dimension in runs:
        reduction = lumpwise.reduce(model, case["observe"], parameters=mode)
        assert (mode, reduction.dimension) == (mode, dimension)
        assert (reduction.verification.status, reduction.verification.minimal) == ("proved", True)


@needs_corpus
@pytest.mark.parametrize("number", ["023", "113", "313", "526"])
def test_methods_agree_on_real_models(number):
    case = next(case for case in CASES if case["file"].endswith(f"{number}.ode"))
    model = lumpwise.load(CORPUS / "paper" / case["file"], erode_dialect="clue")
    first, *others = (lumpwise.reduce(model, case["observe"], parameters="states", method=m) for m in METHODS)
    assert all(same_space(first, other) for other in others)


@pytest.mark.parametrize("method", METHODS)
def test_first_example(method):
    reduction = lumpwise.reduce(lumpwise.load(EXAMPLES / "first_example.lump"), method=method)
    assert reduction.matrix == sympy.Matrix([[1, 0, 0], [0, 1, 2]])
    assert definition_lines(reduction) == ["y2 = x2 + 2*x3"]
    assert equation_lines(reduction) == ["x1' = y2^2/(x1^3 - y2)", "y2' = 2*y2/(x1 + y2)"]


@pytest.mark.parametrize("method", METHODS)
def test_competing_substrates_with_distinct_rates_do_not_reduce(method):
    model = lumpwise.parse(competing_substrates([f"a{i}" for i in range(1, 7)]))
    reduction = lumpwise.reduce(model, method=method)
    assert (reduction.dimension, reduction.verification.minimal) == (6, True)


@pytest.mark.parametrize("written_out", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_competing_substrates_merge_by_rate(method, written_out):
    text = competing_substrates(["a1", "a2", "a2", "a4", "a4", "a4"], written_out)
    reduction = lumpwise.reduce(lumpwise.parse(text), method=method)
    assert definition_lines(reduction) == ["y2 = x2/K2 + x3/K3", "y3 = x4/K4 + x5/K5 + x6/K6"]
    assert [variable["derivative"] for variable in as_json(reduction)["variables"]] == [
        "a1*x1/(1 + x1/K1 + y2 + y3)",
        "a2*y2/(1 + x1/K1 + y2 + y3)",
        "a4*y3/(1 + x1/K1 + y2 + y3)",
    ]
    assert_exact(reduction)


@pytest.mark.parametrize("size", [10, 100])
def test_competing_substrates_with_one_shared_rate(size):
    reduction = lumpwise.reduce(lumpwise.parse(competing_substrates(["a1"] + ["a2"] * (size - 1))))
    assert (reduction.dimension, reduction.verification.minimal) == (2, True)
    assert definition_lines(reduction) == ["y2 = " + " + ".join(f"x{i}/K{i}" for i in range(2, size + 1))]


@needs_corpus
def test_nerve_growth_factor():
    model = lumpwise.load(CORPUS / "paper/BIOMD0000000033.ode")
    reduction = lumpwise.reduce(model, " + ".join(species.name for species in model.species))
    assert (reduction.dimension, len(reduction.model.parameters)) == (7, 4)
    (merged,) = (variable for variable in reduction.variables if not variable.is_species)
    assert (len(merged.form), str(merged.derivative)) == (26, "0")
