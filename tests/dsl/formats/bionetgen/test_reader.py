import math

import pytest

import lumpwise
from lumpwise.simulation import simulate
from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.files import read_file
from lumpwise_dsl.formats import bionetgen, lump
from lumpwise_dsl.formats.bionetgen.patterns import describe, distinct_names
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.inliner import full_inliner
from tests.corpus import CORPUS, needs_corpus
from tests.dsl.formats.samples import NET_FILE, problems
from tests.gdat import NETWORKS, TOLERANCE, gdat_difference


def read(rate="k", old="", new=""):
    return bionetgen.read(NET_FILE.replace("RATE", rate).replace(old, new))


def test_reads_every_block():
    reading = read()
    model = reading.require_model()
    assert [(s.name, str(s.initial), s.fixed, s.note) for s in model.species] == [
        ("S_a0", "K", False, "S(a~0)"), ("E", "1e1", True, "E()"), ("S_aP", "0", False, "S(a~P)"),
    ]  # fmt: skip
    assert {d.name: str(d.value) for d in model.definitions} == {
        "total": "S_a0 + 2*S_aP",
        "nothing": "0",
        "drive": "piecewise(k, total > 1 and time < 5, 0)",
    }
    assert [(f.name, f.arguments, str(f.body)) for f in model.functions] == [
        ("scaled", ("x", "y"), "x*y/drive")
    ]
    assert [str(observable.value) for observable in model.observables] == ["total", "E"]
    assert str(derivatives(model)["S_a0"]) == "-k*S_a0*E + 0.5*k"
    assert [reaction.note for reaction in model.reactions] == ["Rule1", ""]
    assert reading.text[slice(*reading.places["reaction", 1])] == "2 0 1 0.5*k"
    assert derivatives(lump.read(lump.write(model)).require_model()) == derivatives(model)


@pytest.mark.parametrize(
    ("rate", "flux"),
    [
        ("3*k", 3 * 2 * 4 * 3),
        ("2*total", 2 * 6 * 4 * 3),
        ("sum(1, avg(2, 4), rint(1.6), sign(-k))", 5 * 4 * 3),
        ("Sat k K", 2 * 4 * 3 / 7),
        ("0.5*Sat k K", 4 * 3 / 7),
        ("Sat 2*k K 1", 4 * 4 * 3 / (7 * 4)),
        ("Hill k K 2", 2 * 16 / 25 * 3),
        # With S = 4, E = 3 and Km = 1, the free substrate is 2.
        ("MM k 1", 2 * 3 * 2 / 3),
    ],
)
def test_rate_laws(rate, flux):
    model = read(rate).require_model()
    growth = full_inliner(model)(derivatives(model)["S_aP"])
    assert float(exact_value(growth, {"k": 2, "S_a0": 4, "E": 3, "S_aP": 1})) == pytest.approx(flux)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", " \n\n"),
        ("  ", "\t"),
        ("  ", "\u00a0"),
        ("0.5*", "0.5×"),
        ("+ k", "\\\n+ k"),
    ],
)
def test_the_same_model_however_it_is_typed(old, new):
    assert read("k", old, new).require_model() == read().model


def test_names_of_species():
    patterns = [
        "A()",
        "A(b!1).B(a!1)",
        "A(c!1).B(a!1)",
        "@cyt::$C(p~P!1,q)",
        "k()",
        "A_B_2()",
        "R(Y1~P,Y2~U)." * 5,
    ]
    names = distinct_names({i: describe(pattern, i) for i, pattern in enumerate(patterns, 1)}, taken={"k"})
    assert list(names.values()) == ["A", "A_B_2_", "A_B_3", "C_pP_cyt", "k_5", "A_B_2", "R5_7"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("1 1,2 2,3", "1 1,9 2,3", [("unknown-name", "1,9")]),
        ("1 1,2 2,3", "1 1,2 S", [("syntax", "S")]),
        ("0.5*k", "0.5*kk", [("unknown-name", "2 0 1 0.5*kk")]),
        ("0.5*k", "S_a0", [("unknown-name", "S_a0")]),
        ("0.5*k", "Sat k K", [("wrong-arguments", "2 0 1 Sat k K")]),
        ("0.5*k", "tfun(k)", [("unknown-function", "tfun(k)")]),
        ("0.5*k", "scaled(k)", [("wrong-arguments", "2 0 1 scaled(k)")]),
        ("2 K   =", "2 k", [("duplicate-name", "k")]),
        ("end groups", "", [("syntax", "begin groups")]),
        ("    2 E      2", "E 2", [("syntax", "E 2")]),
        ("molecule types", "population maps", [("unsupported-construct", "begin population maps")]),
        ("reactions", "reaction rules", [("not-a-model", "")]),
    ],
)
def test_errors(old, new, expected):
    reading = read("k", old, new)
    assert reading.model is None
    assert problems(reading) == expected


def test_a_function_that_calls_itself_is_refused():
    assert [d.code for d in read("k", "x*y/drive()", "scaled(y, x)").diagnostics] == ["cycle"]


@needs_corpus
def test_every_network_of_the_corpus_loads():
    readings = [read_file(path) for path in (CORPUS / "bionetgen").glob("*.net")]
    assert len(readings) >= 7
    assert all(reading.model.reactions and not reading.diagnostics for reading in readings)


@needs_corpus
@pytest.mark.parametrize("network", NETWORKS)
def test_follows_bionetgens_own_simulation(network):
    assert gdat_difference(CORPUS / "bionetgen" / f"{network}.net") < TOLERANCE


def test_a_table_is_refused_by_name():
    text = "begin functions\n1 f() tfun([0,1],[0,1],time)\nend functions\nbegin reactions\nend reactions"
    (error,) = bionetgen.read(text).diagnostics
    assert error.code == "unsupported-construct" and "tfun" in error.message


def test_a_function_called_hill_does_not_replace_the_hill_law():
    blocks = {"functions": "1 hill(a,b,c,d) 7", "species": "1 A() 1", "reactions": "1 1 0 Hill 5 3 2"}
    text = "".join(f"begin {title}\n{line}\nend {title}\n" for title, line in blocks.items())
    (reaction,) = bionetgen.read(text).require_model().reactions
    assert str(reaction.rate) == "5*A^2/(3^2 + A^2)"


def network(**blocks):
    blocks = {"species": "1 P(s~u) 5\n2 P(s~p) 0", "reactions": "1 1 2 1"} | blocks
    return bionetgen.read("".join(f"begin {key}\n{lines}\nend {key}\n" for key, lines in blocks.items()))


# The values are those of BNG2.pl 2.9.3.
@pytest.mark.parametrize(
    ("formula", "value", "warns"),
    [
        ("-q^2", 9, True),
        ("-3**2", 9, True),
        ("2^3^2", 64, True),
        ("2*-q^2", 18, True),
        ("2^-1^2", 0.25, True),
        ("1||0&&0", 0, True),
        ("0&&0||1", 1, False),
        ("1-q^2", -8, False),
        ("-(q^2)", -9, False),
        ("2^-1", 0.5, False),
        ("!q+1", 1, False),
        ("~(q<1)*4", 4, False),
    ],
)
def test_operators_bind_as_in_bionetgen(formula, value, warns):
    reading = network(parameters=f"1 q 3\n2 a {formula}")
    assert exact_value(reading.model.parameters[1].value, {"q": 3}) == value
    assert problems(reading) == [("ambiguous-power", formula)] * warns


def test_a_group_may_have_the_name_of_a_parameter():
    model = network(
        parameters="1 Ptot 5\n2 k 1",
        functions="1 f() 2*Ptot",
        species="1 P(s~u) Ptot\n2 P(s~p) 0",
        reactions="1 1 2 k",
        groups="1 Ptot 1,2\n2 Pp 2\n3 f 1",
    ).require_model()
    observed = [(o.name, str(o.value)) for o in model.observables]
    assert observed == [("Ptot", "P_su + P_sp"), ("", "Pp"), ("f", "P_su")]
    assert exact_value(full_inliner(model)(model.definitions[-1].value), {"Ptot": 5}) == 10
    assert lump.read(lump.write(model)).require_model().observables == model.observables
    assert simulate(lumpwise.reduce(model).model, 1)["Pp"][-1] == pytest.approx(5 * (1 - math.exp(-1)))


def test_two_groups_may_not_share_a_name():
    assert problems(network(parameters="1 k 1", groups="1 k 1\n2 k 2")) == [("duplicate-name", "k")]


def test_species_out_of_order_draw_a_warning():
    assert problems(network(species="2 A() 1\n1 B() 0")) == [("ambiguous-index", "2 A() 1")]


def test_an_action_that_sets_a_value_draws_a_warning():
    reading = read("k", 'substanceUnits("Number");', 'setParameter("k", 3)')
    assert reading.model == read().model
    assert problems(reading) == [("actions-ignored", 'setParameter("k", 3)')]
