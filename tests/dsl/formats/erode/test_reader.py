from dataclasses import replace

import pytest

import lumpwise
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.files import read_file
from lumpwise_dsl.formats import erode
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.validation import validate
from lumpwise_dsl.sources import ReadOptions
from tests.corpus import CORPUS, needs_corpus
from tests.dsl.formats.samples import ERODE_FILE, problems


def read(dialect="erode", **sections):
    parts = {"parameters": "k = 2\nK = 3", "init": "A\nB\nC"} | sections
    body = "".join(f"begin {title}\n{lines}\nend {title}\n" for title, lines in parts.items())
    return erode.read(f"begin model m\n{body}end model", ReadOptions(dialect))


def changes(reading):
    return {species: str(rate) for species, rate in derivatives(reading.require_model()).items()}


def test_reads_every_section():
    reading = erode.read(ERODE_FILE)
    model = reading.require_model()
    assert reading.diagnostics == ()
    assert model.name == "Binding (v2)"
    assert [(p.name, str(p.value)) for p in model.parameters] == [
        ("k", "2.0E-1"), ("twice", "2*k"), ("q", "None"), ("r", "None"),
    ]  # fmt: skip
    assert [(s.name, str(s.initial), s.note) for s in model.species] == [
        ("A", "twice", "http://a // b"), ("B", "1", ""), ("C", "0", ""),
    ]  # fmt: skip
    assert changes(reading)["A"] == "-2*k*A^2*B + 2*q*C/(r - C)"
    assert [reaction.name for reaction in model.reactions] == ["bind", ""]
    assert [str(observable.value) for observable in model.observables] == ["A", "total"]
    assert [(d.name, str(d.value)) for d in model.definitions] == [("total", "A + 2*C")]


def test_places():
    places = erode.read(ERODE_FILE).places
    assert ERODE_FILE[slice(*places["name", "k"])] == "k"
    assert ERODE_FILE[slice(*places["reaction", 0])] == "2*A + B -> C , k [bind]"
    assert ERODE_FILE[slice(*places["observable", 1])] == "total = A + 2*C"
    assert places.get(("reaction", 2)) is None
    assert len(dict(places)) == len(places) == 12


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", " \t\n\n"),
        lambda text: text.replace("  ", "\u00a0").replace(" , ", "\t,\t"),
        lambda text: text.replace("->", "→").replace("2*", "2×").replace(" - ", " − ").replace("q*", "q·"),
        lambda text: text.replace('( "http://a // b" )', "(“http://a // b”)"),
        lambda text: text.replace(" + ", "+").replace(" -> ", "->").replace("2*A", "2A"),
        lambda text: text.replace("B -> C , k [", "B ->\n C ,\n k\n [").replace("/(r - C)", "\n/(r\n - C)"),
        lambda text: text.replace("B = 1\n  C\n", "B = 1; C\n").replace("E-1\n", "E-1 "),
        lambda text: text.replace("symbolic parameters\n  q r\n", "symbolic parameters q, r"),
        lambda text: text.replace("begin ", "Begin  ").replace("end ", "END\t"),
    ],
)
def test_the_same_model_however_it_is_typed(change):
    assert change(ERODE_FILE) != ERODE_FILE
    assert erode.read(change(ERODE_FILE)).require_model() == erode.read(ERODE_FILE).model


@pytest.mark.parametrize(
    ("rate", "in_erode", "in_clue"),
    [
        ("k", "k*A", "k*A"),
        ("arbitrary k*A", "k*A", "k*A*A"),
        ("arbitrary(k)", "k", "k*A"),
        ("k*A", "k*A", "k*A*A"),
        ("k*B", "k*B", "k*B*A"),
        # C stands on no side, so it is a constant like any other.
        ("k*C", "k*C*A", "k*C*A"),
        ("arbitraryk", "arbitraryk*A", "arbitraryk*A"),
        ("Hill * 2", "Hill*2*A", "Hill*2*A"),
    ],
)
def test_what_a_rate_means(rate, in_erode, in_clue):
    assert changes(read(reactions=f"A -> B, {rate}"))["B"] == in_erode
    assert changes(read("clue", reactions=f"A -> B, {rate}"))["B"] == in_clue


def test_a_species_of_a_later_reaction_makes_a_flux_with_one_warning():
    reading = read(reactions="A -> B, k*C\nB -> C, K*B")
    assert changes(reading)["A"] == "-k*C"
    assert problems(reading) == [("implicit-flux", "k*C")]


@pytest.mark.parametrize("rate", ["Hill k K 5 2 3", "Hill h_K k h_R1 K h_R2 = 5 h_n1 2 h_n2 3"])
def test_hill_takes_first_the_reactant_declared_first(rate):
    assert changes(read(reactions=f"B + A -> C, {rate}"))["C"] == "k*A^2*B^3/((K + A^2)*(5 + B^3))"


def test_clue_makes_a_formula_independent():
    model = read("clue", parameters="a = 1/4\nb = 2*a\nc = b + 1\nd = u*a", ODE="d(A) = d").model
    assert [str(parameter.value) for parameter in model.parameters] == ["1/4", "0.5", "1.5", "None", "None"]


def test_no_name_is_reserved():
    reading = read(init="time\nE\npi\nand\nend", ODE="d(time) = E*time - pi*and*end")
    assert changes(reading)["time"] == "E*`time` - pi*and*end"


def test_undeclared_names_are_accepted_with_a_warning():
    reading = read(reactions="A -> New, kk\nNew -> B, k")
    assert problems(reading) == [("undeclared-name", "New"), ("undeclared-name", "kk")]
    assert (reading.model.species[-1].name, reading.model.parameters[-1]) == ("New", ("kk", None, ""))


@pytest.mark.parametrize(
    ("rate", "meaning", "warns"),
    [
        ("-A^2", "-A^2", True),
        ("A^B^C", "A^(B^C)", True),
        ("1 - A^2", "1 - A^2", False),
        ("A^-2", "A^(-2)", False),
    ],
)
def test_powers_are_read_as_mathematics_does(rate, meaning, warns):
    reading = read(ODE=f"d(A) = {rate}")
    assert changes(reading)["A"] == meaning
    assert problems(reading) == [("ambiguous-power", rate)] * warns


def test_a_partition_is_observed_instead_of_the_views():
    model = read(partition="{A, B},\n{C}", views="v = A").model
    assert [str(observable.value) for observable in model.observables] == ["A + B", "C"]
    assert [definition.name for definition in model.definitions] == ["v"]


def test_only_linear_views_are_observed():
    reading = read(
        partition="",
        views="p = A*B\nq = A + 1\nr = A/K - 2*B + 0\nA = B\nB = A + 1\ns = r + C\nu = q*q\nt = nothing",
    )
    observed = [("", "q"), ("", "r"), ("A", "B"), ("", "s")]
    assert [(o.name, str(o.value)) for o in reading.model.observables] == observed
    assert {diagnostic.severity for diagnostic in reading.diagnostics} == {"warning"}
    assert problems(reading) == [("unused-view", "p = A*B"), ("unused-view", "t = nothing")]


def test_a_repeated_mistake_is_reported_each_time():
    assert problems(read(reactions="A + B? -> C, k\nA + B? -> C, K")) == [("syntax", "B?")] * 2


def test_one_run_reports_every_error():
    reading = read(
        parameters="k = 0,5\nk = 1\n3x = 1\nK",
        reactions="A -> B\nA + -> B, k\nA <-> B, k\nA -> B, k*\nA -> K, 1\nA -> B, Hill 1 2\nB -> C, k",
        ODE="A' = 1",
        partition="{A, Z}",
    )
    assert reading.model is None
    assert problems(reading) == [
        ("syntax", ","), ("duplicate-name", "k"), ("syntax", "3x = 1"), ("syntax", "A -> B"), ("syntax", "+ "),
        ("syntax", "A <"), ("syntax", "*"), ("wrong-kind", "K"), ("wrong-arguments", "Hill 1 2"),
        ("syntax", "A' = 1"), ("unknown-name", "Z"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"alginit": "Z = 1"}, "algebraic variables"),
        ({"algebraic": "Z = A"}, "algebraic equations"),
        ({"constraints": "k > 0"}, "constraints on parameters"),
        ({"update functions": "A = B & C"}, "Boolean networks"),
        ({"reactoins": "A -> B, k"}, "unknown section `reactoins`"),
        ({"parameters": "k = K\nK = k"}, "itself"),
        ({"parameters": "k = A"}, "`A`"),
        ({"reactions": "A -> B, k", "ODE": "d(A) = 1"}, "ODE"),
        ({"ODE": "d(A) = 1\nd(A) = 2"}, "more than one ODE"),
        ({"init": ""}, "no species"),
        ({"init": "A = 1 + @\n" * 5000}, "errors is beyond the limit of 1,000"),
    ],
)
def test_refusals_name_their_cause(sections, words):
    reading = read(**sections)
    assert reading.model is None
    assert words in reading.diagnostics[-1].message
    assert reading.diagnostics[-1].span is not None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ERODE_FILE[: ERODE_FILE.index("  C -> A")], "`begin reactions` has no `end reactions`"),
        (ERODE_FILE.replace(" end init\n", ""), "`begin init` has no `end init`"),
        (ERODE_FILE.replace(" end reactions\n", " end reactions\n A -> B, k\n"), "outside every section"),
        (ERODE_FILE.replace(" end reactions\n", " end reactions\n d(A) = 1\n"), "outside every section"),
        (ERODE_FILE.replace(" simulateODE", "/* simulateODE"), "never closed"),
        (ERODE_FILE + ERODE_FILE, "several models"),
        ("begin Boolean network b\nbegin init\nA\nend init\nend Boolean network", "Boolean networks"),
        ('begin model m\nimportBNG(fileIn="a.net")\nend model', "`importBNG`"),
        ("# XPP\ndx/dt=-x\ndone\n", "no ERODE model"),
    ],
)
def test_errors_of_the_outline(text, words):
    errors = [d.message for d in erode.read(text).diagnostics if d.severity == "error"]
    assert len(errors) == 1
    assert words in errors[0]


@pytest.mark.parametrize("dialect", ["erode", "clue"])
@pytest.mark.parametrize(
    "sections",
    [
        {"parameters": "k = 9^9^9^9", "ODE": "d(A) = k*A"},
        {"ODE": "d(A) = ((9^9999)^9999)^9999*A"},
        {"ODE": "d(A) = 9^9^9^9*A"},
        {"ODE": "d(A) = (A + B)^99999999999"},
        {"ODE": "d(A) = ((A + B)^9999)^9999"},
        {"reactions": "99999999999999*A -> B, k"},
    ],
)
def test_huge_powers_meet_a_limit(sections, dialect):
    with pytest.raises(ModelError, match="limit"):
        lumpwise.reduce(read(dialect, **sections).require_model(), "A")


@needs_corpus
@pytest.mark.parametrize("dialect", ["erode", "clue"])
def test_every_file_of_the_corpus_loads(dialect):
    paths = sorted(CORPUS.glob("*/*.ode"))
    assert len(paths) >= 28
    for path in paths:
        model = read_file(path, ReadOptions(dialect)).require_model(path.name)
        assert model.reactions or model.odes
        assert validate(replace(model, reactions=model.reactions[:2000])) == []


@pytest.mark.parametrize("count", range(995, 1005))
def test_a_long_section_ends_at_its_end(count):
    names = [
        f"{'ABCDEFGHIJ'[index // 100 % 10]}{index % 100:02}{'x' * (index >= 1000)}" for index in range(count)
    ]
    text = "begin model m\nbegin init\n" + "\n".join(names) + "\nEND init\nend model"
    assert [species.name for species in erode.read(text).require_model().species] == names
