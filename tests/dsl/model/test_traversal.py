from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import pytest

import lumpwise
from lumpwise.proof.checker import Claim
from lumpwise.proof.system import build_system
from lumpwise.simulation import simulate
from lumpwise_dsl.expr.graph import ONE, Expr, name, number, substitute
from lumpwise_dsl.formats.registry import FORMATS
from lumpwise_dsl.model import Alias, Event, Model, Name, Note
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.metadata import Description, Metadata
from lumpwise_dsl.model.traversal import content_of, formulas_of, map_formulas, mapped, visit

WHOLE = lumpwise.parse("""
# A note
# Caveat: a caveat

model whole
parameter k = 2, n = 1  # rates
compartment cell = 3
species A = 4 in cell, B
function twice(x) = 2*x
let total = A + B
A -> (n) B rate twice(k)*A
C' = total
observe C
option parameters = values
option until = 10
option protect = A
""")
WHOLE = replace(
    WHOLE,
    events=(Event(name("C"), (("B", ONE),)),),
    aliases=(Alias("A", "the substrate", "s1"),),
    metadata=Metadata((Description("k", "parameter", units=(("hertz", 1),)),)),
)


class Pulse(NamedTuple):
    target: Name
    size: Expr
    note: Note = ""


@dataclass(frozen=True)
class Grown(Model):
    pulses: tuple[Pulse, ...] = ()


GROWN = Grown(**vars(WHOLE), pulses=(Pulse("A", name("k"), "a pulse"),))
CONSUMERS = {
    **{key: entry.write for key, entry in FORMATS.items() if entry.writable},
    "reduce": lumpwise.reduce,
    "suggest": lumpwise.suggest,
    "simulate": lambda model: simulate(model, 1),
    "checker": lambda model: Claim(
        build_system(WHOLE), {s.name: {s.name: ONE} for s in WHOLE.species}, model
    ),
}
# The consumers that are meant to refuse a field, with that field.
REFUSALS = {"erode": "events"}


def test_the_sample_sets_every_field_so_a_new_one_must_be_handled_below():
    assert [field.name for field in fields(Model) if getattr(WHOLE, field.name) == field.default] == []


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_every_field_is_handled_or_known_to_be_refused(consumer):
    model = WHOLE
    if refused := REFUSALS.get(consumer):
        with pytest.raises(lumpwise.ModelError, match=refused):
            CONSUMERS[consumer](model)
        model = replace(model, **{refused: ()})
    assert CONSUMERS[consumer](model)


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_an_unknown_part_is_refused_by_name(consumer):
    model = replace(GROWN, **{REFUSALS[consumer]: ()}) if consumer in REFUSALS else GROWN
    with pytest.raises(lumpwise.ModelError, match="cannot handle the model's pulses"):
        CONSUMERS[consumer](model)


def test_a_new_field_is_visited_mapped_and_compared():
    assert formulas_of(GROWN) == [*formulas_of(WHOLE), name("k")]
    assert "a pulse" in visit(GROWN, "note")
    changed = map_formulas(GROWN, lambda formula: substitute(formula, {"k": number(7)}))
    assert changed.pulses == (Pulse("A", number(7), "a pulse"),)
    assert mapped(GROWN, {"name": str.lower}).pulses[0].target == "a"
    assert content_of(GROWN) != content_of(replace(GROWN, pulses=changed.pulses))


@pytest.mark.parametrize(
    "field", [field for field in fields(Model) if field.name != "notes"], ids=lambda f: f.name
)
def test_every_field_but_the_notes_is_content(field):
    assert content_of(replace(WHOLE, **{field.name: field.default})) != content_of(WHOLE)


def test_notes_are_no_content():
    silent = mapped(GROWN, {"note": lambda _: ""})
    assert silent != GROWN
    assert content_of(silent) == content_of(GROWN)


def test_a_field_of_an_unknown_type_is_not_passed_over():
    @dataclass(frozen=True)
    class Odd(Model):
        table: dict[str, Expr] | None = None

    with pytest.raises(TypeError, match="does not know the type"):
        formulas_of(Odd())


def test_dependencies_look_inside_functions_but_not_at_their_arguments():
    model = lumpwise.parse("parameter k, x, q = f(2)\nfunction f(x) = k*x\nA -> @ q*x")
    assert reachable_names(model, [name("q")]) == {"q", "f", "k"}
