"""Rational functions by FLINT, in few variables and in many, where they are built and taken apart another way."""

from math import prod
from random import Random

import pytest
from flint import fmpq

from lumpwise.lumping.search.polynomials import terms_of
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.identity import Identities
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.quotients import FunctionField
from lumpwise.proof.algebra.terms import UNIT, Algebra, difference, total
from lumpwise_dsl.expr.graph import name
from tests.dsl.formulas import parse_expression

WIDTHS = [3, 24, 25, 120]


def random_terms(algebra, random, count):
    def monomial():
        states = random.sample(range(algebra.state_count), random.randrange(4))
        return algebra.monomial(tuple((state, random.choice([-11, -2, -1, 1, 2, 12])) for state in states))

    return {monomial(): fmpq(random.choice([-7, -1, 1, 10]), random.choice([1, 3])) for _ in range(count)}


def value_at(point, terms):
    return sum(c * prod(point[atom] ** exponent for atom, exponent in factors) for factors, c in terms)


@pytest.mark.parametrize("count", [0, 1, 5, 60])
@pytest.mark.parametrize("width", WIDTHS)
def test_a_sum_keeps_its_value_and_is_in_lowest_terms(width, count):
    random, algebra = Random(width + count), Algebra(f"x{i}" for i in range(width))
    field = FunctionField(algebra, range(width), Budget(None))
    point = [fmpq(random.randrange(2, 1000), 1009) for _ in range(width)]
    for _ in range(20):
        parts = [random_terms(algebra, random, count) for _ in range(2)]
        found = field.convert(parts[0]) + field.convert(parts[1])
        above, below = (value_at(point, terms_of(field, part)) for part in (found.above, found.below))
        assert above == below * value_at(point, [(algebra.monomials[m], c) for m, c in total(parts).items()])
        assert found.above.gcd(found.below).is_one()


@pytest.mark.parametrize("width", WIDTHS)
def test_shares_add_up_to_one_unless_one_is_changed(width):
    """`(x0/x1 + x1/x2 + ...)/(the same sum)`, with each share as a term of its own."""
    algebra = Algebra(f"x{i}" for i in range(width))
    whole = {algebra.monomial(((i, 1), (i + 1, -1))): 1 for i in range(width - 1)}
    shares = algebra.multiplied_out(whole, algebra.power(whole, -1))
    is_zero = Identities(algebra, Budget(None)).is_zero
    assert is_zero(difference(shares, {UNIT: 1}))
    for monomial in (min(shares), max(shares)):
        assert not is_zero(difference(shares | {monomial: 1 + fmpq(1, 10**30)}, {UNIT: 1}))
        others = {m: c for m, c in shares.items() if m != monomial}
        moved = algebra.times_term({monomial: 1}, 1, algebra.of_state(width - 1))
        assert not is_zero(difference(total([others, moved]), {UNIT: 1}))


def shares(count):
    return " + ".join(f"1/(a{i} + b{i}) - (a{i} - b{i})/(a{i}^2 - b{i}^2)" for i in range(count))


# Each is zero as a constant: with a common factor, with divisors, with too many of them to clear, and with nested ones.
CANCELLING = [
    "k*(a + b)^2*(c + d)/e - k*a*(a + b)*(c + d)/e - k*b*(a + b)*(c + d)/e",
    "a/(a + b)^2 + b/(a + b)^2 - 1/(a + b)",
    shares(2),
    shares(7),
    shares(12),
    "1/(1 + a/(b + c)) - (b + c)/(a + b + c)",
]


@pytest.mark.parametrize("text", CANCELLING)
def test_a_coefficient_is_zero_unless_one_term_is_changed(text):
    """One object answers all, so that nothing which it has kept from a true claim may pass a false one."""
    algebra = Algebra(["x"])
    normalize = Normalizer(Canonical(algebra), {"x": algebra.of_atom(0)}, {}, {})
    zero = total(normalize(term * name("x")) for term in parse_expression(text).args)
    is_zero = Identities(algebra, Budget(None, words=100_000)).is_zero
    assert len(zero) > 1
    assert is_zero(zero)
    for monomial in list(zero)[:4]:
        others = {m: c for m, c in zero.items() if m != monomial}
        assert not is_zero(others)
        assert not is_zero(zero | {monomial: zero[monomial] + fmpq(1, 10**30)})
        for atom, _ in algebra.monomials[monomial]:
            for order in (1, -1):
                moved = algebra.times_term({monomial: zero[monomial]}, 1, algebra.intern(((atom, order),)))
                assert not is_zero(total([others, moved]))
    assert is_zero(algebra.times_constant(zero, normalize(parse_expression("1/(k + a)"))))
