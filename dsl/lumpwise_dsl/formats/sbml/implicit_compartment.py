"""The compartment that Antimony and other tools make up, since SBML wants one for every species."""

from lumpwise_dsl.formats.sbml.elements import Element

DEFAULT_COMPARTMENT = "default_compartment"
_IMPLICIT = "SBO:0000410"


def remove_implicit_compartments(model: Element) -> None:
    """In place. One whose size is not 1, or can change, is no longer made up."""
    implicit = {
        compartment.get("id")
        for compartment in model.listed("listOfCompartments")
        if (compartment.get("id") == DEFAULT_COMPARTMENT or compartment.get("sboTerm") == _IMPLICIT)
        and compartment.get("size") in ("1", "1.0")
    }
    if not implicit:
        return
    parts = [part for child in model.parts() for part in child.descendants(skip=("notes", "annotation"))]
    for part in parts:
        implicit -= {part.get("variable"), part.get("symbol")}
        if part.tag in ("bvar", "listOfParameters", "listOfLocalParameters"):
            implicit -= {shadow.text or shadow.get("id") for shadow in part.children}
    for part in parts:
        if part.tag == "ci" and part.text in implicit:
            part.tag, part.text = "cn", "1"
        elif part.tag == "listOfCompartments":
            part.children = [child for child in part.children if child.get("id") not in implicit]
        elif part.get("compartment") in implicit:
            del part.attributes["compartment"]
