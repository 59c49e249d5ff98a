"""What we write in SBML or Antimony reads back as the same model, and other tools take it too."""

from dataclasses import replace

import libsbml
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lumpwise
from lumpwise.simulation import simulate
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.builtins import BUILTINS, COMPARISONS
from lumpwise_dsl.expr.graph import TIME, call, literal, name, negate
from lumpwise_dsl.formats import antimony, lump, sbml
from lumpwise_dsl.model import Compartment, Definition, Model, Observable, Ode, Parameter, Reaction, Species
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.shorthands import SHORTHANDS
from tests.dsl.formats.samples import arithmetic_of
from tests.dsl.formats.sbml.documents import from_antimony
from tests.outside_judges import consistency_errors, run_symbols

both_formats = pytest.mark.parametrize("target", [sbml, antimony], ids=["sbml", "antimony"])


def as_sbml(model, target):
    """The export as another tool sees it: Antimony goes through libAntimony alone."""
    text = sbml.write(model) if target is sbml else from_antimony(antimony.write(model))
    assert consistency_errors(text) == []
    return text


AWKWARD = [
    "lambda",
    "gamma",
    "E",
    "α",
    "alpha",
    "Ca2+",
    "time",
    "pi",
    "at",
    "end",
    "k₁",
    "a b",
    "_x",
    "<x>",
    'q"; z = 1',
]
NUMBERS = [
    "2",
    "3",
    "0.50",
    "1e-3",
    "2.5e10",
    "4294967296",
    "0.12345678901234567890",
    "0.12345678901234567891",
]
numbers = st.sampled_from(NUMBERS).map(literal)


def formulas(leaves):
    def compound(inner):
        return st.one_of(
            *arithmetic_of(inner),
            st.builds(call, st.sampled_from(["sin", "log", "log2", "sqrt", "ceil"]), st.tuples(inner)),
            st.builds(call, st.sampled_from(["max", "rem", *COMPARISONS]), st.tuples(inner, inner)),
            st.builds(lambda *args: call("mm", args), inner, inner, inner),
        )

    return st.recursive(st.sampled_from(leaves) | numbers, compound, max_leaves=8)


@st.composite
def models(draw):
    k, free, cell, a, b, x, fixed, total, label = draw(st.permutations(AWKWARD))[:9]
    constants = formulas([name(k), name(free)])
    anything = formulas([*map(name, (k, cell, a, b, x, fixed)), TIME])
    count = st.sampled_from([literal("1"), literal("2"), literal("0.50"), name(k) / literal("3")])
    return Model(
        name=draw(st.sampled_from(["", "plain", "two words", a])),
        parameters=(
            Parameter(k, draw(numbers | numbers.map(negate)), "rate <b>constant</b> & more"),
            Parameter(free),
        ),
        compartments=(Compartment(cell, draw(numbers)),),
        species=(
            Species(a, draw(constants), compartment=cell),
            Species(b, draw(numbers)),
            Species(x, draw(numbers)),
            Species(fixed, draw(numbers), fixed=True),
        ),
        definitions=(Definition(total, draw(anything)),),
        reactions=(
            Reaction(((a, literal("2")),), ((b, draw(count)),), name(k), mass_action=True, name=label),
            Reaction(((b, draw(count)), (fixed, literal("1"))), (), call("exp", [draw(anything)]), name="J"),
        ),
        odes=(Ode(x, draw(anything)),),
        observables=(Observable(name(a)), Observable(name(b) - name(k) * name(x), "gap")),
        parameter_mode=draw(st.sampled_from(["symbolic", "values", "states"])),
        notes=("y = x1 + 2*x2", "  ]]> --> </p> */ end"),
        caveats=('Events were "ignored".',),
    )


def parts(model):
    """Antimony orders things by first mention, and an awkward name doubles as the display name."""
    groups = (
        model.parameters,
        model.compartments,
        model.species,
        model.definitions,
        model.reactions,
        model.odes,
    )
    return [set(group) for group in groups], replace(Model(), **{key: getattr(model, key) for key in HEADING})


HEADING = ("name", "functions", "observables", "parameter_mode", "notes", "caveats")


@settings(max_examples=60)
@given(models())
def test_sbml_round_trips(model):
    text = sbml.write(model)
    assert consistency_errors(text) == []
    assert sbml.read(text).require_model() == model


@settings(max_examples=25)
@given(models())
def test_antimony_round_trips(model):
    assert parts(antimony.read(antimony.write(model)).require_model()) == parts(model)


def arguments_for(function):
    least, most = BUILTINS.get(function) or (len(SHORTHANDS[function].arguments),) * 2
    if function in ("asec", "acsc", "acosh", "acoth"):
        return [name("u") + literal("1")]
    if function == "factorial":
        return [literal("4")]
    return [name("u"), literal("0.3"), negate(name("u")), *map(literal, "234")][
        : most if most is not None else least + 2
    ]


@both_formats
def test_every_function_means_the_same_to_libroadrunner(target):
    functions = [f for f in (*BUILTINS, *SHORTHANDS) if f not in ("inf", "nan", "hill", "hillr")]
    values = [call(function, arguments_for(function)) for function in functions]
    values += [call(law, map(literal, ("1.5", "2", "3", "2.5"))) for law in ("hill", "hillr")]
    values += [call("<", [name("u"), call("inf")]), call("rem", [-literal("7"), literal("2")])]
    values += [call("quotient", [-literal("7"), literal("2")])]
    definitions = tuple(Definition(f"f{index}", value) for index, value in enumerate(values))
    model = Model(
        species=(Species("u", literal("0.2")),), definitions=definitions, odes=(Ode("u", name("u")),)
    )
    ours = simulate(model, 1, steps=2)
    theirs = run_symbols(as_sbml(model, target), [d.name for d in definitions], ours.times)
    for definition, column in zip(definitions, theirs.T, strict=True):
        assert column == pytest.approx(ours[definition.name], rel=1e-6), definition.value


EVERYTHING = """
    compartment cell = 2*K
    parameter k = 0.7, K = 1.5, share = 1/3
    species A = 2 in cell, B = A/4 in cell, free = 1, clock = 1
    fixed species pool = 3, driven = 1
    function inner(s) = k*s*(1 + time)
    function outer(k) = inner(k) + k
    function late(s) = 2*early(s)
    function early(s) = s/(1 + s)
    let J = late(A)
    J: A -> (share/K) free + 1/3 B rate J
    2 A + pool <-> B @ k, K
    free + clock -> clock rate outer(free)*hill(B, 1, K, 2)/9
    driven -> A @ 0.1
    clock' = J - clock
    driven' = -driven
    observe both = cell*A + free, B
"""


@both_formats
def test_the_export_follows_our_own_simulation(target):
    model = lumpwise.parse(EVERYTHING)
    ours = simulate(model, 2, steps=4)
    symbols = [*(species.name for species in model.species), "both", "J"]
    theirs = run_symbols(as_sbml(model, target), symbols, ours.times)
    assert theirs == pytest.approx(np.transpose([ours[symbol] for symbol in symbols]), rel=1e-6)
    again = target.read(target.write(model)).require_model()
    assert again.observables == model.observables
    assert simulate(again, 2, steps=4)["both"] == pytest.approx(ours["both"], rel=1e-6)


@both_formats
def test_notes_and_names_stay_text(target):
    attack = '"; k = 99 // </p><script>x</script> \\'
    model = Model(
        name=attack,
        parameters=(
            Parameter("k", literal("1"), attack),
            Parameter(f"{attack}\nk = 98", literal("2"), "\x00\ud800"),
        ),
        notes=(attack, "a\nk = 97", 'import "other.ant"', '! caveat text="made up"', "a\\"),
        caveats=(f"{attack}\rk = 96",),
    )
    document = libsbml.readSBMLFromString(as_sbml(model, target))
    assert [parameter.getValue() for parameter in document.getModel().getListOfParameters()] == [1, 2]
    assert "<script>" not in sbml.write(model)
    assert target.read(target.write(model)).require_model().caveats == model.caveats


@both_formats
def test_the_mapping_of_renamed_things_is_in_the_file(target):
    text = target.write(lumpwise.parse("`Ca2+` -> @ 1"))
    assert 'renamed id="Ca2_plus" name="Ca2+"' in text


@both_formats
@pytest.mark.parametrize("number", ["1e400", "1e-400"])
def test_a_number_beyond_doubles_is_refused(target, number):
    with pytest.raises(ModelError, match=f"the number {number} cannot be written"):
        target.write(lumpwise.parse(f"x' = {number}*x"))


@pytest.mark.parametrize("formula", ["exp(1.0/2)", "x^(4294967296/3)", "(x^2)^3", "(-x)^2 - x^(-2)"])
def test_antimonys_own_pitfalls(formula):
    model = lumpwise.parse(f"x' = {formula}")
    assert antimony.read(antimony.write(model)).require_model().odes == model.odes


@both_formats
def test_a_parameter_may_have_the_name_of_a_shorthand_in_use(target):
    model = lumpwise.parse("parameter hill = 2\nspecies x = 1\nx' = hill(x, 3, 1, hill)")
    assert run_symbols(as_sbml(model, target), ["x"], [0, 1])[1, 0] == pytest.approx(
        simulate(model, 1)["x"][-1]
    )


@both_formats
def test_libroadrunner_takes_a_piecewise_definition_that_is_used_inside_another_piecewise(target):
    model = lumpwise.parse("let T = piecewise(2, y < 9, 0)\n-> x rate piecewise(3*T, x < 9, 0)\n-> y rate T")
    assert run_symbols(as_sbml(model, target), ["x", "y"], [0, 1])[1] == pytest.approx([6, 2])


def test_long_differences_are_written_flat():
    terms = " - ".join(f"x/{n}" for n in range(2, 1500))
    model = lump.read(f"x' = {terms}").require_model()
    assert derivatives(sbml.read(sbml.write(model)).require_model()) == derivatives(model)
