import pytest

from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.lump.semantics.analysis import analyze
from lumpwise_dsl.model.shorthands import SHORTHANDS
from lumpwise_server.queries.refactorings import refactorings_at
from tests.dsl.marked import edited

MODEL = "species S, P, I\nparameter v, K, Vmax, Km, Ki, Vf, Vr, Ks, Kp, n\n"


def rewritten(line):
    """Each result by the title of its fix."""
    text, offset = (MODEL + line).replace("$0", ""), (MODEL + line).index("$0")
    fixes = refactorings_at(analyze(text), Span(offset, offset))
    return {fix.title: edited(text, fix.edits).removeprefix(MODEL) for fix in fixes}


@pytest.mark.parametrize(
    ("line", "result"),
    [
        ("S -> P rate $0mm(S, Km=K, Vmax=v)  # c", "S -> P rate v*S/(K + S)  # c"),
        ("$0S' = 1 - 2*mm(S + P, v, K)", "S' = 1 - 2*v*(S + P)/(K + S + P)"),
        ("S' = 1/-$0mm(S, v, K)", "S' = 1/-(v*S/(K + S))"),
        ("S' = $0mm(S, v, pi)^2", "S' = (v*S/(pi + S))^2"),
        ("S' = mm(S, v, K) + mm($0P, v, K)", "S' = mm(S, v, K) + v*P/(K + P)"),
    ],
)
def test_write_out(line, result):
    assert rewritten(line) == {"Write out `mm` as its formula": result}


@pytest.mark.parametrize(
    ("line", "law", "result"),
    [
        ("S -> P rate $0S*v/(S + K)", "mm", "S -> P rate mm(S, v, K)"),
        ("S -> P rate(v*S)/($0K + S)", "mm", "S -> P rate mm(S, v, K)"),
        ("$0P' = v*S^n/(K^n + S^n) - P", "hill", "P' = hill(S, v, K, n) - P"),
        ("function f(s) = $0v*s/(K + s)", "mm", "function f(s) = mm(s, v, K)"),
    ],
)
def test_use_the_shorthand(line, law, result):
    assert rewritten(line) == {f"Use the shorthand `{law}`": result}


@pytest.mark.parametrize("law", SHORTHANDS.values(), ids=list(SHORTHANDS))
def test_there_and_back(law):
    call = f"{law.name}({', '.join(law.arguments)})"
    (formula,) = rewritten(f"$0S' = {call}").values()
    assert list(rewritten(f"$0{formula}").values()) == [f"S' = {call}"]


@pytest.mark.parametrize(
    "line",
    [
        "S' = $0v*S/(K + P)",
        "S' = $0mm(S, v)",
        "S' = $0mm(S, v,  # would be lost\n K)",
        "S' = $0mm(S, v, K) + v*S/(K + S)\nfunction mm(a, b, c) = a",
    ],
)
def test_nothing_to_offer(line):
    assert rewritten(line) == {}
