"""The short cuts for large networks give just what the general ways do."""

from random import Random

import pytest
from flint import fmpq

import lumpwise
from lumpwise.lumping.reduced import pivots
from lumpwise.lumping.reduced.integer_reactions import IntegerMapper
from lumpwise.lumping.reduced.tidy import Shortener, shortest
from lumpwise.lumping.reduction import _form_text, linear_combination
from lumpwise.lumping.search import closure, network_gradients, parametric, quotient, space
from lumpwise.lumping.search.specialization import Problem
from lumpwise.proof import class_sums
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.linear_forms import observed_of
from lumpwise.proof.system import build_system
from lumpwise_dsl.expr.printer import format_expression
from lumpwise_dsl.files import read_file
from lumpwise_dsl.model.table import ReactionTable
from tests.dsl.formulas import parse_expression
from tests.engine.models import chain, competing_substrates, multisite, pool

NETWORKS = {
    "multisite": multisite(3),
    "pool": pool(40),
    "weights": multisite(3) + "observe E + SUUU/kon_e\n",
    "a rate law": multisite(3) + "SPPP -> rate mm(SPPP, kon_e, koff_f)\n",
    "a source": multisite(3) + "fixed species G = 1\nG -> G + E @ kon_e\n2 F <-> F2 @ 1, 0.5\n",
    "an event": multisite(3) + "event when time > 1: E = 2*E\n",
    "a long side": multisite(3) + "2 E + 2 F + SUUU -> SPPP @ 3\n",
    "one changed reaction": multisite(3).replace("@ kcat_e", "@ 2*kcat_e", 1),
    "named sums": pool(40) + "let all = " + " + ".join(f"A{i}" for i in range(40)) + "\nlet part = A1 + A2\n",
    "a ratio": multisite(3) + "observe E/(F + SUUU)\n",
    "dropped species": multisite(3) + "".join(f"E -> E + W{i} @ 1\nW{i} -> @ {i}\n" for i in range(1, 9)),
}


def outcome(text, parameters):
    reduction = lumpwise.reduce(lumpwise.parse(text), parameters=parameters)
    return reduction.model, reduction.variables, reduction.verification


@pytest.mark.parametrize("parameters", ["symbolic", "values", "states"])
@pytest.mark.parametrize("title", NETWORKS)
def test_the_same_reduction_with_and_without_them(title, parameters, monkeypatch):
    monkeypatch.setattr(quotient, "_LEAST_REACTIONS", 0)
    monkeypatch.setattr(class_sums, "_LEAST_REACTIONS", 0)
    quick = outcome(NETWORKS[title], parameters)
    monkeypatch.setattr(class_sums, "_LEAST_REACTIONS", 10**9)
    monkeypatch.setattr(space, "quotient_of", lambda *_: None)
    monkeypatch.setattr(IntegerMapper, "mapped", lambda *_: None)
    assert quick == outcome(NETWORKS[title], parameters)
    assert quick[2].status == "proved"


@pytest.mark.parametrize("side", ["P", "2 P", "2 P + Q", "3 P + 2 Q"])
@pytest.mark.parametrize("title", NETWORKS)
def test_arrays_and_lists_give_the_same_gradients_and_reduction(title, side, monkeypatch):
    text = f"{NETWORKS[title]}{side} -> R @ 2\n-> Q @ 3\n"
    network, random, prime = build_system(lumpwise.parse(text)).flows.network, Random(0), 2**31 - 1
    rates, values, weights = (
        [prime - random.randrange(1, 1000) for _ in items]
        for items in (network.constants, network.values, network.values)
    )
    in_lists = network_gradients.gradients_in_lists(network, rates, values, prime)(weights)
    assert any(in_lists)
    assert network_gradients.gradients_in_arrays(network, rates, values, prime)(weights) == in_lists
    expected = outcome(text, None)
    monkeypatch.setattr(quotient, "_LEAST_REACTIONS", 0)
    monkeypatch.setattr(quotient, "_LEAST_FOR_ARRAYS", 0)
    assert outcome(text, None) == expected


@pytest.mark.parametrize("parameters", ["symbolic", "states"])
def test_a_readers_table_gives_the_reduction_of_its_reactions_and_is_not_public(parameters, tmp_path):
    path = tmp_path / "network.ode"
    lumpwise.save(lumpwise.parse(multisite(4) + "2 F -> 3 F @ 3\n"), path)
    table, loaded = read_file(path).require_model(), lumpwise.load(path)
    assert (type(table.reactions), type(loaded.reactions)) == (ReactionTable, tuple)
    quick = lumpwise.reduce(table, "F", parameters=parameters)
    assert "_all" not in vars(table.reactions)
    assert quick == lumpwise.reduce(loaded, "F", parameters=parameters)


def classes_of(text):
    system = build_system(lumpwise.parse(text))
    found = quotient.quotient_of(Problem(system, observed_of(system).forms, 1e-9, Budget(None)), Random(0))
    return found and found.members


@pytest.mark.parametrize("least", [0, 10**9], ids=["in arrays", "in lists"])
def test_sites_are_counted_and_not_told_apart(least, monkeypatch):
    monkeypatch.setattr(quotient, "_LEAST_FOR_ARRAYS", least)
    # The two enzymes, and the ways to share five sites among four states.
    assert len(classes_of(multisite(5))) == 2 + 56


def test_a_symmetry_that_one_reaction_breaks_is_refined_to_the_end():
    lines = multisite(5).splitlines()
    lines[len(lines) // 2] = lines[len(lines) // 2].replace("@ ", "@ 2*")
    text = "\n".join(lines)
    assert 58 < len(classes_of(text)) == lumpwise.reduce(lumpwise.parse(text)).dimension < 200


def test_a_quotient_that_keeps_most_reactions_is_given_up():
    pairs = "".join(f"A -> B{i} @ 1\nB{i} -> A @ {1 + i // 2}\n" for i in range(600))
    assert classes_of(pairs + "observe A") is None
    assert len(classes_of(pairs.replace("-> A @", "-> A @ 1 #") + "observe A")) == 2


def test_sums_that_count_sites_have_no_negative_weight_and_give_the_reactions_of_one_site():
    reduction = lumpwise.reduce(lumpwise.parse(multisite(5)))
    weights = {str(weight) for variable in reduction.variables for weight in variable.form.values()}
    assert weights == {"1", "2", "3", "4", "5"}
    assert [str(reaction.rate) for reaction in reduction.model.reactions if reaction.mass_action] == [
        "kon_e",
        "koff_e",
        "kcat_e",
        "kon_f",
        "koff_f",
        "kcat_f",
    ]


@pytest.mark.parametrize(
    ("rate", "dimension"),
    [
        ("log(x{i}/K)", 15),
        ("log(x{i})*(1 + y) - log(x{i}) - y*log(x{i}) + x{i}", 2),
        ("log(x{i})*(1 + y)*(1 - y) + (y^2 - 1)*log(x{i}) + x{i}/(1 + y)", 2),
    ],
    ids=["it counts", "it cancels", "it cancels only when multiplied out"],
)
def test_a_state_in_a_call_stays_apart_unless_the_call_cancels(rate, dimension):
    terms = " + ".join(rate.format(i=i) for i in range(14))
    text = f"parameter K\ny' = {terms}\n" + "".join(f"x{i}' = -x{i}\n" for i in range(14))
    assert lumpwise.reduce(lumpwise.parse(text), "y", method="closure").dimension == dimension


def test_a_chain_is_left_to_the_search():
    assert classes_of(chain(1200)) is None


def test_classes_that_are_wrongly_joined_fail_the_proof_and_are_drawn_again(monkeypatch):
    refined, calls = quotient._refined, []

    def unlucky(*args):
        calls.append(labels := refined(*args))
        return labels if len(calls) > 1 else [labels[2] if label == labels[3] else label for label in labels]

    expected = outcome(multisite(4), None)
    monkeypatch.setattr(quotient, "_refined", unlucky)
    assert outcome(multisite(4), None) == expected
    assert len(calls) == 2


def _complexes(rates):
    """Substrates that compete for one enzyme, each with a second form: blocks of two at the origin."""
    load = " + ".join(f"x{i}/K{i}" for i in range(len(rates)))
    lines = [f"parameter {rate}" for rate in dict.fromkeys(rates)] + [f"let load = 1 + {load}"]
    for i, rate in enumerate(rates):
        lines += [f"parameter K{i}", f"x{i} -> y{i} rate {rate}*x{i}/load", f"y{i} -> x{i} @ 2"]
    return "\n".join([*lines, "observe x0", ""])


RATES = [f"a{i % 5}" for i in range(14)]
RATIONAL = {
    "distinct rates": competing_substrates([f"a{i}" for i in range(14)]),
    "five rates": competing_substrates(RATES),
    "a pole at the origin": competing_substrates(RATES).replace("load = 1 + ", "load = "),
    "a call": competing_substrates(RATES).replace("x3/K3", "exp(x3/K3 + x8/K8)"),
    "time": competing_substrates(RATES).replace("load = 1 + ", "load = time + "),
    "blocks": _complexes(RATES),
    "a long equation": "".join(f"x{i}' = -x{i}/{1 + i % 3}\n" for i in range(14))
    + f"y' = {' + '.join(f'(x{i} + x{i + 3})/(1 + y)^{i}' for i in range(11))}\nobserve y\n",
}


@pytest.mark.parametrize("title", RATIONAL)
def test_taking_long_vectors_apart_changes_no_reduction(title, monkeypatch):
    """A part that did not belong to the space would still be proved exact, and be called minimal."""
    monkeypatch.setattr(closure, "_MANY_TERMS", 10**9)
    expected = outcome(RATIONAL[title], None)
    monkeypatch.setattr(closure, "_MANY_TERMS", 1)
    assert outcome(RATIONAL[title], None) == expected
    monkeypatch.setattr(closure, "_LONG", 1)
    monkeypatch.setattr(closure, "_LONG_VECTORS", 1)
    assert outcome(RATIONAL[title], None) == expected


def test_replay_gives_the_entries_that_interpolation_does(monkeypatch):
    text = """
        parameter a, b, c
        x' = -x + (a + b)*u + c*v/(a - b)
        u' = -u*x
        v' = -v*x
        observe x
    """
    replayed, results = parametric.replayed, []
    monkeypatch.setattr(parametric, "replayed", lambda *args: results.append(replayed(*args)) or results[-1])
    quick = outcome(text, None)
    monkeypatch.setattr(parametric, "replayed", lambda *_: None)
    assert results[0]
    assert quick == outcome(text, None)


@pytest.mark.parametrize("seed", range(40))
def test_an_exchange_of_pivots_costs_what_its_trial_in_integers_says(seed):
    random = Random(seed)
    values = [fmpq(-3, 2), fmpq(1, 3), -1, 1, 2]
    rows = {
        pivot: {pivot: 1} | {column: random.choice(values) for column in random.sample(range(4, 12), 5)}
        for pivot in range(4)
    }
    integers = {pivot: pivots._in_integers(row) for pivot, row in rows.items()}
    for column in rows[0].keys() - {0}:
        users = [pivot for pivot, row in rows.items() if column in row]
        exchanged = pivots._exchange(rows, 0, column)
        expected = {
            key: (0, sum(entry < 0 for entry in row.values()), len(row)) for key, row in exchanged.items()
        }
        assert pivots._costs_after(integers, users, 0, column) == expected


@pytest.mark.parametrize(
    "coefficients",
    [["1"], ["-1"], ["1", "-2", "1/K", "-1/(K + 1)", "K - 1", "-K/3", "K^2", "pi"], ["1", "`\\u{0}`"]],
    ids=["ones", "negative", "mixed", "the gap's own name"],
)
def test_a_long_form_is_printed_as_its_expression_is(coefficients):
    lets = "".join(f"let c{index} = {text}\n" for index, text in enumerate(coefficients))
    values = [d.value for d in lumpwise.parse(f"parameter K, `\\u{{0}}`\n{lets}x' = 1").definitions]
    form = {f"{'odd ' * (index % 7 == 3)}x{index}": values[index % len(values)] for index in range(50)}
    for declared in (set(), {"pi"}):
        assert _form_text(form, declared) == format_expression(linear_combination(form), declared)


def test_rates_that_share_a_coefficient_are_shortened_as_each_is_alone():
    shared, coefficient = Shortener(), "(b/(a + b) + a/(a + b) + 1/a)"
    expected = {
        f"x*{coefficient}": "x*(a + 1)/a",
        f"2*a*y*{coefficient}": "2*y*(a + 1)",
        "x*k/((a + b)*(a - b))": "x*k/((a + b)*(a - b))",
        "y*a/((a + b)*(a - b))": "y*a/((a + b)*(a - b))",
    }
    for text, short in expected.items():
        rate = parse_expression(text)
        assert shared.shortest(rate) is shortest(rate) is parse_expression(short)
