import pytest
from hypothesis import given, settings

from lumpwise_dsl.lump.formatter import format_text, formatting_edits
from lumpwise_dsl.lump.semantics.analysis import analyze
from tests.dsl.lump_strategies import SCRAPS
from tests.dsl.marked import edited


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("  parameter k=1,K  =2.50", "parameter k = 1, K = 2.50\n"),
        ("r :2A+B→∅@k * 2", "r: 2 A + B -> ∅ @ k*2\n"),
        ("(1 / K)y⇌0 rate(a − b)", "(1/K) y <-> 0 rate (a - b)\n"),
        ("x ′=-mm ( x,Km = -1,Vmax=2)**-2<3 and(y)", "x' = -mm(x, Km=-1, Vmax=2)^-2 < 3 and (y)\n"),
        ("d ( x ) / dt=1\ndy / dt=1", "d(x)/dt = 1\ndy/dt = 1\n"),
        ("\n\n  #top  \n\n\n\nx'=1#beside\n\n\n", "#top\n\nx' = 1  #beside\n"),
        ("x'=1      # lined\ny'=22     # up\n", "x' = 1    # lined\ny' = 22   # up\n"),
        ("x'=(a # one\n# two\n+f(\nb\n)\n  )", "x' = (a  # one\n    # two\n    + f(\n        b\n    )\n)\n"),
        ("x'=1\r\ny'=2\n", "x' = 1\r\ny' = 2\r\n"),
        ("x'=1\n  y'=(2+  # broken\nz'=3", "x' = 1\n  y'=(2+  # broken\nz' = 3\n"),
    ],
)
def test_layout(before, after):
    assert format_text(analyze(before)) == after
    assert format_text(analyze(after)) == after


@settings(max_examples=300)
@given(SCRAPS)
def test_formatting_keeps_meaning_and_comments_and_is_stable(text):
    before = analyze(text)
    after = analyze(format_text(before))
    assert edited(text, formatting_edits(before)) == after.source.text
    assert after.draft == before.draft
    assert [d.code for d in after.reading.diagnostics] == [d.code for d in before.reading.diagnostics]
    assert after.source.text.count("#") == text.count("#")
    assert format_text(after) == after.source.text
