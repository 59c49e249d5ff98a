"""A reduction that is exact on paper must also be right as a file."""

import pytest

import lumpwise
from lumpwise.output.export import render
from tests.engine.exports import at_one, exported

SELF_RENEWAL = """
parameter r = 1, p = 0.5
species S = 1
S -> (2*p) S + (2 - 2*p) D @ r
observe D
"""
OPAQUE_POLE = """
parameter a = 100, b = 2.5
species x = 1, y = 2, u = 1, v = 1
x' = -log10(a)*x + y + v
y' = -b*y
v' = -b*v
u' = x + y/(log10(a) - b + 1) - u
observe u
"""
FIXED_DOSE = """
fixed species F = 2
species A = F, B = 1
A + F -> P @ 1
B + F -> P @ 1
observe P
"""
THROUGH_A_FUNCTION = """
function scaled(x) = x*k0
parameter {}
species A = 1, B = 2
A -> C @ k
B -> C @ k0
observe C
"""
FREE_ENZYME = """
parameter kon = 1, koff = 0.1, E0 = 1
species S = 2
let free = E0 - C1 - C2
S -> C1 rate kon*free*S
S -> C2 rate 2*kon*free*S
C1 -> S @ koff
C2 -> S @ koff
observe free
"""


@pytest.mark.parametrize(("text", "symbol", "value"), [(SELF_RENEWAL, "D", 1), (OPAQUE_POLE, "u", 1.615)])
@pytest.mark.parametrize("mode", ["symbolic", "values", "states"])
@pytest.mark.parametrize("eliminate", [False, True])
def test_no_new_divisor_is_zero(text, symbol, value, mode, eliminate):
    reduced = exported(text, parameters=mode, eliminate_conserved=eliminate)
    assert at_one(reduced, symbol) == pytest.approx(value, abs=5e-4)


@pytest.mark.parametrize("mode", ["symbolic", "states"])
@pytest.mark.parametrize("eliminate", [False, True])
def test_initial_values_follow_a_fixed_species(mode, eliminate):
    reduced = exported(FIXED_DOSE, parameters=mode, eliminate_conserved=eliminate)
    assert reduced.count("F = 2") == 1
    assert at_one(reduced.replace("F = 2", "F = 4"), "P") == pytest.approx(4.908, abs=5e-4)


def test_an_observed_fixed_species_that_starts_at_zero_can_be_set():
    reduced = exported("fixed species F = 0\nspecies A = 1\nA + F -> @ 1\nobserve sum = A + F")
    assert "fixed species F" in reduced


@pytest.mark.parametrize("order", ["k0 = 2, k = scaled(1)", "k = scaled(1), k0 = 2"])
def test_a_parameter_defined_through_a_function_is_that_formula(order):
    model = lumpwise.parse(THROUGH_A_FUNCTION.format(order))
    assert lumpwise.reduce(model).dimension == 2
    suggestions = list(lumpwise.suggest(model))
    assert suggestions
    for suggestion in suggestions:
        assert lumpwise.parse(render(suggestion.model, "lump")).species


def test_a_macro_variable_is_positive_where_it_can_be():
    reduced = exported(FREE_ENZYME)
    assert "y2 = C1 + C2" in reduced
    assert "y2 -> S @ koff" in reduced


def test_initial_values_read_as_a_modeller_writes_them():
    text = """
        parameter K2 = 2, K3 = 5
        species x1 = 1, x2 = 3, x3 = 1
        x1' = -x1*(x2/K2 + x3/K3)
        x2' = -x2
        x3' = -x3
        observe x1
    """
    assert "y2 = 3/K2 + 1/K3" in exported(text)
