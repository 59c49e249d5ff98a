import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lsprotocol.types import Position

from lumpwise_server.lsp.positions import Positions

ENCODINGS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 7), ("utf-16", 4), ("utf-32", 3)])
def test_columns_count_the_encodings_units(encoding, column):
    positions = Positions("a\r\né🧬 x", encoding)
    assert positions.position(6) == Position(1, column)
    assert positions.offset(Position(1, column)) == 6


def test_only_the_protocols_line_ends_end_a_line():
    assert Positions("a\fb\u2028c\x85d\re").position(8) == Position(1, 0)


def test_impossible_positions_fall_back():
    positions = Positions("🧬b\r\nc")
    assert positions.offset(Position(0, 1)) == 0
    assert positions.offset(Position(0, 99)) == 2
    assert positions.offset(Position(9, 0)) == 5


@given(st.lists(st.sampled_from(["a", "é", "→", "🧬", "\ud800", "\n", "\r\n", "\r ", "\f"])), st.data())
def test_every_place_goes_there_and_back(pieces, data):
    encoding = data.draw(st.sampled_from(list(ENCODINGS)))
    before = "".join(pieces[: data.draw(st.integers(0, len(pieces)))])
    lines = re.split("\r\n|\r|\n", before)
    codec, size = ENCODINGS[encoding]
    expected = Position(len(lines) - 1, len(lines[-1].encode(codec, "surrogatepass")) // size)
    positions = Positions("".join(pieces), encoding)
    assert positions.position(len(before)) == expected
    assert positions.offset(expected) == len(before)
