"""Rational functions from their values alone."""

from math import prod
from random import Random

import pytest

from lumpwise.lumping.search.interpolation import Interpolation
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.residues import Residues, random_prime


def entries(values):
    """Shared denominators and shared monomials, among entries that need few samples and many."""
    a, b, c, d = (values[parameter] for parameter in range(4))
    shared = a * b + 2 * c * c - d
    return [
        (a + b + c + d) ** 3 / shared,
        a / shared,
        3 * (a + b + c - d) ** 3 / (2 * shared * (a - b)),
        (a + b) ** 5,
        a * a / (3 * d),
        1 / (a + b + c + d) ** 2,
        (a**20 + b) / (c + 1),
    ]


def solved(bits, runs):
    random = Random(bits)
    field = Residues(random_prime(random, bits), random)
    found = Interpolation(entries, range(4), field, runs).solve(Budget(None))
    point = {parameter: field.draw() for parameter in range(4)}

    def value(terms):
        return sum(
            field.rational(c) * prod(point[p] ** e for p, e in factors) for factors, c in terms.items()
        )

    assert all(value(above) / value(below) == entries(point)[key] for key, (above, below) in found.items())
    return found


@pytest.mark.parametrize("bits", [62, 256])
def test_finds_each_entry_in_lowest_terms(bits):
    sizes = {key: tuple(map(len, parts)) for key, parts in solved(bits, 1000).items()}
    assert sizes == {0: (20, 3), 1: (1, 3), 2: (20, 6), 3: (6, 1), 4: (1, 1), 5: (1, 10), 6: (2, 2)}


def test_what_is_found_within_too_few_runs_is_right():
    counts = [len(solved(62, runs)) for runs in (1, 10, 60, 130, 200, 1000)]
    assert counts == sorted(counts)
    assert len(set(counts)) > 2
