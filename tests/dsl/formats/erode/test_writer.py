import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lumpwise
from lumpwise.simulation import simulate
from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import ONE, literal, number, rebuild
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.files import read_file
from lumpwise_dsl.formats import erode
from lumpwise_dsl.model import Model, Ode, Parameter, Reaction, Species
from lumpwise_dsl.model.dynamics import derivatives
from tests.corpus import CORPUS, needs_corpus
from tests.dsl.formats import samples

NETWORK = """
    parameter Kd = koff/kon, kon = 1.5, koff = .2, v = 2.
    species A = 1, B = A + Kd, C, D = 2
    fixed species ATP = 3, ADP
    let total = A + 2*B
    bind: A + ATP <-> 2 B + ADP @ kon, koff
    B <-> C rate mm(B, v, Kd) - sqrt(C + 1)^3/min(9, 8 + v, 10)
    C -> @ kon*total
    C -> @ koff
    -> 2 C + D @ v
    <-> D @ kon, koff
    -> ADP @ v
    observe total, mixed = A/Kd - C, B + D
"""
ODES = """
    compartment cell = 2
    parameter share = 1/3
    species A = 1 in cell, B in cell
    A -> (share) B + 0.5 C @ 2
    R' = A - R^2
    observe R
"""


def round_trip(model):
    reading = erode.read(erode.write(model))
    assert reading.diagnostics == ()
    return reading.model


def unspelled(expr):
    return fold(expr, lambda node, args: number(node.value) if node.kind == "number" else rebuild(node, args))


@given(samples.expressions(["A", "B", "k"]))
def test_an_ode_comes_back_with_its_brackets_and_signs(rate):
    model = Model("m", (Parameter("k"),), species=(Species("A"), Species("B")), odes=(Ode("A", rate),))
    assert unspelled(round_trip(model).odes[0].derivative) is unspelled(rate)


sides = st.dictionaries(st.sampled_from("AB"), st.sampled_from([ONE, literal("3")]), min_size=1)


@given(sides, sides, samples.expressions(["A", "k"]), st.booleans())
def test_a_reaction_comes_back_with_its_meaning(left, right, rate, mass_action):
    reaction = Reaction(tuple(left.items()), tuple(right.items()), rate, mass_action)
    model = Model("m", (Parameter("k"),), species=(Species("A"), Species("B")), reactions=(reaction,))
    before, after = ([unspelled(e) for e in derivatives(m).values()] for m in (model, round_trip(model)))
    assert after == before


@pytest.mark.parametrize(
    "make",
    [
        lambda: samples.model_of(NETWORK),
        lambda: samples.model_of(ODES),
        lambda: samples.with_hostile_text(samples.model_of(NETWORK)),
        samples.awkward_names,
    ],
)
def test_what_comes_back_moves_the_same_way(make):
    model = make()
    back = round_trip(model)
    before, after = simulate(model, 1, 4), simulate(back, 1, 4)
    for old, new in zip(model.species, back.species[: len(model.species)], strict=True):
        np.testing.assert_allclose(after[new.name], before[old.name], rtol=1e-6, atol=1e-8)
    assert len(back.observables) == len(model.observables)


def test_keeps_to_what_erode_itself_reads():
    text = erode.write(samples.model_of(NETWORK))
    assert "  kon = 1.5\n  Kd = koff/kon\n  v = 2.0\n" in text
    assert "koff = 0.2\n" in text
    assert "  A + ATP -> 2*B + ATP , kon [bind]\n  2*B + ADP -> A + ADP , koff [bind_back]\n" in text
    assert "  C -> SINK , koff\n  C -> 3*C + D , arbitrary v\n" in text
    assert "min(min(9, 8 + v), 10)" in text
    assert "  total = A + 2*B\n  mixed = A/Kd - C\n  view3 = B + D\n" in text


def test_keywords_are_renamed():
    text = erode.write(samples.model_of("parameter n, d\nE' = -E^n^d + α\nα' = 1"))
    assert "d(E_) = -(E_^(n_^d_)) + alpha_\n" in text
    assert "//   alpha_ stands for α\n" in text
    assert not re.search(r"[^\x00-\x7f]", text[text.index("begin model") :])


@pytest.mark.parametrize(
    ("text", "words"),
    [("x' = exp(x)", "`exp`"), ("x' = time", "`time`"), ("x' = piecewise(1, x, 2)", "`piecewise`")],
)
def test_says_what_erode_cannot_express(text, words):
    with pytest.raises(ModelError, match=f"ERODE cannot express .*{words}"):
        erode.write(samples.model_of(text))


def test_definitions_that_double_meet_a_limit():
    lines = [f"let a{level + 1} = a{level}/(1 + a{level})" for level in range(60)]
    with pytest.raises(ModelError, match="limit"):
        erode.write(samples.model_of("\n".join(["let a0 = x", *lines, "x' = a60"])))


@needs_corpus
@pytest.mark.parametrize("file", ["erode/BIOMD0000000503.ode", "erode/wgc2.ode", "paper/BIOMD0000000023.ode"])
def test_published_models_come_back(file):
    model = read_file(CORPUS / file).require_model()
    assert derivatives(round_trip(model)) == derivatives(model)


def test_the_limit_on_growth_holds_for_each_rate_and_not_for_all_together(monkeypatch):
    monkeypatch.setattr(limits, "EXPANDED_NODES", 20)
    model = samples.model_of("parameter k\n" + "".join(f"A{i} -> B @ 2*k\n" for i in range(30)))
    assert len(erode.read(erode.write(model)).model.reactions) == 30
    monkeypatch.setattr(limits, "FILE_BYTES", 50)
    with pytest.raises(ModelError, match="the size of the ERODE file"):
        erode.write(model)


def test_an_eliminated_observable_and_the_caveats_come_back():
    model = replace(lumpwise.parse("A <-> B @ 1, 2\nobserve A, B"), caveats=("Events were ignored.",))
    back = round_trip(lumpwise.reduce(model, eliminate_conserved=True).model)
    assert [str(observable.value) for observable in back.observables] == ["A", "B"]
    assert back.caveats == model.caveats
    assert lumpwise.reduce(back).dimension == 1


def test_a_non_linear_observable_is_refused_by_name():
    with pytest.raises(ModelError, match="the non-linear observable `share`"):
        erode.write(samples.model_of("A -> B @ 1\nlet share = A/(A + B)\nobserve A, share"))
