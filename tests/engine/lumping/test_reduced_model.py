"""The reduced model should look like what a modeller would write."""

from textwrap import dedent

import pytest

import lumpwise
from lumpwise.lumping.reduced.reactions import ReactionMapper
from lumpwise.lumping.reduction import definition_lines
from lumpwise_dsl.formats.lump import write
from tests.engine.oracle import assert_exact, assert_starts_right


def check(source, expected, **options):
    """`expected` is the macro-variables' definitions, then the reduced model, without blank lines."""
    reduction = lumpwise.reduce(lumpwise.parse(dedent(source)), **options)
    assert_exact(reduction)
    assert_starts_right(reduction)
    shown = [*definition_lines(reduction), *filter(None, write(reduction.model).splitlines())]
    assert "\n".join(shown) == dedent(expected).strip()
    return reduction


def test_reactions_stay_reactions_and_unused_parameters_go():
    check(
        """
        parameter k = 1, back = 2, unused = 3
        species A = 1, B = 2, E = 5
        bind: A + E <-> C @ k, back
        B + E <-> D @ k, back
        E -> E + W @ unused
        observe E
        """,
        """
        y1 = A + B
        y3 = C + D
        parameter k = 1, back = 2
        species y1 = 3, E = 5, y3
        bind: y1 + E <-> y3 @ k, back
        observe E
        """,
    )


def test_shorthands_and_definitions_stay_where_they_survive():
    check(
        """
        parameter v = 1, K = 2, d = 3
        let pool = A + B
        let signal = 1 + A + B + P
        let mine = d*A
        -> P rate mm(pool, v, K)/signal
        A -> rate mine
        B -> @ d
        observe P
        """,
        """
        pool = A + B
        parameter v = 1, K = 2, d = 3
        species P, pool
        let signal = 1 + pool + P
        -> P rate mm(pool, v, K)/signal
        pool -> rate d*pool
        observe P
        """,
    )


def test_an_observable_names_its_macro_variable():
    check(
        """
        parameter k = 1
        species ES = 1, D = 0.25
        2 ES -> D @ k
        -> ES @ k
        observe bound = ES + 2*D
        """,
        """
        bound = ES + 2*D
        parameter k = 1
        species bound = 1.5
        -> bound @ k
        observe bound
        """,
    )


def test_rows_are_not_negative_where_they_need_not_be():
    check(
        """
        species B = 1, A = 2, C = 3
        A' = -A + B^2
        B' = -B - B^2
        C' = -C + B^2
        x' = (A + B)*x + B + C
        observe x
        """,
        """
        y1 = B + A
        y2 = B + C
        species y1 = 3, y2 = 4, x
        y1' = -y1
        y2' = -y2
        x' = y1*x + y2
        observe x
        """,
    )


def test_a_coefficient_may_be_any_rational_function_of_the_parameters():
    check(
        """
        parameter k1 = 1, k2 = 2, k3 = 4
        species u = 1, v = 1
        x' = (k1 + k2)/k3*u + v
        u' = -u
        v' = -v
        observe x
        """,
        """
        y1 = (k1 + k2)/k3*u + v
        parameter k1 = 1, k2 = 2, k3 = 4
        species y1 = (k1 + k2)/k3 + 1, x
        y1' = -y1
        x' = y1
        observe x
        """,
    )


def test_a_coefficient_may_hold_an_opaque_constant():
    check(
        """
        parameter E = 1
        x' = exp(-E)*u + v
        u' = -u
        v' = -v
        observe x
        """,
        """
        y2 = exp(-E)*u + v
        species x, y2
        x' = y2
        y2' = -y2
        observe x
        """,
    )


def test_two_compartments_conserve_amounts():
    check(
        """
        compartment small = 1, large = 2
        parameter k = 1
        species A = 3 in small
        species B = 1 in large
        A <-> B @ k, k
        observe A + 2*B
        """,
        """
        y1 = A + 2*B
        species y1 = 5
        observe y1
        """,
    )


def test_a_fixed_species_is_a_parameter_unless_it_is_observed():
    source = """
        parameter k = 1
        fixed species ATP = 3
        ATP + A -> B @ k
    """
    assert lumpwise.reduce(lumpwise.parse(dedent(source)), "A").species == ("A", "B")
    assert lumpwise.reduce(lumpwise.parse(dedent(source)), "A + ATP").dimension == 2
    check(
        source + "    observe A",
        """
        species A
        A -> @ 3
        observe A
        """,
        parameters="values",
    )


@pytest.mark.parametrize("rate", ["1/z", "log(z)", "z^0.5/z", "x/(z + z^2)"])
def test_a_singular_term_that_cancels_leaves_no_trace(rate):
    check(
        f"""
        -> x rate {rate} - x
        x -> rate {rate}
        z' = z^2
        observe x
        """,
        """
        species x
        x' = -x
        observe x
        """,
    )


def test_terms_that_cancel_only_over_a_common_denominator():
    check(
        """
        x' = 1/z - 1/(z*(1 + z)) - 1/(1 + z) + x^2
        z' = x*z
        observe x
        """,
        """
        species x
        x' = x^2
        observe x
        """,
    )


def test_pivots_avoid_a_pole_at_the_declared_values():
    reduction = check(
        """
        parameter k1 = 1, k2 = 1
        x' = (k1 - k2)*u + v
        u' = -u
        v' = -v
        observe x
        """,
        """
        y2 = (k1 - k2)*u + v
        species x, y2
        x' = y2
        y2' = -y2
        observe x
        """,
    )
    assert not reduction.warnings


def test_a_pole_that_no_pivot_avoids_is_scaled_away():
    source = (
        "parameter a = 1, b = 1, c = 2, d = 2\nx' = (a - b)*u + (c - d)*v\nu' = u*x\nv' = v*x + x\nobserve x"
    )
    reduction = lumpwise.reduce(lumpwise.parse(source))
    assert_exact(reduction)
    assert reduction.dimension == 2
    assert str(reduction.variables[1].definition) == "(a - b)*u + (c - d)*v"
    assert reduction.warnings == ()


def test_species_stay_apart_where_no_basis_avoids_a_pole():
    source = "parameter a = 0, b = 0, c = 0, d = 0\nx' = a*u + b*v + c*w\n"
    source += "z' = c*u + d*v + a*w\nu' = u\nv' = v\nw' = w"
    reduction = lumpwise.reduce(lumpwise.parse(source), ["x", "z"])
    assert_exact(reduction)
    assert (reduction.dimension, reduction.verification.lower_bound, reduction.verification.minimal) == (
        5,
        4,
        False,
    )
    assert "a lumping to 4 would divide by zero at the declared values" in str(reduction)


def test_states_mode_gives_a_parameter_with_no_value_a_start():
    check(
        """
        parameter k, d = 2, twice = 2*d
        species A = d
        A -> @ k*twice
        observe A
        """,
        """
        parameter k_0  # the initial value of k
        species A = d, k = k_0, d = 2
        let twice = 2*d
        A -> @ k*twice
        observe A
        """,
        parameters="states",
    )


def test_values_mode_takes_the_branch_that_the_values_choose():
    check(
        """
        parameter k = 0, n = 2
        x' = piecewise(z/k, k > 0, x^n)
        z' = x
        observe x
        """,
        """
        species x
        x' = x^2
        observe x
        """,
        parameters="values",
    )


def test_a_macro_variable_takes_no_name_that_is_in_use():
    reduction = lumpwise.reduce(
        lumpwise.parse("parameter y2 = 1\nx' = y2*(a + b)\na' = a\nb' = b\nobserve x")
    )
    assert [variable.name for variable in reduction.variables] == ["x", "y2_"]


def test_a_mass_action_constant_with_a_pole_does_not_vanish_with_its_reactant():
    reduction = lumpwise.reduce(
        lumpwise.parse("let T = y + z\ny' = 0\nz' = 0\nx -> @ T/x\nobserve y + z + x")
    )
    assert_exact(reduction)
    assert reduction.dimension == 2


def test_a_bug_in_the_tidying_costs_only_the_look(monkeypatch):
    monkeypatch.setattr(ReactionMapper, "reactions", lambda self: [])
    reduction = lumpwise.reduce(lumpwise.parse("parameter k\nA -> B rate mm(A, k, 2)\nobserve A"))
    assert_exact(reduction)
    assert [str(ode.derivative) for ode in reduction.model.odes] == ["-A*k/(A + 2)"]


@pytest.mark.parametrize("law", ["mm({}, 2, {})", "hill({}, 2, {}, 3)"])
def test_a_denominator_that_cancels_leaves_no_pole_of_its_own(law):
    text = (
        f"-> X rate {law.format('A', 'B')}\n-> X rate {law.format('B', 'A')}\n-> A @ 1\nB' = 0\nobserve X, A"
    )
    assert [str(v.derivative) for v in lumpwise.reduce(lumpwise.parse(text)).variables] == ["2", "1"]


def test_only_the_singular_terms_are_cancelled():
    regular = " + ".join(f"mm(x, v, {i} + v)" for i in range(1, 40))
    text = f"parameter v\nx' = {regular} + x/(x + z) + z/(x + z)\nz' = 1\nobserve x"
    assert str(lumpwise.reduce(lumpwise.parse(text)).variables[0].derivative) == f"{regular} + 1"
