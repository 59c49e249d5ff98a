from dataclasses import replace

import pytest

from lumpwise_dsl.expr.graph import ONE
from lumpwise_dsl.model import Definition, Function, Observable, Ode, Parameter, Reaction, Species
from lumpwise_dsl.model.validation import validate
from tests.dsl.formulas import parse_expression as p
from tests.dsl.marked import model_of

SOUND = model_of("parameter k = 1\nfunction f(s) = k*s\nA -> B rate f(A)\nobserve B")


def test_a_sound_model_has_no_errors():
    assert validate(SOUND) == []


@pytest.mark.parametrize(
    ("field", "added", "code", "subject"),
    [
        ("parameters", Parameter("A"), "duplicate-name", ("name", "A")),
        ("parameters", Parameter("q", p("2*B")), "not-constant", ("name", "q")),
        ("species", Species("C", compartment="k"), "wrong-kind", ("name", "C")),
        ("functions", Function("exp", ("x",), p("x")), "reserved-name", ("name", "exp")),
        ("definitions", Definition("v", p("v + 1")), "cycle", ("name", "v")),
        ("observables", Observable(p("k*s")), "unknown-name", ("observable", 1)),
        ("reactions", Reaction((), (("k", ONE),), ONE), "wrong-kind", ("reaction", 1)),
        ("reactions", Reaction((), (("A", p("time")),), ONE), "not-constant", ("reaction", 1)),
        ("reactions", Reaction((), (), p("f(A, B)")), "wrong-arguments", ("reaction", 1)),
        ("reactions", Reaction((), (), ONE, True, p("g(A)")), "unknown-function", ("reaction", 1)),
        ("odes", Ode("B", ONE), "reaction-and-ode", ("reaction", 0)),
    ],
)
def test_broken_guarantee(field, added, code, subject):
    model = replace(SOUND, **{field: (*getattr(SOUND, field), added)})
    assert [(each.code, each.subject) for each in validate(model)] == [(code, subject)]
