"""Whether an export keeps what the original says of its parts, as libSBML reads both."""

import libsbml


def first_loss(original, exported):
    """Empty if each species, parameter and compartment that is in both has the same description in both."""
    documents = [libsbml.readSBMLFromString(text) for text in (original, exported)]
    before, after = (_quantities(document.getModel()) for document in documents)
    for key in (key for key in after if key in before):
        old, new = _description(before[key]), _description(after[key])
        for aspect in old.keys() & new.keys():
            if old[aspect] and old[aspect] != new[aspect]:
                return f"the {aspect} of {key}: {new[aspect]}, not {old[aspect]}"
    return ""


def _quantities(model):
    lists = (model.getListOfCompartments(), model.getListOfSpecies(), model.getListOfParameters())
    return {element.getId(): element for elements in lists for element in elements}


def _description(element):
    kind, terms = element.getElementName(), element.getCVTerms() or ()
    description = {
        "SBO term": element.getSBOTermID(),
        "annotation": [term.getResourceURI(n) for term in terms for n in range(term.getNumResources())],
        "notes": element.isSetNotes(),
        f"{kind} units": _units(
            element, element.getSubstanceUnits() if kind == "species" else element.getUnits()
        ),
    }
    if kind == "species":
        # A concentration that is written as an amount has the units of a concentration.
        description[f"units as {element.getHasOnlySubstanceUnits()}"] = description.pop("species units")
    if kind == "compartment" and element.isSetSpatialDimensions():
        description["dimensions"] = str(element.getSpatialDimensionsAsDouble())
    return description


def _units(element, key):
    """Before Level 3, some ids have a meaning without a definition."""
    definition = element.getModel().getUnitDefinition(key)
    if definition is None:
        return key if libsbml.UnitKind_forName(key) != libsbml.UNIT_KIND_INVALID else ""
    units = definition.getListOfUnits()
    return [(u.getKind(), u.getExponentAsDouble(), u.getScale(), u.getMultiplier()) for u in units]
