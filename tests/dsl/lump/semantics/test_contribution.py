"""What correct statements mean."""

import pytest

from lumpwise_dsl.expr.graph import call, name
from lumpwise_dsl.model.dynamics import derivatives
from tests.dsl.marked import model_of


def odes(source):
    return {species: str(derivative) for species, derivative in derivatives(model_of(source)).items()}


@pytest.mark.parametrize("side", ["2 P", "2P", "2*P", "P + P", "(2) P", "2 × P"])
def test_ways_to_write_a_dimerisation(side):
    assert odes(f"parameter k\n{side} -> D @ k") == {"P": "-2*k*P^2", "D": "k*P^2"}


@pytest.mark.parametrize("empty", ["", "0", "∅"])
def test_empty_sides(empty):
    assert odes(f"{empty} -> M rate 3\nM -> {empty} @ 2\nM -> {empty} rate 5") == {"M": "3 - 2*M - 5"}


def test_stoichiometry_may_be_a_fraction_a_decimal_or_a_formula():
    assert odes("parameter K\n-> 1/2 A + 0.25 B + (1/K) C rate 3") == {
        "A": "1/2*3",
        "B": "0.25*3",
        "C": "1/K*3",
    }


def test_reversible_reactions():
    assert odes("A <-> B @ 2, 3") == {"A": "-2*A + 3*B", "B": "2*A - 3*B"}
    assert odes("A ⇌ B rate A - B") == {"A": "-(A - B)", "B": "A - B"}


@pytest.mark.parametrize("head", ["R'", "R′", "R’", "dR/dt", "d(R)/dt", "d R / dt", "d`R`/dt"])
def test_ways_to_write_an_ode(head):
    assert odes(f"parameter d, dt\n{head} = -d*R/dt") == {"R": "-d*R/dt"}


def test_compartments():
    source = "compartment cell = 2, outside\nspecies A in cell, B in outside\nA -> B @ 3\n-> A @ 5"
    assert odes(source) == {"A": "-3*A + 5/cell", "B": "cell*3*A/outside"}


def test_an_ode_species_may_be_a_catalyst_or_fixed():
    assert odes("E' = -E\nE + S -> E @ 2")["E"] == "-E"
    assert odes("fixed species E\nE' = -E\nE -> P @ 2") == {"E": "-E", "P": "2*E"}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("parameter rate\nA -> B rate rate", {"A": "-rate", "B": "rate"}),
        ("parameter rate\nA -> rate rate*A", {"A": "-rate*A"}),
        ("parameter rate\nA -> rate rate - A", {"A": "-(rate - A)"}),
        ("A -> rate rate 2", {"A": "-2", "rate": "2"}),
        ("-> rate + A rate -2", {"rate": "-2", "A": "-2"}),
        ("rate -> @ 2", {"rate": "-2*rate"}),
        ("model + observe -> @ 2", {"model": "-2*model*observe", "observe": "-2*model*observe"}),
        ("let: -> 2 and + 3 in rate 1", {"and": "2", "in": "3"}),
        ("species' = 1", {"species": "1"}),
        ("compartment in\nspecies in_ in in\n-> in_ rate 1", {"in_": "1/in"}),
        ("parameter E, I, N, e, t, gamma, lambda, α, k₁\nS' = E*I*N*e*t*gamma*lambda*α*k₁", None),
    ],
)
def test_no_word_is_reserved(source, expected):
    assert odes(source) == (expected or {"S": source.split(" = ")[1]})


def test_pi_is_built_in_until_it_is_declared():
    assert model_of("x' = pi").odes[0].derivative is call("pi")
    assert model_of("x' = pi*pi()\nparameter pi").odes[0].derivative is name("pi") * call("pi")
    assert model_of("function f(pi) = pi\nx' = f(1)").functions[0].body is name("pi")


def test_own_functions_take_named_arguments_and_hide_shorthands():
    model = model_of("x' = mm(b=1, a=x)\nfunction mm(a, b) = a - b")
    assert str(model.odes[0].derivative) == "mm(x, 1)"


def test_declared_species_come_first_and_others_as_they_appear():
    assert list(odes("C -> B @ 1\nD' = 1\nspecies B, A")) == ["B", "A", "C", "D"]


def test_an_observable_may_be_labelled_like_a_species():
    first, second = model_of("A -> B @ 1\nobserve A = A + B, B").observables
    assert (first.name, str(first.value), second.name) == ("A", "A + B", "")


def test_pasted_text_means_the_same():
    pasted = "\ufeffparameter\u00a0k = 2\r\nA\t→ B @ k·3\rx′ = −k×x\u200b\n"
    assert model_of(pasted) == model_of("parameter k = 2\nA -> B @ k*3\nx' = -k*x")
