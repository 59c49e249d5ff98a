import pytest

from lumpwise_dsl import limits
from lumpwise_dsl.formats import sbml
from lumpwise_dsl.sources import ReadOptions
from tests.dsl.formats.sbml.documents import defining_y, document, from_antimony, math, only_problem, problems

DECAY = "species A = 1; J: A => ; A\n"
DOSED = f"{DECAY}dose: at time > 1: A = 2"
RULE = f'<listOfRules><assignmentRule variable="A">{math("1")}</assignmentRule></listOfRules>'
PACKAGES = "http://www.sbml.org/sbml/level3/version1"


def with_package(package, required):
    attributes = f'xmlns:p="{PACKAGES}/{package}/version1" p:required="{required}"'
    return document("<p:listOfThings/>", attributes=attributes)


def parameters(*attributes):
    return document(
        f"<listOfParameters>{''.join(f'<parameter {a}/>' for a in attributes)}</listOfParameters>"
    )


RANDOM = f"""<listOfFunctionDefinitions><functionDefinition id="noise">
    <annotation><distribution xmlns="http://sbml.org/annotations/distribution"/></annotation>
    {math("lambda(mean, mean)")}</functionDefinition></listOfFunctionDefinitions>"""
RECURSIVE = f"""<listOfFunctionDefinitions>
    <functionDefinition id="f">{math("lambda(x, f(x))")}</functionDefinition></listOfFunctionDefinitions>"""
ALGEBRAIC = document(f"<listOfRules><algebraicRule>{math('1')}</algebraicRule></listOfRules>")
FAST = from_antimony(DECAY).replace('reversible="false"', 'fast="true"')

# The document, words of the message, and how the text that it points at begins.
REFUSED = {
    "event on a rule": (
        from_antimony(DOSED).replace("</listOfSpecies>", "</listOfSpecies>" + RULE),
        "no event can assign it",
        "<eventAssignment ",
    ),
    "event on nothing": (
        from_antimony(DOSED).replace('variable="A"', 'variable="Z"'),
        "there is no such species",
        "<eventAssignment ",
    ),
    "misspelt delay": (
        from_antimony(DOSED).replace("</trigger>", "</trigger><dealy/>"),
        "cannot hold <dealy>",
        "<dealy/>",
    ),
    "algebraic rule": (ALGEBRAIC, "algebraic rules are not supported", "<algebraicRule>"),
    "fast": (FAST, "fast reactions are not supported: `J`", "<reaction "),
    "delay": (defining_y("delay(a, 1)"), "delays are not supported", "<csymbol "),
    "no law": (from_antimony("species A = 1; J: A => ;"), "no kinetic law", '<reaction id="J"'),
    "qual": (with_package("qual", "true"), "`qual` (logical models)", "<p:listOfThings/>"),
    "multi": (with_package("multi", "true"), "`multi`", "<p:listOfThings/>"),
    "future package": (with_package("novel", "true"), "`novel` is not supported", "<p:listOfThings/>"),
    "calculus": (defining_y("<apply><diff/><ci>a</ci></apply>"), "`diff` is not supported", "<diff/>"),
    "arity": (defining_y("<apply><divide/><ci>a</ci></apply>"), "`divide` cannot take", "<divide/>"),
    "unknown name": (defining_y("a + kact"), "unknown name `kact`", "<ci>"),
    "unknown function": (defining_y("f(a)"), "`f` is not defined", "<ci>"),
    "cycle": (defining_y("y + 1"), "y → y", "<assignmentRule "),
    "recursion": (defining_y("f(a)", RECURSIVE), "f → f", "<functionDefinition "),
    "repeated id": (
        parameters('id="k"', 'id="k" name="é😀"'),
        "`k` already",
        '<parameter id="k" name="é😀"/>',
    ),
    "decimal comma": (
        parameters('name="😀" id="a"', 'id="k" value="0,5"'),
        "not a number",
        '<parameter id="k"',
    ),
    "misspelt element": (document("<listOfReaction/>"), "cannot hold <listOfReaction>", "<listOfReaction/>"),
    "huge exponent": (parameters('id="k" value="1e999999999"'), "limit of 4,000", "<parameter "),
    "long number": (parameters(f'id="k" value="{"1" * 5000}"'), "limit of 4,000 digits", "<parameter "),
    "other XML": ("<svg/>", "not SBML", "<svg/>"),
    "no model": ('<sbml level="3"/>', "no <model>", "<sbml "),
    "unbalanced": (document("<listOfRules>"), "mismatched tag", "m"),
}


@pytest.mark.parametrize(("text", "words", "place"), REFUSED.values(), ids=REFUSED)
def test_refuses_by_name_and_place(text, words, place):
    severity, message, pointed_at = only_problem(sbml.read(text))
    assert severity == "error"
    assert words in message
    assert pointed_at.startswith(place)


def test_an_event_cannot_assign_a_name_twice():
    text = from_antimony(f"{DOSED}, k = 3; k = 1").replace('variable="k"', 'variable="A"')
    assert only_problem(sbml.read(text))[1] == "this event assigns `A` twice"


WARNED = {
    "constraint": (from_antimony(f"{DECAY}constraint c: A > 0"), "constraints are left out"),
    "optional package": (with_package("fbc", "false"), "`fbc` (flux balance constraints) is left out"),
    "distribution": (defining_y("noise(a)", RANDOM), "`noise` is marked as a random draw"),
    "idle event": (document('<listOfEvents><event id="e"/></listOfEvents>'), "events that change nothing"),
    "no initial value": (from_antimony("J: A => ; A"), "`A` has no initial value"),
}


@pytest.mark.parametrize(("text", "words"), WARNED.values(), ids=WARNED)
def test_warns_of_what_it_leaves_out(text, words):
    severity, message, _ = only_problem(sbml.read(text))
    assert severity == "warning"
    assert words in message


def test_ignored_events_are_a_caveat_that_survives_export():
    model = sbml.read(from_antimony(DOSED), ReadOptions(ignore_events=True)).model
    assert model.events == ()
    assert model.caveats == ("Events were ignored (`dose`), so this model departs from its source.",)
    assert sbml.read(sbml.write(model)).model.caveats == model.caveats


def test_a_model_with_no_states_is_read_with_a_warning():
    reading = sbml.read(from_antimony("species $A = 1, $B; B := 2*time; A => B; A"))
    assert [(d.code, d.severity) for d in reading.diagnostics] == [("no-states", "warning")]


def test_nesting_in_a_level_1_formula():
    rule = f'<parameterRule name="y" formula="{"sin(" * 5000}1{")" * 5000}"/>'
    reading = sbml.read(document(f"<listOfRules>{rule}</listOfRules>", 1, 2))
    assert "the nesting of a formula is beyond the limit" in only_problem(reading)[1]


def test_a_file_cut_short_says_so():
    (diagnostic,) = sbml.read(from_antimony(DECAY)[:400]).diagnostics
    assert "cut short" in diagnostic.hint


def test_entities_are_neither_expanded_nor_read(tmp_path):
    other = tmp_path / "other.txt"
    other.write_text("contents of another file")
    growing = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    for declarations in (f'<!ENTITY e0 "ha">{growing}', f'<!ENTITY e12 SYSTEM "{other.as_uri()}">'):
        reading = sbml.read(f"<!DOCTYPE sbml [{declarations}]>{document('<notes>&e12;</notes>')}")
        assert [diagnostic.code for diagnostic in reading.diagnostics] == ["xml-entity"]


@pytest.mark.parametrize(("depth", "is_read"), [(limits.NESTING, True), (200_000, False)])
def test_nesting(depth, is_read):
    reading = sbml.read(defining_y("<apply><sin/>" * depth + "<ci>a</ci>" + "</apply>" * depth))
    assert [diagnostic.code for diagnostic in problems(reading)] == ([] if is_read else ["limit"])


@pytest.mark.parametrize(
    ("text", "is_warned"),
    [
        ("k = 1; at time > 1: k = 2", True),
        ("species A = 1", True),
        ("species A = 1; at time > 1: A = 2", False),
        ("k = 1; k' = -k", False),
    ],
)
def test_the_warning_that_nothing_changes(text, is_warned):
    assert [d.code for d in sbml.read(from_antimony(text)).diagnostics] == ["no-states"] * is_warned
