"""A network's columns, made from a tuple of reactions or from a reader's table, against the written derivatives."""

from dataclasses import replace
from random import Random

import pytest

import lumpwise
from lumpwise.proof import class_sums
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.identity import Identities
from lumpwise.proof.algebra.terms import difference
from lumpwise.proof.checker import Claim, RefutedError
from lumpwise.proof.system import build_system
from lumpwise_dsl.expr.graph import ONE, number
from lumpwise_dsl.formats import erode
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.table import ReactionTable
from lumpwise_dsl.sources import ReadOptions

TERMS = [*"ABCDEFGH"] * 4 + ["2*A", "3*B", "7*C", "1.0*D", "1.5*E"]
RATES = ["k", "k", "2*k", "0", "k + q", "k*A", "k + A", "1"]


def network(lines):
    head = "begin model m\nbegin parameters\nk = 2\nq = 3\nend parameters\nbegin init\n"
    body = "\n".join([*"ABCDEFGH", "end init", "begin reactions", *lines, "end reactions"])
    model = erode.read(f"{head}{body}\nend model", ReadOptions("clue")).require_model()
    assert isinstance(model.reactions, ReactionTable)
    return model


def irregular(random):
    """Sides in any order, with repeats and counts, empty or long, and written in several ways."""

    def side():
        terms = random.choices(TERMS, k=random.choice([0, 1, 1, 2, 2, 2, 3, 3, 6, 8]))
        return random.choice([" + ", " + ", " + ", "+"]).join(terms)

    model = network([f"{side()} -> {side()}, {random.choice(RATES)}" for _ in range(random.randint(1, 12))])
    species = [each._replace(fixed=random.random() < 0.05) for each in model.species]
    return replace(model, species=tuple(species))


@pytest.mark.parametrize("form", ["table", "tuple", "with backward constants"])
@pytest.mark.parametrize("seed", range(60))
def test_the_flows_are_the_written_derivatives_and_no_side_is_there_twice(seed, form):
    random = Random(seed)
    model = irregular(random)
    if form != "table":
        backward = [None] + [number(5), number(0)] * (form != "tuple")
        model = replace(
            model, reactions=tuple(r._replace(backward=random.choice(backward)) for r in model.reactions)
        )
    system, written = build_system(model), derivatives(model)
    is_zero = Identities(system.algebra, Budget(None)).is_zero
    for state, flow in zip(system.states, system.flows, strict=True):
        assert is_zero(difference(flow, system.normalize(written[state])))
    found = system.flows.network
    assert [tuple(sorted(side)) for side in found.sides] == found.sides
    assert len(set(found.sides)) == len(found.sides)
    assert sorted({*found.source} | {*found.others}) == list(range(len(model.reactions)))
    assert {*found.source}.isdisjoint(found.others)


@pytest.mark.parametrize("as_table", [True, False])
@pytest.mark.parametrize("twice", ["C + A", "A+C", "1.0*A + C"])
def test_a_side_written_twice_does_not_stand_in_for_a_missing_one(twice, as_table, monkeypatch):
    monkeypatch.setattr(class_sums, "_LEAST_REACTIONS", 0)
    monkeypatch.setattr(class_sums, "_LEAST_ENTRIES", 0)
    forms = {"y": {"A": ONE, "B": ONE}, "C": {"C": ONE}}
    reduced = lumpwise.parse("parameter k = 2\nspecies y, C\ny + C -> @ k")

    def prove(second):
        model = network(["A + C -> , k", f"{second} -> , k"])
        model = model if as_table else replace(model, reactions=tuple(model.reactions))
        Claim(build_system(model), forms, reduced).prove(Budget(None))

    prove("C + B")
    with pytest.raises(RefutedError):
        prove(twice)


@pytest.mark.parametrize("start", ["2", "0", "1.5", "k"])
def test_an_untouched_species_must_start_where_it_did(start):
    text = "parameter k = 1\nspecies A = {}\nA -> @ k\nobserve A"
    system, forms = build_system(lumpwise.parse(text.format("1"))), {"A": {"A": ONE}}
    Claim(system, forms, lumpwise.parse(text.format("1.0"))).prove(Budget(None))
    with pytest.raises(RefutedError, match="initial value"):
        Claim(system, forms, lumpwise.parse(text.format(start))).prove(Budget(None))
