"""Flattening the `comp` package, with libSBML.

libSBML gets one self-contained document of bounded size: other files are read here, and only from the
model's folder. Numbers travel as names and each element with a tag, so spellings and places come back.
"""

from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Diagnostic, ModelError
from lumpwise_dsl.formats.common.native import convert
from lumpwise_dsl.formats.common.neighbours import read_neighbour
from lumpwise_dsl.formats.sbml.elements import (
    CORE,
    MATHML,
    NUMERIC_ATTRIBUTES,
    Element,
    format_xml,
    parse_document,
)
from lumpwise_dsl.formats.sbml.obstacles import find_package_obstacles, has_math

COMP = "http://www.sbml.org/sbml/level3/version1/comp/version1"
_ORIGIN = "urn:lumpwise:origin"
_NUMBER = "lumpwise_number_"
_WITH_FORMULA = (
    "assignmentRule",
    "rateRule",
    "initialAssignment",
    "kineticLaw",
    "trigger",
    "delay",
    "priority",
    "eventAssignment",
)


def flatten(root: Element, folder: Path | None, warnings: list[Diagnostic]) -> Element:
    """The model with its submodels written out. What comes from another file lies at the reference to it."""
    main = root.child("model")
    assert main is not None
    library = _Library(root, folder)
    _check_size(main, library.definitions)
    _refuse_rescaled_rates(main, library.definitions)
    packer = _Packer(root.namespace)
    definitions = [packer.pack(definition) for definition in library.definitions.values()]
    attributes = {"xmlns": CORE, "xmlns:comp": COMP, "level": "3", "version": "2", "comp:required": "true"}
    children = [packer.pack(main), Element("listOfModelDefinitions", children=definitions, namespace=COMP)]
    text = format_xml(Element("sbml", attributes, children), {COMP: "comp:"})
    flat = parse_document(_flatten_text(text, main.listed("listOfSubmodels")[0], warnings)).child("model")
    assert flat is not None
    packer.unpack(flat)
    return flat


class _Library:
    """The definitions that the main model needs, from all files. Submodels are pointed at their new ids."""

    def __init__(self, root: Element, folder: Path | None) -> None:
        self._folder = folder
        self._documents: dict[Path | None, Element] = {None: root}
        self.definitions: dict[str, Element] = {}
        identifiers: dict[Element, str] = {}
        waiting: list[tuple[Path | None, Element]] = [(None, root.child("model") or root)]
        while waiting:
            path, model = waiting.pop()
            for submodel in model.listed("listOfSubmodels"):
                home, definition = self._find(path, submodel)
                if definition is root.child("model"):
                    raise submodel.error("cycle", "a model cannot contain itself as a submodel")
                if definition not in identifiers:
                    identifiers[definition] = f"lumpwise_definition_{len(identifiers)}"
                    waiting.append((home, definition))
                submodel.attributes["modelRef"] = identifiers[definition]
        for definition, identifier in identifiers.items():
            definition.tag, definition.namespace = "modelDefinition", COMP
            attributes = {key.rpartition(" ")[2]: value for key, value in definition.attributes.items()}
            definition.attributes = attributes | {"id": identifier}
            self.definitions[identifier] = definition

    def _find(self, path: Path | None, reference: Element) -> tuple[Path | None, Element]:
        followed: set[Element] = set()
        while reference not in followed:
            followed.add(reference)
            root, wanted = self._documents[path], reference.get("modelRef")
            models = [child for child in root.children if child.tag == "model"]
            models += root.listed("listOfModelDefinitions") + root.listed("listOfExternalModelDefinitions")
            found = next((model for model in models if wanted in ("", model.get("id"))), None)
            if found is None:
                raise reference.error(
                    "invalid-sbml", f"there is no model `{wanted}` for this <{reference.tag}>"
                )
            if found.tag != "externalModelDefinition":
                return path, found
            path, reference = self._load(path, found), found
        raise reference.error("cycle", "external model definitions refer to each other in a circle")

    def _load(self, referrer: Path | None, reference: Element) -> Path:
        source = reference.get("source")
        try:
            path, text = read_neighbour(source, self._folder, referrer)
            if path in self._documents:
                return path
            root = parse_document(text)
            if root.get("level") != "3":
                raise root.error("invalid-sbml", "a submodel must be SBML Level 3")
            if errors := [d for d in find_package_obstacles(root) if d.severity == "error"]:
                raise ModelError(errors)
        except ModelError as error:
            cause = error.diagnostics[0]
            raise reference.error(
                cause.code, f'the submodel in "{source}": {cause.message}', cause.hint
            ) from None
        core = root.namespace
        for element in root.descendants():
            element.span = reference.span
            if element.namespace == core:
                element.namespace = self._documents[None].namespace
        self._documents[path] = root
        return path


def _check_size(main: Element, definitions: dict[str, Element]) -> None:
    """A few nested definitions, each used twice, would flatten to billions of elements."""
    models = definitions | {"": main}
    uses = {
        key: [sub.get("modelRef") for sub in model.listed("listOfSubmodels")] for key, model in models.items()
    }
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        raise models[error.args[1][0]].error("cycle", "this model contains itself as a submodel") from None
    sizes: dict[str, int] = {}
    depths: dict[str, int] = {}
    for key in order:
        own = sum(1 for _ in models[key].descendants(skip=("notes", "annotation")))
        sizes[key] = own + sum(sizes[used] for used in uses[key])
        depths[key] = max((depths[used] + 1 for used in uses[key]), default=0)
        if sizes[key] > limits.FLATTENED_ELEMENTS:
            raise models[key].beyond("the size of the flattened model", limits.FLATTENED_ELEMENTS, "elements")
        if depths[key] > limits.SUBMODEL_NESTING:
            raise models[key].beyond("the nesting of submodels", limits.SUBMODEL_NESTING, "levels")


def _refuse_rescaled_rates(main: Element, definitions: dict[str, Element]) -> None:
    """libSBML rescales a submodel's time, but not the rates of change that its formulas ask for."""
    submodels = [sub for model in (main, *definitions.values()) for sub in model.listed("listOfSubmodels")]
    if any(submodel.get("timeConversionFactor") for submodel in submodels):
        for element in (element for model in definitions.values() for element in model.descendants()):
            if element.get("definitionURL").endswith("/rateOf"):
                raise element.error(
                    "unsupported-construct", "`rateOf` with a time conversion factor is not supported"
                )


class _Packer:
    def __init__(self, core: str) -> None:
        self._kept = (core, COMP, MATHML)
        self._origins: list[Element] = []

    def pack(self, model: Element) -> Element:
        """A copy for libSBML, without documentation and other packages."""
        holder = Element("")
        stack = [(model, holder)]
        while stack:
            original, parent = stack.pop()
            copy = self._copy(original)
            parent.children.append(copy)
            if original.tag != "cn":
                parts = [
                    part for part in original.parts() if part.namespace in self._kept and not _is_idle(part)
                ]
                stack.extend((part, copy) for part in reversed(parts))
        return holder.children[0]

    def _copy(self, original: Element) -> Element:
        index = str(len(self._origins))
        self._origins.append(original)
        if original.tag == "cn":
            return Element("ci", text=_NUMBER + index)
        prefixed = original.namespace == COMP and original.tag != "modelDefinition"
        attributes = {
            f"comp:{key}" if prefixed and key not in ("metaid", "sboTerm") else key: value
            for key, value in original.attributes.items()
            if " " not in key and key != "fast"
        }
        copy = Element(original.tag, attributes, [], original.text, original.namespace)
        if original.tag == "math":
            attributes["xmlns"] = MATHML
        elif original.namespace not in (MATHML, COMP) and not original.tag.startswith("listOf"):
            tag = Element("origin", {"xmlns": _ORIGIN, "index": index})
            copy.children.append(Element("annotation", children=[tag]))
        return copy

    def unpack(self, flat: Element) -> None:
        """Put back what `pack` took, in place."""
        for element in flat.descendants(skip=("annotation",)):
            annotation = element.child("annotation")
            if annotation and (tag := annotation.child("origin")):
                original = self._origins[int(tag.get("index"))]
                element.span = original.span
                kept = (*NUMERIC_ATTRIBUTES, "fast")
                element.attributes |= {key: original.get(key) for key in kept if key in original.attributes}
                element.children.remove(annotation)
                element.children += [
                    child for child in original.children if child.tag in ("notes", "annotation")
                ]
            elif element.tag == "ci" and element.text.startswith(_NUMBER):
                number = self._origins[int(element.text.removeprefix(_NUMBER))]
                element.tag, element.attributes, element.text = "cn", number.attributes, number.text
            for child in element.parts():
                child.span = element.span


def _is_idle(element: Element) -> bool:
    """libSBML crashes on these when they have no formula."""
    return element.tag in _WITH_FORMULA and not has_math(element)


def _flatten_text(text: str, place: Element, warnings: list[Diagnostic]) -> str:
    flat, problem = convert("libsbml", text, {})
    if not flat:
        raise place.error("invalid-sbml", "the submodels cannot be flattened", problem)
    if problem:
        warnings.append(
            place.warning("left-out", "a reference into a submodel could not be followed", problem)
        )
    return flat
