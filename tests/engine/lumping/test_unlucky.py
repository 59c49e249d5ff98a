"""Unlucky arithmetic may cost a retry, but never gives a wrong answer."""

from itertools import chain, cycle, repeat
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lumpwise
from lumpwise.lumping.pipeline import reduce_model
from lumpwise.lumping.settings import Settings
from lumpwise.proof.algebra.residues import random_prime
from tests.engine.oracle import assert_exact, same_space
from tests.engine.planted import planted_odes

PRIME = 2**61 - 1
GOOD = [random_prime(Random(seed)) for seed in range(20)]
METHODS = ["closure", "coefficients", "sampling"]


@settings(max_examples=60)
@given(planted_odes(), st.sampled_from(METHODS), st.sampled_from([2, 3, 5, 7, 11, 101]))
def test_a_tiny_first_prime_costs_only_a_retry(planted, method, tiny):
    model = lumpwise.parse(planted[0])
    reduction = reduce_model(model, Settings(method=method), primes=chain([tiny], cycle(GOOD)))
    assert reduction.verification.minimal
    assert same_space(reduction, lumpwise.reduce(model))


@settings(max_examples=40)
@given(planted_odes(), st.sampled_from(METHODS))
def test_tiny_primes_alone_give_the_right_answer_or_none(planted, method):
    model = lumpwise.parse(planted[0])
    try:
        reduction = reduce_model(
            model, Settings(method=method), primes=cycle([2, 3, 5, 7, 11, 13, 17, 19, 23])
        )
    except lumpwise.ModelError as error:
        assert [diagnostic.code for diagnostic in error.diagnostics] == ["proof-failed"]
    else:
        assert_exact(reduction)
        assert reduction.verification.lower_bound <= lumpwise.reduce(model).dimension
        assert not reduction.verification.minimal or same_space(reduction, lumpwise.reduce(model))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("equations", "dimension"),
    [
        (f"x' = {PRIME}*y\ny' = y^2", 2),
        (f"x' = y + z\ny' = y\nz' = {PRIME + 1}*z", 3),
        (f"x' = y + {PRIME + 1}*z\ny' = y\nz' = z", 2),
        (f"x' = y + z/{PRIME}\ny' = y\nz' = z", 2),
        (f"x' = 1/({PRIME}*y + {PRIME}*z)\ny' = y\nz' = z", 2),
        (f"x' = x/(1 + {PRIME}*y)\ny' = z\nz' = 1", 3),
    ],
)
def test_coefficients_that_are_multiples_of_the_prime(equations, dimension, method):
    model = lumpwise.parse(f"{equations}\nobserve x")
    reduction = reduce_model(model, Settings(method=method), primes=chain([PRIME], cycle(GOOD)))
    assert (reduction.dimension, reduction.verification.minimal) == (dimension, True)
    assert_exact(reduction)


@pytest.mark.parametrize("budget", [0, None])
def test_a_result_that_fails_its_proof_is_never_shown(budget):
    model = lumpwise.parse(f"x' = {PRIME}*y\ny' = y^2\nobserve x")
    with pytest.raises(lumpwise.ModelError, match="no reduction passed the proof"):
        reduce_model(model, Settings(budget=budget), primes=repeat(PRIME))
