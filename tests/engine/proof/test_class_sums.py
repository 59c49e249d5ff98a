"""The checker's sums over classes of states, against the same sums taken reaction by reaction."""

from contextlib import nullcontext
from dataclasses import replace
from itertools import combinations_with_replacement, product
from random import Random

import pytest
from flint import fmpq

import lumpwise
from lumpwise.proof import class_sums
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.identity import Identities
from lumpwise.proof.algebra.terms import UNIT, difference, total
from lumpwise.proof.checker import Claim, RefutedError
from lumpwise.proof.class_sums import ClassSums
from lumpwise.proof.system import build_system
from lumpwise_dsl.expr.graph import name, number
from lumpwise_dsl.model.dynamics import derivatives, make_side
from tests.engine.models import multisite

CLASSES = [["A0", "A1", "A2"], ["B0", "B1"], ["C0"]]


def rule_based(random):
    """Rules applied to every member of their classes. Now and then a reaction is lost, doubled or sent astray."""
    lines = ["parameter k, q", f"species {', '.join(s for group in CLASSES for s in group)}"]
    for _ in range(4):
        left, right = (random.choices(CLASSES, k=random.randint(0, 3)) for _ in range(2))
        rate = random.choice(["k", "0.5*k", "k + q", "3", "q/k", "k*C0", "k/(1 + A0)"])
        sides = list(product(*left))
        if len(left) > 1 and left.count(left[0]) == len(left) and random.random() < 0.3:
            sides = list(combinations_with_replacement(left[0], len(left)))
        for side in sides:
            made = [random.choice(random.choice(CLASSES) if random.random() < 0.03 else g) for g in right]
            copies = random.choices([0, 1, 2], [1, 40, 1])[0]
            lines += [f"{' + '.join(side)} -> {' + '.join(made)} @ {rate}"] * copies * bool(side or made)
    return lumpwise.parse("\n".join([*lines, "A0 <-> B0 @ k, q" * (random.random() < 0.2), "observe C0"]))


@pytest.mark.parametrize("seed", range(150))
def test_rows_times_flows_are_the_sums_of_the_written_derivatives(seed):
    random = Random(seed)
    system = build_system(rule_based(random))
    algebra, normalize = system.algebra, system.normalize
    weights = [
        {},
        {UNIT: 1},
        {UNIT: 2},
        {UNIT: fmpq(-1, 3)},
        normalize(name("k")),
        normalize(name("k") + name("q")),
    ]
    rows = []
    for _ in range(3):
        chosen = {species: w for group in CLASSES for w in [random.choice(weights)] for species in group}
        rows.append({index: chosen[state] for index, state in enumerate(system.states) if chosen[state]})
    written = [normalize(value) for value in derivatives(system.model).values()]
    states = [normalize(name(state)) for state in system.states]
    sums, is_zero = ClassSums(algebra, rows), Identities(algebra, Budget(None)).is_zero
    for found, values in ((sums.combined(system.flows), written), (sums.variables(), states)):
        for row, terms in zip(rows, found, strict=True):
            expected = total(algebra.times_constant(values[state], weight) for state, weight in row.items())
            assert is_zero(difference(terms, expected))
    assert all(is_zero(difference(*pair)) for pair in zip(system.flows, written, strict=True))


@pytest.mark.parametrize("line", range(2, 1500, 301))
@pytest.mark.parametrize("copies", [0, 2])
@pytest.mark.parametrize("least", [0, 10**9], ids=["in class sums", "flow by flow"])
def test_one_reaction_more_or_less_refutes_a_networks_reduction(line, copies, least, monkeypatch):
    monkeypatch.setattr(class_sums, "_LEAST_REACTIONS", least)
    lines = multisite(4).splitlines()
    reduction = lumpwise.reduce(lumpwise.parse("\n".join(lines)))
    lines[line : line + 1] = [lines[line]] * copies
    system = build_system(lumpwise.parse("\n".join(lines)))
    with pytest.raises(RefutedError):
        Claim(system, {v.name: v.form for v in reduction.variables}, reduction.model).prove(Budget(None))


def _tampered(reduction):
    """Each reaction with another rate or product, or gone, and each form with another weight or a member less."""
    model, forms = reduction.model, {v.name: v.form for v in reduction.variables}
    for index, reaction in enumerate(model.reactions):
        extra = make_side([*reaction.products, (model.species[0].name, number(1))])
        for others in (
            [],
            [reaction._replace(rate=number(2) * reaction.rate)],
            [reaction._replace(products=extra)],
        ):
            yield (
                forms,
                replace(model, reactions=(*model.reactions[:index], *others, *model.reactions[index + 1 :])),
            )
    for key, form in forms.items():
        *others, (last, weight) = form.items()
        yield forms | {key: {**form, last: number(3) * weight}}, model
        yield forms | {key: dict(others)}, model


@pytest.mark.parametrize("least", [0, 10**9], ids=["in class sums", "flow by flow"])
def test_a_changed_reduced_network_or_form_is_refuted(least, monkeypatch):
    monkeypatch.setattr(class_sums, "_LEAST_REACTIONS", least)
    reduction = lumpwise.reduce(lumpwise.parse(multisite(3)))
    claims = list(_tampered(reduction))
    assert len(claims) == 3 * 6 + 2 * 6
    for forms, model in claims:
        with pytest.raises(RefutedError):
            Claim(build_system(reduction.original), forms, model).prove(Budget(None))


@pytest.mark.parametrize("side", ["{} A + B -> C @ k", "C -> {} A + B @ k", "C <-> B + {} A @ 1, k"])
def test_sides_that_differ_only_in_a_count_are_not_taken_for_each_other(side):
    """Up to six molecules go into the network's columns, and other counts the general way."""
    counts = ["1", "2", "3", "5", "6", "7", "2.5"]
    models = [lumpwise.parse(f"parameter k\n{side.format(count)}\nobserve A, B, C") for count in counts]
    forms = {key: {key: number(1)} for key in "ABC"}
    for original, reduced in product(models, repeat=2):
        claim = Claim(build_system(original), forms, reduced)
        with nullcontext() if original is reduced else pytest.raises(RefutedError):
            claim.prove(Budget(None))
