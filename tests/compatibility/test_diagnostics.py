"""Each fault keeps its code and its level. The editor's own codes are in test_server.py and test_settings.py."""

import gzip
import re
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("folder")

ERRORS = {
    "syntax": "x' = 1 +",
    "unexpected-character": "x' = x²",
    "unmatched-bracket": "x' = (1",
    "unclosed-quote": "x' = `a",
    "unknown-statement": "paramter k = 1",
    "missing-operator": "x' = 2 x",
    "decimal-comma": "parameter k = 0,5",
    "missing-rate": "A -> B",
    "constant-count": "A <-> B @ 1",
    "ambiguous-stoichiometry": "2E+3S -> P @ 1",
    "unknown-option": "x' = 1\noption parameters = unheard",
    "empty-model": "# nothing",
    "unknown-name": "x' = k",
    "unknown-function": "x' = unheard(x)",
    "wrong-kind": "parameter k\nx' = k(1 - x)",
    "wrong-arguments": "x' = mm(x)",
    "reserved-name": "parameter time = 1",
    "duplicate-name": "parameter k, k",
    "duplicate-ode": "x' = 1\nx' = 2",
    "duplicate-statement": "model A\nmodel B",
    "cycle": "let a = b\nlet b = a",
    "not-constant": "parameter k = x\nx' = k",
    "reaction-and-ode": "A -> B @ 1\nA' = 1",
    "mixed-compartments": "compartment c = 1, d = 2\nspecies A in c, B in d\nA + B -> @ 1",
    "limit": "x' = 1e999999999",
}
WARNINGS = {
    "decimal-comma": "A <-> B @ 0,5",
    "flux-as-constant": "A -> B @ 2*A",
    "compartment-of-last": "compartment c = 1\nspecies A, B in c\nA -> B @ 1",
    "duplicate-label": "r: A -> B @ 1\nr: B -> A @ 1",
}
MATH = '<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>'
ONE = MATH.format("<cn>1</cn>")


def level(cli, code, name, content, command="check"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    run = cli(f"{command} {name}")
    assert code in run.codes, run.err
    assert run.code == (1 if run.codes[code] == "error" else 0)
    return run.codes[code]


@pytest.mark.parametrize("code", ERRORS)
def test_errors_in_the_text(cli, code):
    assert level(cli, code, "model.lump", ERRORS[code]) == "error"


@pytest.mark.parametrize("code", WARNINGS)
def test_warnings_about_the_text(cli, code):
    assert level(cli, code, "model.lump", WARNINGS[code]) == "warning"


def test_a_message_has_the_file_line_and_column(cli):
    Path("model.lump").write_text("parameter kcat\nS -> P @ kact\n")
    assert "model.lump:2:10" in cli("check model.lump").err


@pytest.mark.parametrize(
    ("code", "command", "text"),
    [
        ("no-observable", "reduce", "x' = 1"),
        ("no-states", "reduce --eliminate-conserved", "parameter k = 1"),
        ("zero-denominator", "reduce", "x' = 1/(x - x)\nobserve x"),
        ("missing-value", "simulate --until 1", "parameter k\nx' = k"),
        ("simulation-failed", "simulate --until 1", "x' = 1/x"),
        ("cannot-export", "convert -o out.ode", "x' = sin(time)"),
    ],
)
def test_errors_of_a_command(cli, code, command, text):
    assert level(cli, code, "model.lump", text, command) == "error"


@pytest.mark.parametrize(
    ("code", "name", "content"),
    [
        ("unreadable-file", "model.lump.gz", gzip.compress(b"x' = 1\n" * 50, mtime=0)[:-12]),
        ("not-a-model", "model.xml", "<!DOCTYPE html><html><body>Not found</body></html>"),
        ("unknown-format", "model.txt", "Dear reader"),
        ("invalid-antimony", "model.ant", "A -> -> B;;; ("),
        ("external-file", "model.ant", 'import "../absent.ant"\nA -> B; 1'),
    ],
)
def test_errors_in_a_file(cli, code, name, content):
    assert level(cli, code, name, content) == "error"


@pytest.mark.parametrize(
    ("code", "old", "new"),
    [
        ("ambiguous-power", "k*A", "-A^2"),
        ("implicit-flux", "arbitrary ", ""),
        ("undeclared-name", "k*A", "other*A"),
        ("unused-view", "end model", "begin views\nv = absent\nend views\nend model"),
    ],
)
def test_warnings_about_erode(cli, code, old, new):
    assert level(cli, code, "model.ode", Path("dialect.ode").read_text().replace(old, new)) == "warning"


def before_reactions(part):
    return "(?=<listOfReactions>)", part


@pytest.mark.parametrize(
    ("code", "expected", "edit"),
    [
        ("invalid-xml", "error", ("</model>", "")),
        ("invalid-sbml", "error", ('species="A"', 'species="absent"')),
        ("xml-entity", "error", ("(?=<sbml )", '<!DOCTYPE sbml [<!ENTITY word "text">]>')),
        ("no-kinetic-law", "error", ("<kineticLaw>.*?</kineticLaw>", "")),
        ("no-initial-value", "warning", ('initialConcentration="1"', "")),
        ("no-stoichiometry", "warning", ('stoichiometry="1"', "")),
        ("no-states", "warning", ("<listOfSpecies>.*</listOfReactions>", "")),
        (
            "unsupported-construct",
            "error",
            before_reactions(
                f"<listOfRules><algebraicRule>{MATH.format('<ci>A</ci>')}</algebraicRule></listOfRules>"
            ),
        ),
        (
            "left-out",
            "warning",
            before_reactions(
                f"<listOfConstraints><constraint>{MATH.format('<true/>')}</constraint></listOfConstraints>"
            ),
        ),
        (
            "rule-and-reaction",
            "warning",
            before_reactions(f'<listOfRules><rateRule variable="A">{ONE}</rateRule></listOfRules>'),
        ),
    ],
)
def test_faults_in_sbml(cli, code, expected, edit):
    text = re.sub(*edit, Path("imported.xml").read_text(), flags=re.S)
    assert level(cli, code, "model.xml", text) == expected
