import numpy as np
import pytest

from lumpwise_dsl.formats import lump, sbml
from tests.dsl.formats.sbml.documents import defining_y, document, from_antimony, math, model_of, statements
from tests.outside_judges import consistency_errors, load_runner, run

CELL = "compartment cell = 2; species A in cell = 1, B in cell = 2, C in cell = 0; k = 1; h = 2; K = 3\n"


@pytest.mark.parametrize(
    ("reaction", "expected"),
    [
        ("A + B -> C; cell*k*A*B", "A + B -> C @ k"),
        ("A => C; A*k", "A -> C @ k/cell"),
        ("2 A => C; k*A^2*cell", "2 A -> C @ k"),
        ("A => C; cell*k*A*B", "A -> C @ k*B"),
        ("A + B -> C; cell*(k*A*B - h*C)", "A + B <-> C @ k, h"),
        ("A -> C; -h*C*cell + cell*k*A", "A <-> C @ k, h"),
        ("A -> C; cell*k*(A - C/K)", "A <-> C @ k, k/K"),
        (" => A; cell*k", "-> A @ cell*k"),
        (" => A; cell*k*B", "-> A rate cell*k*B"),
        ("2 A => C; cell*k*A", "2 A -> C rate cell*k*A"),
        ("A => C; cell*k*A^2", "A -> C rate cell*k*A^2"),
        ("A -> C; cell*k*A/(K + A)", "A -> C rate cell*mm(A, k, K)"),
        ("A => C; k*B*A*cell/(A + K)", "A -> C rate cell*mm(A, k*B, K)"),
        (" => C; k*A^h/(K^h + A^h)", "-> C rate hill(A, k, K, h)"),
        ("A -> C; k*A - h*C^2", "A <-> C rate k*A - h*C^2"),
    ],
)
def test_rate_laws_read_as_a_person_writes_them(reaction, expected):
    assert f"J: {expected}" in statements(model_of(from_antimony(f"{CELL}J: {reaction}")))


def test_reactants_in_two_compartments_keep_their_whole_flux():
    text = from_antimony(f"{CELL}compartment out = 5; species X in out = 1; J: A + X => C; cell*k*A*X")
    assert "J: A + X -> C rate cell*k*A*X" in statements(model_of(text))


def test_functions_that_only_wrap_a_law_go_and_shared_ones_stay():
    model = model_of(
        from_antimony(f"""
        function henri(s, km, v) v*s/(km + s) end
        function for_J2(a, k, v) k*a*v/v end
        function once(a) exp(a) end
        function shared(a) a/(1 + a^2) end
        function spare(a) shared(a) end
        {CELL}
        J0: A => B; cell*henri(A, K, k); J1: B => C; cell*henri(B, K, h); J2: A => ; cell*for_J2(A, k, cell)
        J3: B => ; once(B); J4: C => ; shared(C); J5: C => A; shared(A)
    """)
    )
    rates = ["cell*mm(A, k, K)", "cell*mm(B, h, K)", "k", "exp(B)", "shared(C)", "shared(A)"]
    assert [str(reaction.rate) for reaction in model.reactions] == rates
    assert [function.name for function in model.functions] == ["shared", "spare"]


def test_a_function_named_like_a_built_in_keeps_its_own_meaning():
    definitions = "".join(
        f'<functionDefinition id="{key}">{math("lambda(x, 7*x)")}</functionDefinition>'
        for key in ("exp", "mm")
    )
    calls = "".join(f"<apply>{head}<ci>a</ci></apply>" for head in ("<ci>exp</ci>", "<exp/>", "<ci>mm</ci>"))
    more = f"<listOfFunctionDefinitions>{definitions}</listOfFunctionDefinitions>"
    model = model_of(defining_y(f"<apply><plus/>{calls}</apply>", more))
    assert str(model.definitions[0].value) == "exp_(a) + exp(a) + mm_(a)"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("<cn> 1.50E-03 </cn>", "1.50E-03"),
        ("<cn>0.12345678901234567890123</cn>", "0.12345678901234567890123"),
        ('<cn type="e-notation">-2.5<sep/>+4</cn>', "-2.5e+4"),
        ('<cn type="rational">1<sep/>3</cn>', "1/3"),
        ("<cn>+.5</cn>", "0.5"),
        ("<cn>-INF</cn>", "-inf"),
        ("<apply><plus/></apply>", "0"),
        ("<apply><times/></apply>", "1"),
        ("<apply><and/></apply>", "1"),
        ("<apply><log/><ci>a</ci></apply>", "log10(a)"),
        ("log(b, a)", "log(a)/log(b)"),
        ("root(3, a)", "a^(1/3)"),
        ("exponentiale^a", "exp(a)"),
        ("lt(a, b, c)", "a < b and b < c"),
        ("implies(a, b)", "not(a) or b"),
        ("piecewise(a, b > c)", "piecewise(a, b > c)"),
        ("avogadro*time", "6.02214179e23*time"),
        ("<semantics><ci>a</ci><annotation>b</annotation></semantics>", "a"),
    ],
)
def test_mathml(formula, expected):
    assert str(model_of(defining_y(formula)).definitions[0].value) == expected


def test_display_names_become_comments_and_numbers_keep_their_spelling():
    body = """<listOfParameters>
        <parameter id="k" name="binding&#10;  rate" value="1.0E-3"/><parameter id="h" name="h" value="2.50"/>
    </listOfParameters>"""
    lines = statements(model_of(document(body)))
    assert lines == ["parameter k = 1.0E-3 # binding rate", "parameter h = 2.50", 'alias k "binding rate"']


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("-a^2 + 1.0e-3", "(-a)^2 + 1.0e-3"),
        ("a^2^3", "(a^2)^3"),
        ("a - a/2/3 - -1", "a - a/2/3 + 1"),
        ("log(a) * log10(a) * sqr(a) * pow(a, .5) * acos(a)", "log(a)*log10(a)*a^2*a^0.5*acos(a)"),
    ],
)
def test_level_1_formulas(formula, expected):
    body = f"""
        <listOfCompartments><compartment name="c"/></listOfCompartments>
        <listOfSpecies><specie name="a" compartment="c" initialAmount="1"/></listOfSpecies>
        <listOfRules><specieConcentrationRule specie="a" type="rate" formula="{formula}"/></listOfRules>
    """
    assert str(model_of(document(body, 1, 1)).odes[0].derivative) == expected


GROWING = "compartment V = 2; V' = 0.5*V; "
SAME_DYNAMICS = {
    "growing compartment": (f"{GROWING}species A in V = 3, B in V = 1; A => B; V*A", "A [A] [B] V"),
    "assigned compartment": ("compartment V; V := 1 + time; species A in V = 3; A => ; A^2", "A [A] V"),
    "volume set by an amount": (
        "compartment V; substanceOnly species N in V = 1; V := 1 + N; species A in V = 3; => N; A",
        "N [N] A [A] V",
    ),
    "boundary species is diluted": (f"{GROWING}species $A in V = 3, B in V = 0; A => B; A", "A [A] B"),
    "rate rule for a concentration": (f"{GROWING}species A in V = 3; A' = -A/4", "A [A]"),
    "assigned species in a reaction": (
        "compartment c = 3; species $A in c, B in c = 0; A := 1 + time; A => B; A",
        "A [A] [B]",
    ),
    "boundary species with a rate rule": ("species $A = 1, B = 0; A' = 2; A => B; A", "A B"),
    "flux by its id": ("species A = 2, B = 0; J: A => ; A/2; => B; 3*J; w := J^2", "A B w J"),
    "changing stoichiometry": (
        "species A = 2, B = 0; J: n A => m B; A; n := 1 + B; m = 1; m' = 1",
        "A B m J",
    ),
    "stoichiometry by initial assignment": ("species A = 2, B = 0; A => n B; A; n = A + 1", "B n"),
    "constants from initial values": ("species A = 2; w := A*(1 + time); k = w + 1; A => ; k*A", "A k"),
    "compartment sized by a species": (
        "substanceOnly species N = 4; compartment c = N/2; species A in c = 1; => A + N; A",
        "A [A] c",
    ),
    "rateOf": (
        "compartment c = 2; species A in c = 3; A => ; A; x = 0; x' = rateOf(A); k = rateOf(A)",
        "x k",
    ),
    "rateOf in a growing compartment": (f"{GROWING}species A in V = 3; A => ; A; r := rateOf(A)", "r"),
}


@pytest.mark.parametrize(("source", "selections"), SAME_DYNAMICS.values(), ids=SAME_DYNAMICS)
def test_same_dynamics_by_way_of_lump(source, selections):
    original = from_antimony(source)
    exported = sbml.write(lump.read(lump.write(model_of(original))).require_model())
    assert consistency_errors(exported) == []
    found, expected = (
        run(load_runner(text), selections.split(), np.linspace(0, 1, 5)) for text in (exported, original)
    )
    assert np.ptp(expected, axis=0).max() > 0.01
    assert found == pytest.approx(expected, rel=1e-6, abs=1e-10)


def test_a_bracket_that_cancels_against_its_absolute_value_stays_whole():
    lines = statements(
        model_of(from_antimony("x = 1; y = 2; y' = abs(y + 1); x' = 3*(abs(x - y) + (x - y))"))
    )
    assert {"let difference = x - y", "x' = 3*(abs(difference) + difference)", "y' = abs(y + 1)"} <= set(
        lines
    )


def test_a_changing_compartment_gives_amounts_and_definitions():
    lines = statements(model_of(from_antimony(f"{GROWING}species A in V = 3; J: A => ; V*A")))
    assert {"let A = A_amount/V # concentration in V", "J: A_amount -> rate V*A", "V' = 0.5*V"} <= set(lines)


def test_conversion_factors_scale_the_changes_but_not_the_flux():
    body = f"""
        <listOfCompartments><compartment id="c" size="1"/></listOfCompartments>
        <listOfSpecies>
          <species id="A" compartment="c" initialAmount="1" conversionFactor="own"/>
          <species id="B" compartment="c" initialAmount="0"/>
        </listOfSpecies>
        <listOfParameters><parameter id="own" value="3"/><parameter id="all" value="5"/></listOfParameters>
        <listOfReactions><reaction id="J" reversible="false">
          <listOfReactants><speciesReference species="A" stoichiometry="1"/></listOfReactants>
          <listOfProducts><speciesReference species="B" stoichiometry="2"/></listOfProducts>
          <kineticLaw>{math("c*A")}</kineticLaw>
        </reaction></listOfReactions>
    """
    model = model_of(document(body, model_attributes='conversionFactor="all"'))
    assert "J: (own) A -> (2*all) B rate c*A" in statements(model)


def test_copasis_stand_in_for_rate_of_is_the_derivative_and_not_its_dummy_body():
    annotation = '<symbols xmlns="http://sbml.org/annotations/symbols" definition="urn:Derivative"/>'
    body = f"""
        <listOfFunctionDefinitions><functionDefinition id="rateOf">
          <annotation>{annotation}</annotation>{math("lambda(a, NaN)")}
        </functionDefinition></listOfFunctionDefinitions>
        <listOfParameters><parameter id="x" value="1"/><parameter id="y"/></listOfParameters>
        <listOfRules>
          <rateRule variable="x">{math("-2*x")}</rateRule>
          <assignmentRule variable="y">{math("<apply><ci>rateOf</ci><ci>x</ci></apply>")}</assignmentRule>
        </listOfRules>
    """
    definitions = model_of(document(body, 2, 4)).definitions
    assert [(d.name, str(d.value)) for d in definitions] == [("y", "x_rate"), ("x_rate", "-2*x")]


@pytest.mark.parametrize(
    ("inner", "expected"),
    [("<apply><times/><ci>a</ci><ci>b</ci></apply>", "a*b/2"), ("<ci>a</ci>", "a/2"), ("<cn>3</cn>", "3/2")],
)
def test_a_redundant_apply(inner, expected):
    formula = f"<apply><divide/><apply>{inner}</apply><cn>2</cn></apply>"
    assert str(model_of(defining_y(formula)).definitions[0].value) == expected


def test_an_implicit_compartment_is_left_out_while_it_changes_nothing():
    text = from_antimony("A => B; k*A/(1 + B); A = 1; B = 0; k = 2")
    model = model_of(text)
    assert model.compartments == ()
    assert [species.compartment for species in model.species] == [None, None]
    resized = model_of(text.replace('size="1"', 'size="2"'))
    assert [species.compartment for species in resized.species] == ["default_compartment"] * 2
