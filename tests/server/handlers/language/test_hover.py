import pytest
from lsprotocol import types

from lumpwise_server.handlers.language.hover import hover
from tests.server.cursor import BARE, Cursor


def shown(cursor):
    answer = cursor.at(hover, types.HoverParams)
    return answer and answer.contents.value


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("species S = 10  # sugar\n$0S <-> P @ 2, 3\noops (", "species S = 10\nS' = -2*S + 3*P\n\nsugar"),
        ("compartment c\nspecies A in c\n-> A$0 rate 2", "species A = 0 in c\nA' = 2/c"),
        ("fixed species A = 3\nA$0 -> B @ 2", "fixed species A = 3\nA' = 0"),
        ("d$0x/dt = -x", "species x = 0\nx' = -x"),
        ("x' = m$0m(x, 1, ", "mm(S, Vmax, Km) = Vmax*S/(Km + S)\n\nMichaelis-Menten kinetics"),
        ("x' = hill(x, 1, 2, $0n=2)", "hill(S, Vmax, K, n)\n\nn: The Hill exponent"),
        ("function f(s) = 2*s  # twice\nx' = $0f(x)", "f(s) = 2*s\n\ntwice"),
        ("parameter log = 2\nx' = $0log(log)", "log(x)\n\nThe natural logarithm"),
        ("parameter log = 2\nx' = log($0log)", "parameter log = 2"),
        ("let v = 2*x\nx' = $0v", "let v = 2*x"),
        ("2 A -> B $0@ 3", "flux = 3*A^2\n\nMass action: the flux is this constant times the reactants."),
        ("x' = $0unknown", None),
        ("x' = 1  # $0x", None),
    ],
)
def test_hover(source, expected):
    assert shown(Cursor(source, BARE)) == expected


@pytest.mark.parametrize(
    ("name", "fate"),
    [
        ("A", "Merged into y1:\n\ny1 = A + B\n\nReduces 4 → 2 species"),
        ("C", "Kept in the reduced model."),
        ("D", "Dropped: the observables do not need it."),
        ("k", "The reduced model does not need it."),
    ],
)
def test_fate(name, fate):
    source = "parameter k\nA -> C @ 1\nB -> C @ 1\nD -> @ k\nobserve C".replace(name, f"$0{name}", 1)
    assert fate in shown(Cursor(source, BARE).reduced())


def test_a_hub_species_shows_its_first_reactions():
    source = "".join(f"E -> P{i} @ 1\n" for i in range(100)) + "observe $0E"
    assert shown(Cursor(source, BARE)).endswith("+ …  # 88 more reactions")


def test_names_and_comments_are_not_markup():
    cursor = Cursor("parameter $0`a````b` = 1  # ![x](http://example.org) <img>")
    assert (
        shown(cursor)
        == "`````lump\nparameter `a````b` = 1\n`````\n\n" + r"\!\[x\](http\://example.org) \<img\>"
    )
