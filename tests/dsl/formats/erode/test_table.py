"""Reading reactions by columns gives what reading them line by line does."""

from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lumpwise_dsl.formats import erode
from lumpwise_dsl.formats.erode import reactions, table
from lumpwise_dsl.model.table import ReactionTable
from lumpwise_dsl.sources import ReadOptions

terms = st.sampled_from(["A", "B", "AB", "C", "new", "new2", "2*A", "1*B", "0*C", "2 other"])
pluses = st.sampled_from([" + ", " + ", "+", "+ ", "\t+  "])
sides = st.builds(str.join, pluses, st.lists(terms, max_size=4)) | st.just("0")
rates = st.sampled_from(["k", " k ", "2*k", " k*A", "new", " q", "0.0", "arbitrary k*B", " -k^2"])
lines = st.builds("{}{} ->{},{}".format, st.sampled_from(["", "  "]), sides, sides, rates)
blanks = st.sampled_from(["", "  ", "// A -> B, k"])
mistakes = st.sampled_from(
    ["A > B, k", "A", "A B -> C, k", "A -> B, k +", "k -> A, 1", "A -> B +, k", "A <-> B, k"]
)


def read(body, dialect):
    head = "begin model m\nbegin parameters\nk = 2\nend parameters\nbegin init\nA\nB\nAB\nC\nend init"
    text = f"{head}\nbegin reactions\n{body}\nend reactions\nend model"
    reading = erode.read(text, ReadOptions(dialect))
    return reading.model, reading.diagnostics, list(reading.places.items())


@settings(max_examples=400)
@given(
    st.lists(lines | blanks, max_size=8),
    st.just("") | mistakes,
    st.sampled_from(["erode", "clue"]),
    st.sampled_from([1, 40, 8000]),
)
def test_columns_and_lines_agree(rows, mistake, dialect, stretch):
    body = "\n".join([mistake, *rows, mistake])
    with (
        patch.object(table, "_STRETCH", stretch),
        patch.object(table, "_SIDES", 1 + stretch // 20),
    ):
        by_columns = read(body, dialect)
    with patch.object(reactions, "is_table", lambda _: False):
        assert by_columns == read(body, dialect)


@given(st.lists(st.sampled_from(["A", "B", "new"]), min_size=1, max_size=3), st.lists(pluses, min_size=2))
def test_no_two_sides_of_a_table_have_the_same_places(names, spellings):
    """The checker relies on it. Here all sides are one, spelled in several ways."""
    body = "\n".join(f"{plus.join(names)} ->\t{plus.join(names)}  , k" for plus in spellings)
    found = read(body, "erode")[0].reactions
    rows = [row for number, row in enumerate(zip(*found.places, strict=True)) if number not in found.others]
    assert len(rows) <= 1


def test_a_rate_on_the_line_that_ends_the_section_keeps_its_place():
    text = "begin model m\nbegin init\nA\nend init\nbegin reactions A -> , rate end reactions\nend model"
    reading = erode.read(text)
    assert isinstance(reading.model.reactions, ReactionTable)
    assert [text[d.span.start : d.span.end] for d in reading.diagnostics] == ["rate"]


def test_an_ordinary_network_is_a_table():
    body = "\n  A + B -> C , 2*k\n\n  C ->  , k\n "
    assert table.is_table(body)
    assert list(table.columns(body)) == [(["A + B", "C", "C", ""], [" 2*k", " k"])]


@pytest.mark.parametrize(
    "line", ["A -> B, k [one]", "A + B -> C, Hill 1 2 3 4 5", "A → B, k", "A -> B, max(k, 1)"]
)
def test_what_is_left_to_the_lines(line):
    assert not table.is_table(line)
