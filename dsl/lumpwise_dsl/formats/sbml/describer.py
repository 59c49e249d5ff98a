"""Putting a model's metadata on the elements of its export."""

import re

from lumpwise_dsl.formats.sbml.descriptions import OWN_NOTES, QUANTITIES, elements_of
from lumpwise_dsl.formats.sbml.elements import Element, verbatim
from lumpwise_dsl.formats.sbml.units import UnitWriter
from lumpwise_dsl.formats.sbml.verbatim import XHTML, as_division
from lumpwise_dsl.model.metadata import Description, Metadata, Units, size_unit

_BEFORE_UNITS = ("notes", "annotation", "listOfFunctionDefinitions")
_MODEL_QUALIFIERS = re.compile(r"""xmlns:([\w.-]+)=["']http://biomodels\.net/model-qualifiers/["']""")


def describe(model: Element, metadata: Metadata) -> None:
    """In place. A quantity keeps its description when it is written as another kind of quantity."""
    if not (metadata.descriptions or metadata.unit_definitions):
        return
    found = {(each.owner, _kind(each.tag), each.target): each for each in metadata.descriptions}
    units = UnitWriter(metadata.unit_definitions)
    sizes = {
        key: found.get((key, "quantity", ""), Description(key, "")).units or ((size_unit(key), 1),)
        for key in (compartment.get("id") for compartment in model.listed("listOfCompartments"))
    }
    whole = found.pop(("", "model", ""), Description("", "model"))
    for owner, tag, target, element in list(elements_of(model)):
        if description := found.pop((owner, _kind(tag), target), None):
            _put(element, description, sizes)
            _put_units(element, description.units, sizes, units)
    _put_on_model(model, whole, metadata.is_derived)
    place = sum(child.tag in _BEFORE_UNITS for child in model.children)
    model.children[place:place] = units.lists()


def _kind(tag: str) -> str:
    return "quantity" if tag in QUANTITIES else tag


def _put(element: Element, description: Description, compartments: dict[str, Units]) -> None:
    for key, value in description.attributes:
        is_common = key in ("metaid", "sboTerm") or (key == "compartment" and value in compartments)
        if is_common or (key == "spatialDimensions" and element.tag == "compartment"):
            element.attributes[key] = value
    notes = description.notes if len(description.notes) == 1 else map(as_division, description.notes)
    parts = {"notes": list(map(verbatim, notes)), "annotation": list(map(verbatim, description.annotations))}
    element.children[:0] = [Element(tag, children=items) for tag, items in parts.items() if items]


def _put_units(element: Element, value: Units, sizes: dict[str, Units], units: UnitWriter) -> None:
    if value and element.tag == "species" and not element.is_true("hasOnlySubstanceUnits"):
        value += sizes[element.get("compartment")]
    if unit := units.id_for(value):
        element.attributes["substanceUnits" if element.tag == "species" else "units"] = unit


def _put_on_model(model: Element, description: Description, is_derived: bool) -> None:
    model.attributes |= dict(description.attributes)
    if not all(species.get("substanceUnits") for species in model.listed("listOfSpecies")):
        # It would apply to the species whose units are unknown. The others have it as their own.
        model.attributes.pop("substanceUnits", None)
    annotation = model.child("annotation")
    assert annotation is not None
    annotation.children += [verbatim(_derived(xml) if is_derived else xml) for xml in description.annotations]
    if description.notes:
        body = (model.child("notes") or Element("notes")).child("body") or Element("body")
        if is_derived:
            body.children.append(Element("p", text="The notes below are those of the original model."))
        own = [Element("div", {"xmlns": XHTML, "class": OWN_NOTES}, body.children)] if body.children else []
        notes = Element("notes", children=[*own, *(verbatim(as_division(xml)) for xml in description.notes)])
        model.children = [notes, *(child for child in model.children if child.tag != "notes")]


def _derived(rdf: str) -> str:
    """A reduced model *is* not BIOMD0000000010, but is derived from it."""
    for prefix in set(_MODEL_QUALIFIERS.findall(rdf)):
        rdf = re.sub(rf"(</?{re.escape(prefix)}:is)(?=[\s/>])", r"\1DerivedFrom", rdf)
    return rdf
