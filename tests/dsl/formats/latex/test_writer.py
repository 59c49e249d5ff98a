import json
import shutil
import subprocess

import pytest

from lumpwise_dsl.expr.graph import TIME, name
from lumpwise_dsl.formats.latex import latex_expression, latex_name, latex_names, write
from lumpwise_dsl.model.dynamics import derivatives
from tests.corpus import ROOT
from tests.dsl.formats import samples
from tests.dsl.formulas import parse_expression

KATEX = ROOT / "vscode-extension" / "node_modules" / "katex"
MODELS = {
    "features": samples.every_feature,
    "names": samples.awkward_names,
    "hostile": lambda: samples.with_hostile_text(samples.every_feature()),
    "events": lambda: samples.with_hostile_text(samples.dosing()),
    "builtins": samples.every_builtin,
    "long": samples.very_long,
}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x", "x"),
        ("x12", "x_{12}"),
        ("k₁", "k_{1}"),
        ("kcat", r"\text{kcat}"),
        ("beta_old", r"\beta_{\mathrm{old}}"),
        ("α", r"\alpha"),
        ("IFNRJ2_star_SHP2", r"\text{IFNRJ2\_star\_SHP2}"),
        ("STAT1", r"\text{STAT1}"),
        ("Ca2+", r"\text{Ca2+}"),
        ("\\input{x}%", r"\text{\textbackslash{}input\{x\}\%}"),
    ],
)
def test_names(text, expected):
    assert latex_name(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-a*b/(c + d)", r"-\frac{a\,b}{c + d}"),
        ("a - (b - c)", r"a - \left(b - c\right)"),
        ("a/b/c", r"\frac{a}{b\,c}"),
        ("(a + b)*2", r"\left(a + b\right) \cdot 2"),
        ("(-a)^2 - a^2", r"\left(-a\right)^{2} - a^{2}"),
        ("(a^b)^c", r"\left(a^{b}\right)^{c}"),
        ("(1/a)^2", r"\left(\frac{1}{a}\right)^{2}"),
        ("2.5e-3^a", r"\left(2.5 \times 10^{-3}\right)^{a}"),
        ("a*(b < c)", r"a\,\left[b < c\right]"),
        ("factorial(a + 1)", r"\left(a + 1\right)!"),
    ],
)
def test_brackets_and_signs(text, expected):
    assert latex_expression(parse_expression(text)) == expected


def test_a_product_of_words_is_visible():
    assert latex_expression(parse_expression("k1*JAK*R")) == r"k_{1} \cdot \text{JAK} \cdot R"


def test_among_words_every_latin_name_is_upright():
    names = latex_names(["JAK", "IFN", "SHP2", "R", "R_JAK", "beta"])
    assert [names[key] for key in ("R", "R_JAK", "beta")] == [r"\text{R}", r"\text{R\_JAK}", r"\beta"]


def test_a_display_name_stands_in_place_of_an_id():
    assert latex_names(["s47"], {"s47": "EGF receptor"}) == {"s47": r"\text{EGF receptor}"}


def test_different_names_look_different():
    names = latex_names(["x2", "x_2", "x₂", "alpha", "α", "t", "y"])
    assert len(set(names.values())) == len(names)
    assert latex_expression(name("t") * TIME, names) == r"t\,\mathrm{time}"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("case", MODELS)
def test_the_document_compiles(case, tmp_path):
    (tmp_path / "model.tex").write_text(write(MODELS[case]()), encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=nonstopmode", "model.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", check=False)
    assert run.returncode == 0, run.stdout[-2000:]
    assert "Missing character" not in (tmp_path / "model.log").read_text(errors="replace")


def test_text_cannot_end_the_document():
    document = write(MODELS["hostile"]())
    assert document.count(r"\end{document}") == 1
    assert r"\stop" not in document


@pytest.mark.skipif(
    not (shutil.which("node") and KATEX.is_dir()), reason="the extension's KaTeX is not installed"
)
def test_katex_renders_names_and_builtins():
    models = [MODELS[case]() for case in ("features", "names", "builtins")]
    formulas = [latex_expression(rate) for model in models for rate in derivatives(model).values()]
    script = """
        const formulas = JSON.parse(require("fs").readFileSync(0, "utf8"));
        console.log(formulas.map((f) => require(process.argv[1]).renderToString(f, { strict: false })).length);
    """
    run = subprocess.run(
        ["node", "-e", script, KATEX], input=json.dumps(formulas), capture_output=True, text=True, check=False
    )
    assert run.stdout.strip() == str(len(formulas)), run.stderr


def test_phosphate_is_no_greek_letter():
    assert [latex_name(name) for name in ("Pi_ch", "pi", "Π")] == [
        r"\text{Pi\_ch}",
        r"\pi",
        r"\Pi",
    ]


def test_an_event_is_shown_with_all_that_decides_it():
    document = write(samples.dosing())
    shown = [
        "Event dose",
        r"\text{S} &\leftarrow \text{S} + ",
        r"\text{after} &\quad 0.3",
        r"\text{priority} &\quad 2",
        r"\text{k}(0) &=",
    ]
    shown += ["values from when it fires", "called off", "holds at the start"]
    assert [words for words in shown if words not in document] == []
