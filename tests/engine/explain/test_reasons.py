from textwrap import dedent

import pytest

import lumpwise
from lumpwise.explain.reasons import Explainer, chain
from lumpwise.proof.algebra.budget import Budget
from tests.corpus import EXAMPLES
from tests.engine.cli.test_commands import run


def explainer(text, observe=None):
    return Explainer(lumpwise.reduce(lumpwise.parse(dedent(text)), observe), Budget(None))


def words(explainer, species):
    return [reason.words for reason in chain(explainer.steps, species)]


CASCADE = """
    far: A -> A + B @ 1
    near: B -> B + C @ 1
    make: C -> C + P @ 1
    shortcut: A -> A + C @ 1
    P -> W @ 1
"""


def test_the_shortest_chain_through_named_reactions():
    found = explainer(CASCADE, "P")
    assert words(found, "A") == [
        "P is observed",
        "P depends on C through reaction make (C -> C + P)",
        "C depends on A through reaction shortcut (A -> A + C)",
    ]
    assert [reason.subject for reason in chain(found.steps, "A")] == [
        ("observable", 0),
        ("reaction", 2),
        ("reaction", 3),
    ]
    assert words(found, "W") == []


def test_a_reaction_that_cancels_in_the_sum_is_no_reason():
    found = explainer("swap: A + E -> B + E @ 1\nloss: A -> @ 1", "A + B")
    assert words(found, "E") == [
        "A is part of the observable A + B",
        "A depends on E through reaction swap (A + E -> B + E)",
    ]


def test_the_reaction_that_tells_two_species_apart():
    found = explainer(
        """
        A -> A + P @ 1
        B -> B + P @ 1
        A -> @ 2
        B -> @ 2
        extra: B + P -> P @ 3
        """,
        "P",
    )
    assert found.tell_apart("A", "B").words == "reaction extra (B + P -> P) tells A and B apart"
    assert found.nearest_rivals() == {"A": "B", "B": "A"}


@pytest.mark.parametrize(
    ("asked", "last"),
    [
        (["x2", "x3"], "They merge."),
        (["x2", "x4"], "They do not merge: the reaction x2 -> ∅ tells x2 and x4 apart."),
        (["x1", "x2"], "They do not merge: the observable x1 tells x1 and x2 apart."),
        (["x5"], "  x1 depends on x5 through the reaction x1 -> ∅"),
    ],
)
def test_command_line(asked, last):
    result = run(
        "suggest", EXAMPLES / "competing_substrates.lump", *(f"--why={species}" for species in asked)
    )
    assert result.stdout.splitlines()[-1] == last
