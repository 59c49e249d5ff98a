from dataclasses import replace

import pytest

from lumpwise_dsl.formats import lump
from lumpwise_dsl.lump.formatter import format_text
from lumpwise_dsl.lump.semantics.analysis import analyze
from lumpwise_dsl.model import Options
from tests.dsl.marked import check_diagnostics, codes, fixed, model_of

DECAY = "A -> B @ 1\n\n"
EVERY = """\
option parameters = values
option tolerance = 7%
option until = 1500
option vary = 0%
option protect = B, A
option fewer_parameters = true
"""


def test_every_option_is_read_written_and_formatted():
    model = model_of(DECAY + EVERY)
    assert (model.parameter_mode, model.options) == ("values", Options(0.07, 1500, 0, ("B", "A"), True))
    assert lump.write(model).endswith(EVERY)
    assert format_text(analyze(DECAY + EVERY.replace(" = ", "=").replace("%", " %"))) == DECAY + EVERY


def test_a_fraction_is_the_same_as_its_percentage():
    assert model_of("option tolerance = 0.07").options == model_of("option tolerance = 7%").options


def test_protect_adds_up_and_forgets_species_that_are_gone():
    model = model_of(DECAY + "option protect = A\noption protect = B, A")
    assert model.options.protect == ("A", "B")
    assert lump.write(replace(model, options=Options(protect=("gone", "B")))).endswith("protect = B\n")


def test_errors():
    check_diagnostics("""
        compartment cell = 1
        option tolerance = 5
        #                  ^ error: `tolerance = 5` would be 500%; did you mean `5%`?
        option protect = cell, Z
        #                ^^^^ error: `cell` is a compartment, not a species
        #                      ^ error: unknown name `Z`
        option until = 1
        option until = 2
      # ^^^^^^^^^^^^^^^^ error: there is already an `option until` statement, in line 8
    """)


@pytest.mark.parametrize(
    "setting",
    [
        *(f"tolerance = {value}" for value in ("0", "-1%", "100%", "250", "1e-400", "tight")),
        *(f"until = {value}" for value in ("0", "-3", "5%", "1e400", "A")),
        *("vary = -0.1", "vary = 1", "protect = 3", "fewer_parameters = 2"),
    ],
)
def test_a_value_out_of_range(setting):
    assert codes(f"{DECAY}option {setting}") == ["option-value"]


@pytest.mark.parametrize(
    ("written", "word", "result"),
    [
        ("vary = 10", "10%", Options(vary=0.1)),
        ("tolerence = 1%", "tolerance", Options(tolerance=0.01)),
        ("tolerance = 0,5%", "0.5", Options(tolerance=0.005)),
        ("fewer_parameters = yes", "true", Options(fewer_parameters=True)),
        ("fewer_parameters = False", "false", Options()),
    ],
)
def test_fix(written, word, result):
    assert model_of(fixed(f"option {written}", f"Change to `{word}`")).options == result
