"""The mistakes that SBML importers are known for. Each model is also followed through libRoadRunner."""

import numpy as np
import pytest

import lumpwise
from lumpwise.output.export import render
from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.expr.graph import ZERO
from lumpwise_dsl.formats import lump, sbml
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.inliner import full_inliner, initial_values
from tests.dsl.formats.sbml.documents import document, from_antimony, math, model_of
from tests.outside_judges import consistency_errors, run_symbols

TIMES = np.linspace(0, 3, 7)


def imported(original, symbols):
    """The model by way of `.lump`, once its export is known to behave as the original does."""
    model = lumpwise.parse(lump.write(model_of(original)))
    exported = sbml.write(model)
    assert consistency_errors(exported) == []
    expected = run_symbols(original, symbols, TIMES)
    assert np.ptp(expected, axis=0).max() > 0.01
    assert run_symbols(exported, symbols, TIMES) == pytest.approx(expected, rel=1e-6, abs=1e-10)
    return model


def slopes(model, **state):
    values = {p.name: exact_value(p.value) for p in model.parameters} | state
    inline = full_inliner(model)
    return {species: exact_value(inline(slope), values) for species, slope in derivatives(model).items()}


def test_two_compartments_of_different_size_conserve_the_amount():
    original = from_antimony("""
        compartment small = 1, large = 2
        species A in small = 3, B in large = 1
        A -> B; k*A - h*B
        k = 2; h = 1
    """)
    model = imported(original, ["A", "B"])
    assert slopes(model, A=3, B=2) == {"A": -4, "B": 2}
    assert [v.derivative for v in lumpwise.reduce(model, "A + 2*B").variables] == [ZERO]
    assert lumpwise.reduce(model, "A + B").dimension == 2


@pytest.mark.parametrize(
    ("only_substance", "given", "start", "slope"),
    [
        ("false", "initialConcentration", 8, -3),
        ("false", "initialAmount", 2, -3),
        ("true", "initialConcentration", 32, -12),
        ("true", "initialAmount", 8, -12),
    ],
)
def test_amount_against_concentration(only_substance, given, start, slope):
    original = document(f"""
        <listOfCompartments><compartment id="cell" size="4" constant="true"/></listOfCompartments>
        <listOfSpecies>
          <species id="A" compartment="cell" {given}="8" hasOnlySubstanceUnits="{only_substance}"
                   boundaryCondition="false" constant="false"/>
        </listOfSpecies>
        <listOfReactions><reaction id="decay" reversible="false">
          <listOfReactants><speciesReference species="A" stoichiometry="1" constant="true"/></listOfReactants>
          <kineticLaw>{math("2*A")}</kineticLaw>
        </reaction></listOfReactions>
    """)
    model = imported(original, ["A"])
    assert exact_value(full_inliner(model)(initial_values(model)["A"])) == start
    assert slopes(model, A=6) == {"A": slope}


def test_local_parameters_named_k_stay_apart_and_shadow_the_global_one():
    def reaction(label, species, local):
        return f"""<reaction id="{label}">
            <listOfReactants><speciesReference species="{species}"/></listOfReactants>
            <kineticLaw>{math(f"cell*k*{species}")}{local}</kineticLaw></reaction>"""

    local = '<listOfParameters><parameter id="k" value="{}"/></listOfParameters>'.format
    species = "".join(f'<species id="{key}" compartment="cell" initialConcentration="1"/>' for key in "ABC")
    body = f"""
        <listOfCompartments><compartment id="cell" size="1"/></listOfCompartments>
        <listOfSpecies>{species}</listOfSpecies>
        <listOfParameters><parameter id="k" value="5"/><parameter id="k_R1" value="7"/></listOfParameters>
        <listOfReactions>
          {reaction("R1", "A", local(2))}{reaction("R2", "B", local(2))}{reaction("R3", "C", "")}
        </listOfReactions>
    """
    model = imported(document(body, 2, 4), ["A", "B", "C"])
    assert [str(reaction.rate) for reaction in model.reactions] == ["k_R1_2", "k_R2", "k"]
    assert lumpwise.reduce(model, "A + B").dimension == 2
    assert lumpwise.reduce(model, "A + B", parameters="values").dimension == 1


def test_an_assignment_rule_in_a_rate_rule_and_as_an_observable():
    original = from_antimony("""
        total := x + 2*y
        x' = -k*total; y' = -y + total/4 - x/2; z' = x
        x = 1; y = 2; z = 0; k = 0.5
    """)
    model = imported(original, ["x", "y", "total"])
    reduction = lumpwise.reduce(model, "total")
    assert reduction.dimension == 1
    reduced = render(reduction, "sbml")
    assert run_symbols(reduced, ["total"], TIMES) == pytest.approx(run_symbols(original, ["total"], TIMES))


@pytest.mark.parametrize(
    "references", ['<speciesReference species="A"/>' * 2, '<speciesReference species="A" stoichiometry="2"/>']
)
def test_a_plus_a_uses_two_with_no_factorial(references):
    body = f"""
        <listOfCompartments><compartment id="cell" size="2"/></listOfCompartments>
        <listOfSpecies>
          <species id="A" compartment="cell" initialConcentration="1"/>
          <species id="B" compartment="cell" initialConcentration="0"/>
        </listOfSpecies>
        <listOfParameters><parameter id="k" value="5"/></listOfParameters>
        <listOfReactions><reaction id="pair">
          <listOfReactants>{references}</listOfReactants>
          <listOfProducts><speciesReference species="B"/></listOfProducts>
          <kineticLaw>{math("cell*k*A*A")}</kineticLaw>
        </reaction></listOfReactions>
    """
    model = imported(document(body, 2, 4), ["A", "B"])
    assert "pair: 2 A -> B @ k" in lump.write(model)
    assert slopes(model, A=3, B=0) == {"A": -90, "B": 45}


def test_a_modifier_is_read_but_not_changed():
    original = from_antimony("""
        species S = 4, P = 0, E = 2
        convert: S => P; k*E*S
        decay: E => ; E/2
        k = 3
    """)
    model = imported(original, ["S", "P", "E"])
    assert slopes(model, S=1, P=0, E=2) == {"S": -6, "P": 6, "E": -1}
    assert [v.name for v in lumpwise.reduce(model, "S").variables] == ["S", "E"]
    assert '<modifierSpeciesReference species="E"/>' in sbml.write(model)
