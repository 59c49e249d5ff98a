"""From SBML to reduced SBML, as libSBML reads the result."""

from dataclasses import replace

import libsbml
import pytest

import lumpwise
from lumpwise.lumping.settings import Settings
from lumpwise.output.export import render
from lumpwise.rescaling.pipeline import with_fewer_parameters
from lumpwise_dsl.formats import lump, sbml
from tests.dsl.formats.sbml.documents import document, from_antimony, math, model_of
from tests.outside_judges import consistency_errors

PREFIXES = (
    'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:tool="urn:tool" '
    'xmlns:bqbiol="http://biomodels.net/biology-qualifiers/" xmlns:bqmodel="http://biomodels.net/model-qualifiers/"'
)
XHTML = 'xmlns="http://www.w3.org/1999/xhtml"'


def annotation(key, qualifier="bqbiol:is"):
    return f"""<annotation><tool:colour of="{key}"/><rdf:RDF><rdf:Description rdf:about="#meta_{key}">
        <{qualifier}><rdf:Bag><rdf:li rdf:resource="urn:thing:{key}"/></rdf:Bag></{qualifier}>
        </rdf:Description></rdf:RDF></annotation>"""


def species(key, more=""):
    return f"""<species id="{key}" metaid="meta_{key}" sboTerm="SBO:0000247" compartment="skin"
        initialAmount="1" {more}><notes><p {XHTML}>α <b>{key}</b> &amp; more</p></notes>{annotation(key)}</species>"""


def reaction(key, source, target, rate):
    return f"""<reaction id="{key}" metaid="meta_{key}" sboTerm="SBO:0000176" reversible="false">{annotation(key)}
        <listOfReactants><speciesReference species="{source}" sboTerm="SBO:0000010"/></listOfReactants>
        <listOfProducts><speciesReference species="{target}"/></listOfProducts>
        <kineticLaw sboTerm="SBO:0000049">{math(f"{rate}*{source}")}
        <listOfParameters><parameter id="h" value="2" units="rate"/></listOfParameters></kineticLaw></reaction>"""


def source(of_a="", of_all=""):
    body = f"""
        <notes><html {XHTML}><head><title/></head><body><p>By <i>someone</i>.</p></body></html></notes>
        {annotation("model", "bqmodel:is")}
        <listOfUnitDefinitions>
          <unitDefinition id="substance"><listOfUnits><unit kind="mole" scale="-9"/></listOfUnits></unitDefinition>
          <unitDefinition id="rate"><listOfUnits><unit kind="second" exponent="-1"/></listOfUnits></unitDefinition>
        </listOfUnitDefinitions>
        <listOfCompartments><compartment id="skin" size="2" spatialDimensions="2"/></listOfCompartments>
        <listOfSpecies>{species("A", of_a + of_all)}{"".join(species(key, of_all) for key in "BCD")}</listOfSpecies>
        <listOfParameters>
          <parameter id="k" value="1" units="rate" sboTerm="SBO:0000009"/>
          <parameter id="V" value="1" units="volt" constant="false"/>
        </listOfParameters>
        <listOfRules><rateRule variable="V" sboTerm="SBO:0000064">{math("-k*V")}</rateRule></listOfRules>
        <listOfReactions>
          {reaction("ra", "A", "C", "k")}{reaction("rb", "B", "C", "k")}{reaction("rc", "C", "D", "h")}
        </listOfReactions>"""
    return document(body, 2, 4, PREFIXES, 'id="m" metaid="meta_model"')


def reduced(text, observe=("D", "V"), **options):
    exported = render(lumpwise.reduce(model_of(text), observe, **options), "sbml")
    assert consistency_errors(exported) == []
    assert lumpwise.verify(model_of(text), model_of(exported))
    return libsbml.readSBMLFromString(exported)


def resources(element):
    return [term.getResourceURI(0) for term in element.getCVTerms() or ()]


def units(element):
    return libsbml.UnitDefinition.printUnits(element.getDerivedUnitDefinition(), True)


def test_what_survives_keeps_its_description():
    before, after = libsbml.readSBMLFromString(source()), reduced(source())
    for key in ("C", "D", "k", "V", "skin", "rc"):
        old, new = before.getElementBySId(key), after.getElementBySId(key)
        assert (new.getElementName(), new.getSBOTerm()) == (old.getElementName(), old.getSBOTerm())
        assert (resources(new), new.getNotesString()) == (resources(old), old.getNotesString())
        assert key == "rc" or units(new) == units(old)
    model = after.getModel()
    assert resources(model.getSpecies("C")) == ["urn:thing:C"]
    assert 'of="C"' in model.getSpecies("C").getAnnotationString()
    assert model.getCompartment("skin").getSpatialDimensions() == 2
    assert model.getParameter("h_rc").getUnits() == "rate"
    assert model.getRule("V").getSBOTerm() == 64
    kept = model.getReaction("rc")
    assert (kept.getKineticLaw().getSBOTerm(), kept.getReactant(0).getSBOTerm()) == (49, 10)
    assert (model.getTimeUnits(), model.getExtentUnits()) == ("second", "substance")


def test_what_is_merged_has_no_members_annotation():
    result = reduced(source())
    text, merged = libsbml.writeSBMLToString(result), result.getModel().getSpecies("y1")
    assert not any(f"urn:thing:{key}" in text for key in ("A", "B", "ra", "rb"))
    assert (merged.isSetSBOTerm(), merged.getSubstanceUnits()) == (False, "substance")


def test_the_models_own_notes_survive_a_merged_reaction_with_no_label():
    model = model_of(source())
    unlabelled = replace(model, reactions=tuple(each._replace(name="") for each in model.reactions))
    assert "<i>someone</i>" in render(lumpwise.reduce(unlabelled, ["D", "V"]), "sbml")


def test_a_sum_of_unlike_units_has_none_and_inherits_none():
    result = reduced(source(of_a='substanceUnits="item"'))
    model = result.getModel()
    assert (model.getSpecies("y1").getSubstanceUnits(), model.getSubstanceUnits()) == ("", "")
    assert model.getSpecies("C").getSubstanceUnits() == "substance"


def test_an_amount_stays_in_a_compartment_that_no_formula_needs():
    result = reduced(source(of_all='hasOnlySubstanceUnits="true"'))
    model = result.getModel()
    assert model.getSpecies("C").getCompartment() == "skin"
    assert (model.getCompartment("skin").getSpatialDimensions(), model.getCompartment("skin").getSize()) == (
        2,
        2,
    )


@pytest.mark.parametrize("options", [{"parameters": "states"}, {"eliminate_conserved": True}])
def test_units_hold_for_what_is_written_as_another_kind(options):
    before, after = libsbml.readSBMLFromString(source()), reduced(source(), ["A", "B", "C", "D"], **options)
    for key in "ABCDk":
        assert units(after.getElementBySId(key)) == units(before.getElementBySId(key))


def test_the_reduced_model_is_derived_from_the_original_and_says_what_is_left_out():
    result = reduced(source())
    model = result.getModel()
    assert model.getCVTerm(0).getModelQualifierType() == libsbml.BQM_IS_DERIVED_FROM
    notes = model.getNotesString()
    assert notes.index("Macro-variables") < notes.index("<i>someone</i>")
    assert "do not affect the dynamics: other tools&apos; annotations of the whole model." in notes


def test_a_conversion_is_the_same_model_and_gathers_nothing():
    once = sbml.write(model_of(source()))
    twice = sbml.write(model_of(once))
    assert "<bqmodel:is>" in once
    assert consistency_errors(twice) == []
    for words in ("someone", "urn:thing:A", "<p>Left out"):
        assert once.count(words) == twice.count(words) == 1


def test_other_formats_say_what_they_leave_out():
    words = "dynamics: units, notes, annotations, SBO terms, the dimensions of compartments."
    assert words in lump.write(model_of(source()))
    assert words in render(lumpwise.reduce(model_of(source()), "D"), "lump")


@pytest.mark.parametrize(
    "edit",
    [
        ('kind="second"', 'kind="celsius"'),
        ('units="volt"', 'units="nowhere"'),
        ('sboTerm="SBO:0000009"', 'sboTerm="nine"'),
        ('metaid="meta_D"', 'metaid="meta_C"'),
        ('<tool:colour of="C"/>', "<tool:a/><tool:b/><plain/>"),
        (f"<p {XHTML}>α <b>C", "bare &lt;text<p>α <b>C"),
    ],
)
def test_what_is_invalid_in_the_source_stays_out_of_the_export(edit):
    assert edit[0] in source()
    assert reduced(source().replace(*edit)).getElementBySId("C").isSetNotes()


def test_a_species_with_a_rule_in_an_implicit_compartment_stays_a_species():
    model = model_of(from_antimony("species S, T = 0; S := sin(time); => T; S"))
    exported = sbml.write(lumpwise.parse(lump.write(model)))
    result = libsbml.readSBMLFromString(exported)
    assert (result.getModel().getNumSpecies(), result.getModel().getNumCompartments()) == (2, 1)
    assert model_of(exported).definitions == model.definitions


def test_what_is_rescaled_has_no_units():
    text = from_antimony("""
        M' = s - d*M; P' = k*M - g*P; M = 0; P = 0; s = 1; d = 2; k = 3; g = 4
        M has mole; P has mole; s has katal; d has hertz; k has hertz; g has hertz
    """)
    original = model_of(text)
    smaller = with_fewer_parameters(lumpwise.reduce(original, "P"), Settings()).model
    new = smaller.declared_names() - original.declared_names()
    with_units = {each.owner for each in smaller.metadata.descriptions if each.units}
    assert len(new) == 2
    assert with_units >= {"P", "d", "g"}
    assert with_units.isdisjoint(new)
