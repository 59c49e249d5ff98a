"""Derivatives printed straight from the reactions, against their nodes printed."""

import pickle
from random import Random

import pytest

import lumpwise
from lumpwise_dsl.expr.printer import format_expression
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.equations import Derivatives, derivative_texts

HEAD = """
parameter k, `a rate`, pi
compartment cell = 2
species A, B, `odd one`, alone, D in cell
fixed species F
x' = -(A + B)*k
"""
TERMS = ["A", "A", "B", "B", "`odd one`", "D", "F", "2 A", "0.5 B"]
RATES = [
    "k",
    "k",
    "1",
    "1.0",
    "0",
    "2",
    "2*k",
    "`a rate`*k",
    "-k",
    "k/2",
    "k + 1",
    "-(k - 1)",
    "k^2",
    "pi()*k",
]
FLUXES = ["A > 1", "k*A - B", "-k*A", "0", "1/k", "mm(A, k, 1)"]


@pytest.mark.parametrize("seed", range(120))
def test_the_texts_are_those_of_the_nodes(seed):
    random = Random(seed)

    def reaction():
        left, right = (" + ".join(random.sample(TERMS, random.randint(least, 2))) for least in (0, 1))
        rate, other = random.choices(RATES, k=2)
        laws = [f"-> {right} @ {rate}"] * 4 + [
            f"<-> {right} @ {rate}, {other}",
            f"-> {right} rate {random.choice(FLUXES)}",
        ]
        return f"{left} {random.choice(laws)}"

    model = lumpwise.parse(HEAD + "\n".join(reaction() for _ in range(random.randint(1, 4))))
    declared = model.declared_names()
    expected = {key: format_expression(value, declared) for key, value in derivatives(model).items()}
    assert derivative_texts(model, declared) == expected


def test_derivatives_on_demand_travel_as_their_model():
    model = lumpwise.parse("A + B -> C @ 2")
    waiting = Derivatives(model)
    unused = pickle.dumps(waiting)
    assert str(waiting.by_species["A"]) == "-2*A*B"
    assert pickle.dumps(waiting) == unused
    assert pickle.loads(unused).by_species == derivatives(model)
