import re
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics.terminal import render_diagnostics
from lumpwise_dsl.formats import lump
from lumpwise_dsl.lump.semantics import analysis, runs
from lumpwise_dsl.lump.semantics.analysis import analyze, read_once
from lumpwise_dsl.lump.semantics.brackets import BracketReader
from lumpwise_dsl.lump.semantics.contribution import Scope, interpret
from lumpwise_dsl.lump.semantics.plain import PlainReader
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.model.validation import validate
from tests.dsl.lump_strategies import SCRAPS
from tests.dsl.marked import codes, edited, model_of
from tests.engine.models import multisite


def test_every_subject_has_a_place():
    text = "parameter k\nA -> B @ k  # c\nspecies B\n  dx/dt = (1 +\n 2)\nobserve A, s = A + B\n"
    assert {subject: text[start:end] for subject, (start, end) in lump.read(text).places.items()} == {
        **{("name", name): name for name in "kABx"},
        ("reaction", 0): "A -> B @ k",
        ("ode", "x"): "dx/dt = (1 +\n 2)",
        ("observable", 0): "A",
        ("observable", 1): "s = A + B",
    }
    assert lump.read(text).places["name", "B"].start == text.index("species B") + len("species ")


def test_only_changed_statements_are_parsed_again(monkeypatch):
    text = "x' = f(x)\ny' = exp(y)\nfunction f(a) = a\n"
    before, parsed = analyze(text), []
    monkeypatch.setattr(analysis, "Statement", lambda piece: parsed.append(piece) or Statement(piece))
    analyze("z' = 1\n" + text, before)
    assert parsed == ["z' = 1\n"]
    after = analyze(text.replace("f(a)", "f(a, b)"), before)
    assert parsed[1:] == ["function f(a, b) = a\n", "x' = f(x)\n"]
    assert [each.code for each in after.reading.diagnostics] == ["wrong-arguments"]


@settings(max_examples=400)
@given(SCRAPS, SCRAPS)
def test_any_text_gives_a_valid_model_or_placed_errors_whatever_came_before(common, added):
    text = f"{common}\n{added}"
    fresh, again = analyze(text).reading, analyze(text, analyze(common + "\n")).reading
    assert (fresh.model, fresh.diagnostics) == (again.model, again.diagnostics)
    assert fresh.model is None or validate(fresh.model) == []
    assert all(0 <= start <= end <= len(text) for start, end in fresh.places.values())
    for each in fresh.diagnostics:
        assert 0 <= each.span.start <= each.span.end <= len(text)
        assert all(edited(text, fix.edits) != text for fix in each.fixes)
    assert not re.search(
        r"\b(NAME|NUMBER|OPEN|CLOSE|END|STRAY)\b", render_diagnostics(fresh.diagnostics, text)
    )


def spaced(*parts):
    gap = st.sampled_from(["", " ", " ", " ", "  "])
    return st.tuples(*(piece for part in parts for piece in (part, gap))).map("".join)


def one_of(words):
    return st.sampled_from(words.split("|"))


_NAME = one_of("A|B|C|S_1|E1|e|k|kon|d|rate2|A|B|rate|time|pi|model|in|α")
_TERM = spaced(one_of("|||||2 |3*|0 |1 |2|0.5 "), _NAME)
_SIDE = st.lists(_TERM, max_size=3).map("+ ".join) | st.just("0")
_VALUE = _NAME | one_of("k|kon|1|0|0.50|2.|1e-3|2*k|k/kon*3|0*k|1/k|k**2|-k|1e9999|0,5")
_END = one_of("\n|\r\n||# note\n|#\n|# Caveat: a -> b @ c \n")
_ITEMS = st.lists(spaced(_NAME, one_of("|= 1|=0|= 0.0|= 2e3|= k")), min_size=1, max_size=3).map(",".join)
_LINES = st.one_of(
    spaced(one_of("|||r1:|model:"), _SIDE, st.just("->"), _SIDE, st.just("@"), _VALUE, _END),
    spaced(_SIDE, one_of("<->|<->|->|-->"), _SIDE, st.just("@"), _VALUE, one_of(", |, |,"), _VALUE, _END),
    spaced(one_of("parameter |species |fixed species |"), _ITEMS | st.just(""), _END),
    spaced(st.just("observe "), _ITEMS, _END),
).map(lambda line: line.rstrip(" "))


def test_the_short_cut_agrees_with_the_parser():
    taken = set()

    @settings(max_examples=600)
    @given(_LINES)
    def agree(line):
        if plain := PlainReader().read(line):
            taken.add(plain.kind)
            assert plain == interpret(Statement(line), Scope())

    agree()
    assert taken == {"reaction", "parameter", "species", "observe", "blank"}


_GENERATED_SIDE = st.lists(one_of("A|B|C|D|2 A|E1|k|null|rate"), max_size=3).map(" + ".join)
_GENERATED = st.tuples(
    one_of("|||||r1: |# "), _GENERATED_SIDE, one_of(" -> | -> | -> | <-> "), _GENERATED_SIDE,
    one_of(" @ k| @ k| @ 2*kon| @ k, kon| @ k*A| @ q| @ exp(k)| rate k*B"), one_of("\n|\n|\r\n|  # a -> b @ kon\n"),
).map("".join)  # fmt: skip


@settings(max_examples=300)
@given(st.lists(_GENERATED | one_of("\n|# above\n|species C = 1\n|observe B\n|x' = -x\n"), max_size=8))
def test_runs_of_reactions_are_read_as_their_lines_are(lines):
    text = "".join(["parameter k, kon\n", *lines])
    with patch.object(analysis, "_SHORTEST_WITH_RUNS", 0):
        quick, full = lump.read(text), analyze(text).reading
    assert (quick.model, quick.diagnostics, dict(quick.places)) == (
        full.model,
        full.diagnostics,
        dict(full.places),
    )


_SOUND = st.tuples(
    one_of("A|B|A + B|2 C|D"), one_of(" -> "), one_of("A|B|C + D|E1"), one_of(" @ k| @ k| @ 0*kon| @ 1"), one_of("\n")
).map("".join)  # fmt: skip
_NEW_LINES = st.lists(_SOUND | _SOUND | _GENERATED | one_of("\n|# above\n|observe B\n"), max_size=2)


@settings(max_examples=300)
@given(st.lists(_SOUND, max_size=10), st.lists(st.tuples(st.integers(0, 9), st.integers(0, 2), _NEW_LINES)))
def test_runs_that_are_known_from_earlier_versions_change_nothing(lines, edits):
    known = {}
    for start, removed, added in [(0, 0, []), *edits]:
        lines[start : start + removed] = added
        text = "".join(["parameter k, kon\n", *lines])
        with patch.object(analysis, "_SHORTEST_WITH_RUNS", 0), patch.object(runs, "_LINES_OF_A_KNOWN_RUN", 3):
            quick, full = read_once(text, known), analyze(text).reading
        assert (quick.model, quick.diagnostics) == (full.model, full.diagnostics)
        assert dict(quick.places) == dict(full.places)


def test_only_the_run_with_an_edit_is_read_again():
    lines, known = multisite(5).splitlines(keepends=True), {}
    before = read_once("".join(lines), known).model.reactions
    after = read_once("".join([*lines[:1200], "E -> F @ kon_e\n", *lines[1200:]]), known).model.reactions
    assert 0 < len(set(map(id, after)) - set(map(id, before))) <= 501


def test_a_generated_network_is_not_read_line_by_line(monkeypatch):
    text = multisite(4)
    expected = analyze(text).reading
    monkeypatch.setattr(analysis, "analyze", None)
    assert lump.read(text).model == expected.model


@pytest.mark.parametrize(
    "expression",
    [
        "(" * 200_000 + "x" + ")" * 200_000,
        "-" * 5_000 + "x",
        "x^" * 5_000 + "x",
        "9^9^9^9",
        "((x + 1)^1000*2)^1000",
        "1e4000^9999",
        "1e999999999",
        "1e-" + "9" * 3000,
        "1" * 100_000,
    ],
    ids=lambda expression: expression[:12],
)
def test_beyond_a_limit(expression):
    assert codes(f"x' = {expression}") == ["limit"]


def test_deep_and_long_input_within_the_limits_needs_no_recursion():
    depth = limits.NESTING - 1
    lets = "".join(f"let v{i} = v{i + 1} + x\n" for i in range(2000))
    text = f"x' = {'exp(' * depth}x{')' * depth}\ny' = {' + '.join(['x*y'] * 3000)}\n{lets}let v2000 = x\nobserve v0"
    model = model_of(text)
    assert len(model.odes[1].derivative.args) == 3000
    assert model_of(lump.write(model)) == model


def test_a_flood_of_errors_is_cut_short():
    found = codes("".join(f"junk {i}\n" for i in range(5000)))
    assert found == ["unknown-statement"] * limits.ERRORS + ["limit"]
    assert codes("A -> B @ k\n" * 5000) == ["unknown-name"] * 20


def test_too_many_lines():
    assert codes("\n" * (limits.LINES + 1)) == ["limit"]


@pytest.mark.parametrize("text", ["", " \n\n", "\ufeff# only a comment"])
def test_an_empty_file(text):
    assert codes(text) == ["empty-model"]


_SUM = " + ".join(f"x{i}/K{i}" for i in range(30))


@pytest.mark.parametrize(
    ("line", "taken"),
    [
        (f"x' = -a*x/(1 + {_SUM})  # note\n", True),
        (f"dx/dt = b*(pi - {_SUM})^2 - c/ (time +\n {_SUM})*d", True),
        (f"J: 2 A <-> B rate mm(A, k/({_SUM}), K)", True),
        (f"A -> B @ k/({_SUM})", False),
        (f"(2*({_SUM})) A -> B rate k", False),
        (f"x' = 0*({_SUM.replace('+', '*')})", False),
        (f"x' = 1/({_SUM} +)", False),
        (f"x' = 1/({_SUM}) y", False),
        (f"x' = `1`/({_SUM})", False),
        (f"x' = 1  # 1/({_SUM})", False),
    ],
    ids=lambda value: str(value)[:16],
)
def test_the_short_cut_for_long_brackets_agrees_with_the_parser(line, taken):
    assert BracketReader(Scope()).read(line) == (interpret(Statement(line), Scope()) if taken else None)


def test_a_stoichiometry_that_varies_is_found_between_runs():
    run = "".join(f"A{index} + A{index} -> B + A{index + 1} @ 1\n" for index in range(1000))
    text = f"parameter n = 2\n{run}B -> (n) C @ 1\n{run}observe B\n"
    assert lump.read(text).model == analyze(text).reading.require_model()
    errors = lump.read(text.replace("parameter n = 2", "let n = A0")).diagnostics
    assert [error.code for error in errors] == ["not-constant"]
