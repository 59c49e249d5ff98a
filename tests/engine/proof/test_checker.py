from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lumpwise
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.checker import Claim, RefutedError
from lumpwise.proof.system import build_system
from lumpwise_dsl.expr.graph import ONE, ZERO, name, number
from lumpwise_dsl.model import Observable, Ode, Options, Species
from tests.corpus import EXAMPLES
from tests.dsl.formulas import parse_expression
from tests.engine.planted import planted_odes


def forms_of(reduction):
    return {variable.name: dict(variable.form) for variable in reduction.variables}


def prove(reduction, forms=None, reduced=None):
    system = build_system(reduction.original)
    Claim(system, forms or forms_of(reduction), reduced or reduction.model).prove(Budget(None))


@pytest.fixture(params=sorted(path.name for path in EXAMPLES.glob("*.lump")))
def example(request):
    reduction = lumpwise.reduce(replace(lumpwise.load(EXAMPLES / request.param), options=Options()))
    prove(reduction)
    return reduction


def test_rejects_every_matrix_with_one_entry_changed(example):
    for variable in example.variables:
        for species in example.species:
            forms = forms_of(example)
            forms[variable.name][species] = variable.form.get(species, ZERO) + ONE
            with pytest.raises(RefutedError):
                prove(example, forms)


def test_rejects_every_model_with_one_rate_changed(example):
    model, nudge = example.model, parse_expression("1 + 1e-40")
    for field, key in (("reactions", "rate"), ("odes", "derivative")):
        items = getattr(model, field)
        for index, item in enumerate(items):
            changed = (
                *items[:index],
                item._replace(**{key: getattr(item, key) * nudge}),
                *items[index + 1 :],
            )
            with pytest.raises(RefutedError):
                prove(example, reduced=replace(model, **{field: changed}))


@settings(max_examples=30)
@given(planted_odes(), st.data())
def test_rejects_a_planted_model_with_one_equation_changed(planted, data):
    reduction = lumpwise.reduce(lumpwise.parse(planted[0]))
    target = data.draw(st.sampled_from(reduction.variables))
    extra = data.draw(st.sampled_from([ONE, name(target.name), ONE / (number(7) + name(target.name))]))
    odes = [Ode(v.name, v.derivative + extra if v is target else v.derivative) for v in reduction.variables]
    wrong = replace(reduction.model, odes=tuple(odes))
    with pytest.raises(RefutedError):
        prove(reduction, reduced=wrong)
    with pytest.raises(RefutedError):
        Claim(build_system(reduction.original), forms_of(reduction), wrong).spot_check(1e-9, Random(0))


@settings(max_examples=30)
@given(planted_odes(), st.data())
def test_rejects_a_planted_matrix_with_one_entry_changed(planted, data):
    reduction = lumpwise.reduce(lumpwise.parse(planted[0]))
    forms = forms_of(reduction)
    form = forms[data.draw(st.sampled_from(sorted(forms)))]
    species = data.draw(st.sampled_from(reduction.species))
    form[species] = form.get(species, ZERO) + number(17)
    with pytest.raises(RefutedError):
        prove(reduction, forms)


def test_rejects_a_lost_or_changed_observable(example):
    first, *rest = example.model.observables
    for observables in ((), (Observable(first.value * number(2)), *rest)):
        with pytest.raises(RefutedError):
            prove(example, reduced=replace(example.model, observables=observables))


@pytest.mark.parametrize("fixed", [False, True])
def test_rejects_a_model_that_leans_on_a_dropped_species(fixed):
    reduction = lumpwise.reduce(lumpwise.parse("x' = z\nz' = -z\nobserve x"))
    wrong = replace(
        reduction.model, species=(Species("x"), Species("z", fixed=fixed)), odes=reduction.model.odes[:1]
    )
    with pytest.raises(RefutedError):
        prove(reduction, {"x": {"x": ONE}}, wrong)


def test_rejects_coefficients_that_vary():
    reduction = lumpwise.reduce(lumpwise.parse("x' = 0\nz' = 0\nobserve x"))
    wrong = replace(reduction.model, species=(Species("x"), Species("w")))
    for coefficient in ("time", "x"):
        with pytest.raises(RefutedError):
            prove(reduction, {"x": {"x": ONE}, "w": {"z": parse_expression(coefficient)}}, wrong)


def test_does_not_confuse_different_opaque_calls():
    reduction = lumpwise.reduce(lumpwise.parse("x' = exp(x)\nobserve x"))
    for derivative in ("exp(2*x)", "log(x)", "exp(x)^2"):
        with pytest.raises(RefutedError):
            prove(reduction, reduced=replace(reduction.model, odes=(Ode("x", parse_expression(derivative)),)))
    prove(
        reduction,
        reduced=replace(reduction.model, odes=(Ode("x", parse_expression("exp((x^2 + x)/(1 + x))")),)),
    )
