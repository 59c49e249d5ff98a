"""A planted suggestion of each kind is found, and whatever is suggested holds in simulation."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import lumpwise
from lumpwise.output.export import render
from lumpwise.simulation import simulate
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.model import Observable

# Bounded laws, so that every trajectory exists.
LAWS = ["1/(1 + {u}^2)", "{u}*{v}/(2 + {u}^2 + {v}^2)", "{v}/(3 + {u}^2)", "{u}/(1 + {v}^2)"]
EXAMPLES = settings(max_examples=8)
weights = st.sampled_from([2, 3, -1, 5])


@st.composite
def laws(draw, u, v):
    return f"({draw(st.integers(1, 4))}*{draw(st.sampled_from(LAWS)).format(u=f'({u})', v=f'({v})')})"


def suggestions(lines, kind, observe=None):
    model = lumpwise.parse("\n".join(["species x = 1, u = 0.5, v = 0.5, w = 2", *lines]))
    found = lumpwise.suggest(model, observe, budget=None)
    for suggestion in found:
        assert_holds(model, suggestion)
    return [suggestion for suggestion in found if suggestion.kind == kind]


def assert_holds(original, suggestion):
    smaller = lumpwise.parse(render(suggestion.model, "lump"))
    if suggestion.kind in ("conserved", "backward"):
        assert len(smaller.species) == suggestion.dimension
        watched = suggestion.observe or [species.name for species in original.species]
        if suggestion.kind == "backward":
            leaders = dict(condition.split(" = ") for condition in suggestion.conditions)
            starts = {species.name: species.initial for species in original.species}
            species = tuple(s._replace(initial=starts[leaders.get(s.name, s.name)]) for s in original.species)
            assert suggestion.holds == (species == original.species)
            original = replace(original, species=species)
        pairs = [(Observable(name(key)), Observable(name(key))) for key in watched]
        if suggestion.observe:
            pairs = list(zip((before for before, _ in pairs), smaller.observables, strict=True))
    else:
        reduction = lumpwise.reduce(smaller)
        assert reduction.dimension == suggestion.dimension
        original = smaller if not suggestion.holds else original
        pairs, smaller = (
            list(zip(smaller.observables, reduction.model.observables, strict=True)),
            reduction.model,
        )
    for before, after in pairs:
        np.testing.assert_allclose(
            trajectory(smaller, after), trajectory(original, before), rtol=1e-5, atol=1e-6
        )


def trajectory(model, observable):
    return simulate(replace(model, observables=(Observable(observable.value, "watched"),)), 1, 4)["watched"]


@EXAMPLES
@given(laws("x", "u"), laws("u", "x"), laws("v", "w"), laws("w", "x"))
def test_observe(f, g, h, k):
    found = suggestions([f"x' = {f} + u", f"u' = {g} - x", f"v' = {h}", f"w' = {k}"], "observe")
    assert any({"x", "u"} <= set(s.observe) and s.dimension == 2 for s in found)


@EXAMPLES
@given(weights, laws("x", "v"), laws("u", "w"), laws("w", "x"))
def test_conserved(c, f, g, h):
    lines = [f"x' = {f} - x", f"u' = ({c})*{g}", f"v' = -{g}", f"w' = {h} - w"]
    alone = suggestions(lines, "conserved", "x")[-1]
    assert alone.dimension == 3
    assert alone.forms == ({-1: "u - v"}.get(c, f"u + {c}*v"),)


@EXAMPLES
@given(weights, laws("x", "w"), st.booleans(), st.data())
def test_condition(c, f, holds, data):
    reached = data.draw(laws(f"u + ({c})*v", "x"))
    lines = [
        f"parameter a = 1, b = {1 if holds else 2}, d = 7",
        f"x' = {reached}",
        "u' = -a*u*w",
        "v' = x - b*v*w",
    ]
    found = suggestions([*lines, f"w' = {f} - d*w"], "condition", "x")
    assert (("b = a",), holds, 3) in [(s.conditions, s.holds, s.dimension) for s in found]


@EXAMPLES
@given(laws("x", "u + v"), laws("u + v", "w"), laws("u", "x"), laws("w", "x"))
def test_partition(f, g, h, k):
    lines = [f"x' = {f} + w", f"u' = {g} - {h}", f"v' = {h}", f"w' = {k} - w^2"]
    assert [s.observe for s in suggestions(lines, "partition", "x")] == [("x", "u + v", "w")]


@EXAMPLES
@given(st.sampled_from(LAWS), laws("u", "v"), laws("w", "u"))
def test_backward(law, f, g):
    lines = [
        f"x' = {f}",
        f"u' = {law.format(u='u', v='x')} - v",
        f"v' = {law.format(u='v', v='x')} - u",
        f"w' = {g}",
    ]
    assert (("v = u",), True) in [(s.conditions, s.holds) for s in suggestions(lines, "backward")]


@EXAMPLES
@given(weights, weights, laws("x", "v"), laws("v", "w"), st.data())
def test_hidden(c, d, f, g, data):
    first, second = f"x + ({c})*u", f"v + ({d})*w"
    lines = [
        f"x' = {data.draw(laws(first, second))} + {second} - ({c})*{f}",
        f"u' = {f}",
        f"v' = {data.draw(laws(second, first))} - ({first}) - ({d})*{g}",
        f"w' = {g}",
    ]
    assert 2 in [suggestion.dimension for suggestion in suggestions(lines, "hidden")]
