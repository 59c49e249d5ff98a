"""Reading a document's metadata: units, SBO terms, dimensions, notes and annotations."""

import re
from collections.abc import Iterator, Mapping
from html import escape

from lumpwise_dsl.formats.sbml.annotation import NAMESPACE
from lumpwise_dsl.formats.sbml.declarations import DISTRIBUTION_ANNOTATION, SYMBOL_ANNOTATION, Declarations
from lumpwise_dsl.formats.sbml.elements import MATHML, RDF, Element
from lumpwise_dsl.formats.sbml.implicit_compartment import IMPLICIT_TERM
from lumpwise_dsl.formats.sbml.mathml import read_number
from lumpwise_dsl.formats.sbml.units import UnitReader
from lumpwise_dsl.formats.sbml.verbatim import XHTML
from lumpwise_dsl.model.metadata import Description, Metadata, Units, size_unit

# The class of the notes that an export writes itself, where it has the source's notes beside them.
OWN_NOTES = "lumpwise"
QUANTITIES = ("compartment", "species", "parameter")
_LEFT_OUT = "Left out, as they do not affect the dynamics: "
_SBO_TERM = re.compile(r"SBO:[0-9]{7}")
_META_ID = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)
_SBML = re.compile(r"http://www\.sbml\.org/sbml/level\d(/version\d(/core)?)?|")
_TAGS_LOST = {
    "listOfLayouts": "layouts",
    "listOfGroups": "groups",
    "listOfConstraints": "constraints",
    "speciesType": "species types",
    "compartmentType": "compartment types",
}
_ATTRIBUTES_LOST = {"charge": "charges", "outside": "the nesting of compartments"}


def elements_of(model: Element) -> Iterator[tuple[str, str, str, Element]]:
    """What can be described in a model: the `owner`, `tag` and `target` of a `Description`, and the element."""
    for title in ("FunctionDefinitions", "Compartments", "Species", "Parameters"):
        yield from ((each.get("id"), each.tag, "", each) for each in model.listed(f"listOf{title}"))
    for setter in model.listed("listOfInitialAssignments") + model.listed("listOfRules"):
        yield setter.get("symbol") or setter.get("variable"), setter.tag, "", setter
    for whole in model.listed("listOfReactions") + model.listed("listOfEvents"):
        owner = whole.get("id")
        yield owner, whole.tag, "", whole
        for part in whole.parts():
            if not part.tag.startswith("listOf"):
                yield owner, part.tag, "", part
                continue
            for item in part.parts():
                yield owner, part.tag, item.get("species") or item.get("variable"), item


def read_metadata(
    root: Element, model: Element, found: Declarations, amounts: Mapping[str, str], is_ours: bool
) -> Metadata:
    """`model` is the root's, or its flattened form. `amounts` has the names that concentrations' amounts got."""
    reader = _Reader(model, int(root.get("level")), found, is_ours)
    described = [reader.of_model()]
    quantities = {quantity.element: key for key, quantity in found.quantities.items()}
    if is_ours:
        quantities = {each: key for each, key in quantities.items() if each.get("sboTerm") != IMPLICIT_TERM}
    for owner, tag, target, element in elements_of(model):
        if _is_bare(element):
            continue
        if owner and tag not in QUANTITIES:
            described.append(reader.of(element, Description(owner, tag, target)))
        elif not owner and reader.of(element, Description("", tag)) != Description("", tag):
            reader.lost.add("what is said of reactions and events that have no id")
    described += [reader.of_quantity(e, key) for e, key in quantities.items() if e.tag != "speciesReference"]
    for key, amount in amounts.items():
        if unit := reader.units.of(found.quantities[key].element):
            described.append(Description(amount, "species", units=((unit, 1),)))
    reader.lost |= {"units that Level 3 lacks or that are not defined"} if reader.units.lost else set()
    return Metadata(
        tuple(each for each in described if any(each[3:])),
        tuple(reader.units.definitions.values()),
        tuple(sorted(reader.lost | _kinds_lost(root))),
    )


def import_note(metadata: Metadata) -> list[str]:
    """For the head of an imported model, as any format but SBML writes it."""
    descriptions = metadata.descriptions
    attributes = {pair for each in descriptions for pair in each.attributes}
    kinds = {
        "units": metadata.unit_definitions or any(each.units for each in descriptions),
        "notes": any(each.notes for each in descriptions),
        "annotations": any(each.annotations for each in descriptions),
        "SBO terms": any(key == "sboTerm" for key, _ in attributes),
        "the dimensions of compartments": any(key == "spatialDimensions" for key, _ in attributes),
    }
    listed = [kind for kind, present in kinds.items() if present]
    listed += [kind for kind in metadata.left_out if not any(word in kind for word in listed)]
    return [f"{_LEFT_OUT}{', '.join(listed)}."] if listed else []


def export_notes(notes: tuple[str, ...], metadata: Metadata) -> list[str]:
    """A model's notes for SBML, which leaves out less than `import_note` says."""
    if metadata == Metadata():
        return list(notes)
    kept = [line for line in notes if line not in import_note(metadata)]
    return kept + [f"{_LEFT_OUT}{', '.join(metadata.left_out)}."] * bool(metadata.left_out)


class _Reader:
    def __init__(self, model: Element, level: int, found: Declarations, is_ours: bool) -> None:
        self._model, self._level, self._found, self._is_ours = model, level, found, is_ours
        self._meta_ids: set[str] = set()
        self.units = UnitReader(model, level)
        self.lost: set[str] = set()

    def of_model(self) -> Description:
        return self.of(self._model, Description("", "model", attributes=tuple(self.units.defaults.items())))

    def of_quantity(self, element: Element, key: str) -> Description:
        quantity, unit = self._found.quantities[key], self.units.of(element)
        units: Units = ((unit, 1),) if unit else ()
        if unit and quantity.kind == "species" and not quantity.is_amount:
            home = self._found.quantities[quantity.compartment].element
            units += ((self.units.of(home) or size_unit(home.get("id")), -1),)
        attributes: dict[str, str] = {}
        if quantity.kind == "compartment":
            dimensions = read_number(element.get("spatialDimensions") or "3", element)
            if dimensions.kind == "number" and dimensions.value != 3:
                attributes["spatialDimensions"] = dimensions.text
        described = self.of(element, Description(key, quantity.kind, "", tuple(attributes.items()), units))
        # A compartment may be gone from a reduced model, and yet hold its species.
        is_plain = not (quantity.assignment or quantity.rate or quantity.has_initial_assignment)
        if quantity.kind == "compartment" and any(described[3:]) and is_plain and quantity.initial:
            size = (("size", quantity.initial.text),) if quantity.initial.kind == "number" else ()
            title = (("name", element.get("name")),) if element.get("name") else ()
            return described._replace(attributes=described.attributes + size + title)
        return described

    def of(self, element: Element, known: Description) -> Description:
        notes: tuple[str, ...] = ()
        annotations: tuple[str, ...] = ()
        if _is_bare(element):
            return known
        if annotation := element.child("annotation"):
            annotations = tuple(self._annotations(element, annotation))
        if written := element.child("notes"):
            notes = tuple(self._notes(element, written))
        attributes = known.attributes
        if (term := element.get("sboTerm")) and _SBO_TERM.fullmatch(term):
            attributes += (("sboTerm", term),)
        if (
            annotations
            and _META_ID.fullmatch(meta_id := element.get("metaid"))
            and meta_id not in self._meta_ids
        ):
            self._meta_ids.add(meta_id)
            attributes += (("metaid", meta_id),)
        if element.tag == "reaction" and element.get("compartment") in self._found.quantities:
            attributes += (("compartment", element.get("compartment")),)
        return Description(*known[:3], attributes, known.units, notes, annotations)

    def _notes(self, element: Element, notes: Element) -> Iterator[str]:
        if notes.text:
            yield f'<p xmlns="{XHTML}">{escape(notes.text)}</p>'
        for part in notes.children:
            is_heading = part.tag == "body" or part.get("class") == OWN_NOTES
            if not (is_heading and self._is_ours and element is self._model):
                content = (part.child("body") or part) if part.tag == "html" else part
                if content.xml and content.tag != "html":
                    yield content.xml
                else:
                    self.lost.add("notes that are not XHTML")

    def _annotations(self, element: Element, annotation: Element) -> Iterator[str]:
        """Other tools' annotations of the whole model are diagrams and settings, for parts that may be gone."""
        seen = {NAMESPACE, DISTRIBUTION_ANNOTATION, SYMBOL_ANNOTATION}
        for part in annotation.children:
            if element is self._model and part.namespace not in (RDF, NAMESPACE):
                self.lost.add("other tools' annotations of the whole model")
            elif part.xml and part.namespace not in seen and not _SBML.fullmatch(part.namespace):
                seen.add(part.namespace)
                yield part.xml
            elif part.namespace != NAMESPACE:
                self.lost.add("annotations that would not hold or not be valid")


def _is_bare(element: Element) -> bool:
    return not element.children and "sboTerm" not in element.attributes


def _kinds_lost(root: Element) -> set[str]:
    kinds = set()
    elements = [root]
    for element in elements:
        tag, attributes = element.tag, element.attributes
        is_documented = False
        for child in element.children:
            if child.tag == "annotation" or child.tag == "notes":
                is_documented = True
            else:
                elements.append(child)
        if not attributes and element.namespace == MATHML:
            continue
        if tag in _TAGS_LOST:
            kinds.add(_TAGS_LOST[tag])
        if tag == "cn":
            kinds.update("the units of numbers in formulas" for key in attributes if key.endswith("units"))
        elif tag in QUANTITIES:
            if not attributes.keys().isdisjoint(_ATTRIBUTES_LOST):
                kinds.update(kind for key, kind in _ATTRIBUTES_LOST.items() if element.get(key))
        elif is_documented and (element is root or tag.startswith(("listOf", "unit"))):
            kinds.add("notes and annotations on the file, on lists and on units")
    return kinds
