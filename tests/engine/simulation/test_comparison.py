import math
from dataclasses import replace

import pytest

import lumpwise
from lumpwise.simulation import compare
from lumpwise.simulation.horizon import natural_horizon
from lumpwise_dsl.diagnostics import ModelError
from tests.corpus import EXAMPLES

TWO_SOURCES = "parameter k = 1\nspecies A = 1, B = 2\nA -> P @ k\nB -> P @ k\nobserve P"


@pytest.mark.parametrize("parameters", ["symbolic", "values", "states"])
@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.lump")), ids=lambda path: path.stem)
def test_an_example_and_its_reduction_agree(example, parameters):
    model = lumpwise.load(example)
    comparison = compare(lumpwise.reduce(model, parameters=parameters), natural_horizon(model))
    assert comparison.relative_difference < (model.options.tolerance or 1e-6)
    assert all(values.max() - values.min() > 0.1 for values in comparison.reduced.values.values())


def test_a_wrong_reduction_shows_its_largest_difference():
    reduction = lumpwise.reduce(lumpwise.parse(TWO_SOURCES))
    twice_as_fast = lumpwise.parse("species y = 3\ny -> P @ 2\nobserve P")
    comparison = compare(replace(reduction, model=twice_as_fast), 2 * math.log(2))
    # 3*(exp(-t) - exp(-2*t)) peaks at log 2, and P ends at 3*(1 - 1/16).
    assert (comparison.difference, comparison.relative_difference) == pytest.approx((0.75, 0.75 / (45 / 16)))
    assert str(comparison) == "Largest difference: 0.75, in P at time 0.6931 (relative: 0.27)"


def test_what_no_observable_depends_on_needs_no_value_and_may_blow_up():
    model = lumpwise.parse(f"{TWO_SOURCES}\nparameter unknown\nspecies z = 1\nz' = unknown + z^2")
    assert compare(lumpwise.reduce(model), 5).reduced["P"][-1] == pytest.approx(3 * (1 - math.exp(-5)))


def test_a_failure_of_the_reduced_model_alone_says_so():
    reduction = lumpwise.reduce(lumpwise.parse(TWO_SOURCES))
    exploding = lumpwise.parse("species P = 1\nP' = P^2\nobserve P")
    with pytest.raises(ModelError, match="in the reduced model, the simulation stopped at time 1"):
        compare(replace(reduction, model=exploding), 5)


@pytest.mark.parametrize(
    ("text", "least", "greatest"),
    [
        ("species x = 1\nx' = -x", 4, 8),
        ("species x = 1\nx' = -1e6*x", 4e-6, 8e-6),
        ("species x = 1\nx' = -1e-5*x", 4e5, 8e5),
        ("species x = 1\nx' = y\ny' = -x", 3 * math.tau, 8 * math.tau),
        ("species x = 1\nx' = x", 2, 5),
        ("species x = 1\nx' = x^2", 0.5, 0.99),
        ("species x = 1\nx' = 0", 10, 10),
    ],
)
def test_the_natural_horizon_shows_what_happens(text, least, greatest):
    assert least <= natural_horizon(lumpwise.parse(f"{text}\nobserve x")) <= greatest


def test_rounding_noise_around_zero_is_no_relative_difference():
    model = lumpwise.parse(
        "species a = 0.1, b = 0.2, c = 0.3\nx' = a + b - c\na' = -a\nb' = -b\nc' = -c\nobserve x"
    )
    comparison = compare(lumpwise.reduce(model), 5)
    assert comparison.difference > 0
    assert comparison.relative_difference < 1e-6


def test_an_infinite_start_hides_no_difference():
    reduction = lumpwise.reduce(lumpwise.parse(TWO_SOURCES.replace("observe P", "observe log(P)")))
    twice_as_fast = lumpwise.parse("species y = 3\ny -> P @ 2\nobserve log(P)")
    assert compare(replace(reduction, model=twice_as_fast), 2).relative_difference > 0.1
