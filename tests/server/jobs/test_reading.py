"""What a worker keeps of a text between its check and its reduction."""

import pytest

from lumpwise_dsl.files import read_text
from lumpwise_dsl.sources import ReadOptions
from lumpwise_server.jobs import check
from lumpwise_server.jobs.check import check_text
from lumpwise_server.jobs.reading import read_and_keep, take_reading
from lumpwise_server.jobs.reduction import reduce_text
from lumpwise_server.settings import Settings
from tests.engine.models import multisite

TEXT = "parameter k = 1\nA -> C @ k\nB -> C @ k\n2 C <-> D @ 1, k\nobserve C\n"
OPTIONS = Settings().read_options


def test_a_reading_is_handed_over_once_and_only_for_the_same_request():
    kept = read_and_keep(TEXT, "lump", OPTIONS)
    assert take_reading(TEXT, "lump", OPTIONS) is kept
    assert take_reading(TEXT, "lump", OPTIONS) is not kept
    kept = read_and_keep(TEXT, "lump", OPTIONS)
    assert take_reading(TEXT, "lump", ReadOptions("clue")) is not kept


def test_a_reduction_is_of_its_own_text_whatever_was_checked():
    check_text(TEXT, "lump", OPTIONS)
    *_, other = reduce_text(TEXT.replace("B -> C @ k", "B -> C @ 2*k"), "lump", Settings())
    check_text(TEXT, "lump", OPTIONS)
    *_, same = reduce_text(TEXT, "lump", Settings())
    assert (same.dimension, other.dimension) == (2, 3)
    assert same.reduction().original == take_reading(TEXT, "lump", OPTIONS).model


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [("= 1", "= 2", True), ("2 C", "3 C", True), ("1, k", "k, 1", True), ("@ k", "@ k  # a note", False)],
)
def test_the_fingerprint_follows_the_model_and_not_its_comments(old, new, changes):
    before, after = (check_text(text, "lump", OPTIONS).content for text in (TEXT, TEXT.replace(old, new)))
    assert (before != after) == changes


def test_the_fingerprint_of_a_network_does_not_depend_on_what_was_checked_before():
    text = multisite(4)
    lines = text.splitlines(keepends=True)
    texts = [
        text,
        "".join([*lines[:700], "# a note\n", *lines[700:]]),
        "".join([*lines[:700], lines[700].replace("@ ", "@ 2*"), *lines[701:]]),
        "".join(lines[:700] + lines[701:]),
        text.replace("kon_e = 0.7", "kon_e = 0.8"),
        text,
    ]
    in_turn = [check_text(each, "lump", OPTIONS).content for each in texts]
    for each, content in zip(texts, in_turn, strict=True):
        check._blocks.clear()
        assert check_text(each, "lump", OPTIONS).content == content
    assert [content == in_turn[0] for content in in_turn] == [True, True, False, False, False, True]


def test_the_result_for_a_large_network_gives_back_its_original():
    text = multisite(5)
    *_, result = reduce_text(text, "lump", Settings())
    check_text(text.replace("@ ", "@ 2*"), "lump", OPTIONS)
    assert text.encode() in result.packed
    assert result.reduction().original == read_text(text, "lump").model
