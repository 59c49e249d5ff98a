import pytest
from hypothesis import given

from lumpwise_dsl.lump.syntax.splitter import split_statements
from tests.dsl.lump_strategies import SCRAPS


@pytest.mark.parametrize(
    "pieces",
    [
        ["x' = (1 +  # a ) here\n\n  # and here )\n  2)\n", "y' = 1"],
        ["x' = f(\r\n  Km = 1,\r\n  species and b)\r\n", "\r\n"],
        ["(1 +\n 2) A -> B @ k\n"],
        ["`(` -> B @ k  # (\n", "x\r", "y\x0cz\u2028"],
        ["x' = (1\n + 2\n", "\n", "# next\n", "y' = 1\n"],
        ["x' = (1\n", "A -> B @ k)\n"],
        ["x' = (1\n", "parameter k\n"],
        ["x' = (1\n", "d(y)/dt = 1\n"],
        ["x' = (1\n", "dy/dt = 1\n"],
    ],
)
def test_pieces(pieces):
    assert split_statements("".join(pieces)) == pieces


@given(SCRAPS)
def test_nothing_is_lost(text):
    assert "".join(split_statements(text)) == text
