"""What a worker keeps of a text between its check and its reduction."""

import pickle

import pytest

from lumpwise_dsl.sources import ReadOptions
from lumpwise_server.jobs.check import check_text
from lumpwise_server.jobs.reading import read_and_keep, take_reading
from lumpwise_server.jobs.reduction import reduce_text
from lumpwise_server.settings import Settings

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
    assert pickle.loads(same.packed).original == take_reading(TEXT, "lump", OPTIONS).model


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [("= 1", "= 2", True), ("2 C", "3 C", True), ("1, k", "k, 1", True), ("@ k", "@ k  # a note", False)],
)
def test_the_fingerprint_follows_the_model_and_not_its_comments(old, new, changes):
    before, after = (check_text(text, "lump", OPTIONS).content for text in (TEXT, TEXT.replace(old, new)))
    assert (before != after) == changes
