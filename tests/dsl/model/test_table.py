"""A table of reactions stands wherever the tuple of them does."""

import pickle
from dataclasses import replace

import pytest

from lumpwise_dsl.expr.graph import ONE, name, number
from lumpwise_dsl.model import Model, Reaction
from lumpwise_dsl.model.table import BLANK, ReactionTable, picked, rates_of
from lumpwise_dsl.model.traversal import content_of, formulas_of

A, B, HALF = ("A", ONE), ("B", ONE), (("A", number(1) / number(2)),)
K, Q = name("k"), name("q")
REACTIONS = (
    Reaction((B, A), (("A", number(2)),), K, True),
    Reaction((B,), (), Q, True),
    Reaction(HALF, (B, A), K, True),
    Reaction((), (B,), K, True),
    Reaction((B,), HALF, Q, True),
)


def table():
    places = [[1, 0, 1, BLANK, BLANK], [0, 0, BLANK, BLANK, BLANK]]
    return ReactionTable("AB", places, {4: HALF}, [K, Q], [0, 2, 4, 3, 2], [1, 3, 0, 2, 4], [0, 1, 0, 0, 1])


def test_it_reads_and_compares_as_the_tuple():
    assert tuple(table()) == REACTIONS == table() == table()
    assert table() != REACTIONS[::-1]
    assert (len(table()), table()[-1], table()[1:3]) == (5, REACTIONS[-1], REACTIONS[1:3])
    assert hash(table()) == hash(REACTIONS)
    assert rates_of(table()) == rates_of(REACTIONS) == {K, Q}


def test_a_model_with_it_is_the_model_with_the_tuple():
    model = Model(reactions=table())
    plain = replace(model, reactions=REACTIONS)
    assert model == plain == pickle.loads(pickle.dumps(model))
    assert (content_of(model), formulas_of(model)) == (content_of(plain), formulas_of(plain))


@pytest.mark.parametrize("indices", [[], [2], [4, 0], [1, 3], [0, 1, 2, 4]])
def test_some_reactions_are_picked(indices):
    assert picked(table(), indices) == picked(REACTIONS, indices) == [REACTIONS[index] for index in indices]
