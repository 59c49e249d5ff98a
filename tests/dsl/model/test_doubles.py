"""Numbers beyond the range of doubles never turn into infinity or 0 in silence."""

import math
import runpy

import pytest

import lumpwise
from lumpwise.simulation import simulate
from lumpwise_dsl.model.doubles import with_quotients_rounded

HUGE = 7**500
HALVING = f"species x = 1\nx' = -{HUGE}*x/{2 * HUGE + 1}"
SOLUTION = pytest.approx(math.exp(-0.5), rel=1e-6)


def test_a_quotient_of_huge_numbers_is_simulated():
    trajectory = simulate(lumpwise.parse(f"{HALVING}\nobserve half = {HUGE}*x/{2 * HUGE}"), 1, 1)
    assert trajectory["x"][-1] == SOLUTION
    assert 2 * trajectory["half"][-1] == SOLUTION


@pytest.mark.parametrize("suffix", ["xml", "ant", "py", "m"])
def test_an_export_rounds_it_and_says_so(suffix, tmp_path):
    lumpwise.save(lumpwise.parse(HALVING), path := tmp_path / f"out.{suffix}")
    text = path.read_text()
    assert "were rounded" in text and "0.5" in text and str(HUGE) not in text
    if suffix == "py":
        assert runpy.run_path(str(path))["simulate"](1, 1)[1]["x"][-1] == SOLUTION
    elif suffix == "xml":
        assert simulate(lumpwise.load(path), 1, 1)["x"][-1] == SOLUTION


@pytest.mark.parametrize("suffix", ["xml", "ant", "py", "m"])
@pytest.mark.parametrize("value", ["1e400", "1e-400", f"{HUGE}/3"], ids=lambda value: value[:6])
def test_a_number_that_no_double_holds_is_refused(suffix, value, tmp_path):
    with pytest.raises(lumpwise.ModelError, match="cannot be written in"):
        lumpwise.save(lumpwise.parse(f"parameter k = {value}\nx' = k"), tmp_path / f"out.{suffix}")
    assert not list(tmp_path.iterdir())


def test_other_numbers_stay_exact():
    model = lumpwise.parse("parameter big = 1e200\nx' = 2*x/3 + big")
    assert with_quotients_rounded(model) is model
