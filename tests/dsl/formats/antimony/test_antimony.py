import sys
from textwrap import dedent

import pytest

from lumpwise_dsl import limits
from lumpwise_dsl.formats import antimony
from lumpwise_dsl.sources import ReadOptions
from tests.dsl.formats.sbml.documents import from_antimony, only_problem, statements

ENZYME = """\
    /* An enzyme,
       in Tellurium's style. */
    model *enzyme()
      bind: E + S -> ES; kon*E*S - koff*ES  // µM and seconds
      ES -> E + n P; kcat*ES                # import "nothing.ant"
      P -> ; Vmax*P/(0.50 + P)
      E = 1; S = 10; ES = 0; P = 0; n = 2
      kon = 1.0E-3; koff = 0.2; kcat = 5; Vmax = 3.14159265358979323846
      S is "Substrate α"
      model notes ```Free text: " import // ```
    end
"""


def read(text, folder=None):
    return antimony.read(dedent(text), ReadOptions(folder=folder))


def test_reads_as_a_person_would_write_it():
    enzyme = read(ENZYME)
    assert enzyme.diagnostics == ()
    assert statements(enzyme.model) == [
        "# Left out, as they do not affect the dynamics: notes.",
        "model enzyme",
        "parameter kon = 1.0E-3, koff = 0.2, kcat = 5, Vmax = 3.14159265358979323846, n = 2",
        "species E = 1",
        "species S = 10 # Substrate α",
        "species ES, P",
        "bind: E + S <-> ES @ kon, koff",
        "ES -> E + (n) P @ kcat",
        "P -> rate mm(P, Vmax, 0.50)",
        'alias S "Substrate α"',
    ]


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_line_ends_and_pasted_symbols(line_end):
    pasted = dedent(ENZYME).replace("\n", line_end).replace("->", "→").replace("S - k", "S\u00a0− k")
    assert antimony.read(pasted).model == read(ENZYME).model


@pytest.mark.parametrize(
    ("text", "words", "place"),
    [
        ("/* a\nb */ A = 1\nA -> B; k*A +;\nk = 1", "syntax error", "A -> B; k*A +;"),
        ("x = 1; x' = delay(x, 1)", "delays are not supported", "delay"),
        ("A = 1; B = 1\nA -> B; A\nB => A;", "no kinetic law", "=>"),
        ("x = normal(0, 1)", "random distributions are not supported: `normal`", "normal"),
        ("α = 2", "the character 'α'", "α"),
        ("k = 1e999", "cannot hold the number", "1e999"),
        ('A is "open', "never closed", '"'),
        ("k = " + "(" * 200_000, "nesting of brackets", "("),
    ],
    ids=lambda value: value[:20],
)
def test_refuses_with_the_place(text, words, place):
    severity, message, pointed_at = only_problem(read(text))
    assert (severity, pointed_at) == ("error", place)
    assert words in message


def test_imports_come_from_the_folder(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "decay.xml").write_text(from_antimony("model decay()\n x = 2; x' = -x\nend"))
    (tmp_path / "parts" / "pair.ant").write_text(
        'import "decay.xml"\nmodel pair()\n a: decay(); b: decay()\nend'
    )
    model = read('import "parts/pair.ant"\nmodel *top()\n p: pair()\nend', tmp_path).require_model()
    assert [species.name for species in model.species] == ["p_a_x", "p_b_x"]


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ('import "../outside.ant"', "outside the model's folder"),
        ('import "indirect.ant"', "outside the model's folder"),
        ('import "itself.ant"', "imports itself"),
        ('import /* */ "../outside.ant"', "must be followed by"),
    ],
)
def test_imports_that_are_refused(tmp_path, statement, words):
    (tmp_path / "outside.ant").write_text("x = 1; x' = -x")
    folder = tmp_path / "models"
    folder.mkdir()
    (folder / "indirect.ant").write_text('import "../outside.ant"')
    (folder / "itself.ant").write_text('import "itself.ant"')
    assert words in only_problem(read(statement, folder))[1]


def test_modules_that_double_run_into_the_time_limit(monkeypatch):
    monkeypatch.setattr(limits, "NATIVE_SECONDS", 1)
    doubling = "".join(f"model m{n + 1}()\n a: m{n}(); b: m{n}()\nend\n" for n in range(40))
    (diagnostic,) = read(f"model m0()\n x' = -x\nend\n{doubling}").diagnostics
    assert diagnostic.code == "limit"


def test_without_the_package_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "antimony", None)
    (diagnostic,) = read("x' = -x").diagnostics
    assert "-m pip install antimony`" in diagnostic.hint


def test_a_display_name_in_pasted_quotes():
    model = antimony.read("A -> ; A; A = 1; A is “Substrate”").require_model()
    assert model.species[0].note == "Substrate"


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        ("model a\n A -> B; A\nend\nC -> ; 2*C", ["the model `a`"]),
        ("model *a\n A -> B; A\nend\nC -> ; 2*C", ["outside the main model `a`"]),
        ("model a()\n A -> B; A\nend\nmodel b()\n C -> ; C\nend", ["the model `a`"]),
        ("model a()\n A -> B; A\nend\nmodel b()\n part: a(); C -> ; C\nend", []),
        ('function f(x)\n x\nend\nmodel *a()\n A -> B; f(A)\nend\na is "k = 1"\na.sboTerm = 4', []),
    ],
)
def test_what_the_main_model_does_not_use_is_named(text, left_out):
    messages = [d.message for d in read(text).diagnostics if d.code == "left-out"]
    assert len(messages) == len(left_out)
    assert all(words in message for words, message in zip(left_out, messages, strict=True))
