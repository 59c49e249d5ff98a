"""The compartment that Antimony and other tools make up, since SBML wants one for every species."""

from dataclasses import replace

from lumpwise_dsl.formats.sbml.elements import Element
from lumpwise_dsl.formats.sbml.locations import Location, with_location
from lumpwise_dsl.model import Model

DEFAULT_COMPARTMENT = "default_compartment"
IMPLICIT_TERM = "SBO:0000410"


def remove_implicit_compartments(model: Element) -> set[str]:
    """In place, and gives the species that were in them. One whose size is not 1, or can change, is not made up."""
    implicit = {
        compartment.get("id")
        for compartment in model.listed("listOfCompartments")
        if (compartment.get("id") == DEFAULT_COMPARTMENT or compartment.get("sboTerm") == IMPLICIT_TERM)
        and compartment.get("size") in ("1", "1.0")
        and compartment.get("spatialDimensions") in ("", "3", "3.0")
    }
    if not implicit:
        return set()
    parts = [part for child in model.parts() for part in child.descendants(skip=("notes", "annotation"))]
    for part in parts:
        implicit -= {part.get("variable"), part.get("symbol")}
        if part.tag in ("bvar", "listOfParameters", "listOfLocalParameters"):
            implicit -= {shadow.text or shadow.get("id") for shadow in part.children}
    homeless = {
        each.get("id") for each in model.listed("listOfSpecies") if each.get("compartment") in implicit
    }
    for part in parts:
        if part.tag == "ci" and part.text in implicit:
            part.tag, part.text = "cn", "1"
        elif part.tag == "listOfCompartments":
            part.children = [child for child in part.children if child.get("id") not in implicit]
        elif part.get("compartment") in implicit:
            del part.attributes["compartment"]
    return homeless


def with_ruled_species_noted(model: Model, homeless: set[str]) -> Model:
    """A species with an assignment rule is a definition, and only its note makes an export write it as a species."""
    location = Location(DEFAULT_COMPARTMENT, is_amount=True)
    noted = (
        d._replace(note=with_location(d.note, location)) if d.name in homeless else d
        for d in model.definitions
    )
    return replace(model, definitions=tuple(noted))
