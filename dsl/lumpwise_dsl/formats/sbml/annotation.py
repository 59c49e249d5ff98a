"""Our own annotation, which carries what SBML has no place for, so that an export reads back as it was.

It is a list of records, each an element with attributes only:

- `observable`: the `id` to observe and its `label`. With `made="true"`, the id exists only for this.
- `renamed`: an `id`, and the `name` that it stands for.
- `added`: the `id` of a compartment or a stoichiometry that has one only because SBML needs it.
- `ordered`: the indices of the `events` that have a priority only to keep their order.
- `export`: the model's `name`, and the mode of its `parameters`.
- `note` and `caveat`: a line of `text`.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_dsl.expr.graph import name, names_in
from lumpwise_dsl.formats.sbml.elements import Element
from lumpwise_dsl.formats.sbml.priorities import without_priorities
from lumpwise_dsl.model import Model, Observable, ParameterMode
from lumpwise_dsl.model.traversal import all_formulas

NAMESPACE = "urn:lumpwise:model:1"
_REFERENCES = ("id", "species", "compartment", "variable", "symbol", "conversionFactor")


def make_annotation(records: list[Element]) -> Element:
    return Element(
        "annotation", children=[Element("lumpwise", {"xmlns": NAMESPACE}, records, namespace=NAMESPACE)]
    )


def find_records(root: Element) -> list[Element] | None:
    """None if we did not write this document."""
    annotation = (root.child("model") or root).child("annotation")
    ours = [child for child in annotation.children if child.namespace == NAMESPACE] if annotation else []
    return ours[0].children if ours else None


def restore_names(model: Element, records: Sequence[Element]) -> None:
    """Give renamed things their own names again, in place, where that makes no two alike."""
    renamed = [record for record in records if record.tag == "renamed"]
    if not renamed:
        return
    elements = [element for part in model.parts() for element in part.descendants(skip=("annotation",))]
    taken = {element.text if element.tag == "ci" else element.get("id") for element in elements} | {""}
    restored: dict[str, str] = {}
    for record in renamed:
        if record.get("name") not in taken:
            taken.add(record.get("name"))
            restored[record.get("id")] = record.get("name")
    for element in (*elements, *records):
        if element.tag == "ci":
            element.text = restored.get(element.text, element.text)
        for attribute in _REFERENCES:
            if element.get(attribute) in restored:
                element.attributes[attribute] = restored[element.get(attribute)]


def apply_records(model: Model, records: Sequence[Element], warnings: list[Diagnostic]) -> Model:
    declared, definitions = model.declared_names(), {d.name: d.value for d in model.definitions}
    mentioned = set(names_in(*all_formulas(model)))
    observables: list[Observable] = []
    scaffolding: set[str] = set()
    for record in records:
        key, label = record.get("id"), record.get("label")
        if record.tag == "observable" and key not in declared:
            warnings.append(record.warning("left-out", f"the observable `{key}` is no longer in the model"))
        elif (
            record.tag == "observable" and record.get("made") and key in definitions and key not in mentioned
        ):
            observables.append(Observable(definitions[key], label))
            scaffolding.add(key)
        elif record.tag == "observable":
            observables.append(Observable(name(key), label))
        elif record.tag == "ordered":
            listed = record.get("events").split()
            model = without_priorities(model, {i for i in range(len(model.events)) if str(i) in listed})
        elif record.tag == "export":
            modes: tuple[ParameterMode, ...] = get_args(ParameterMode)
            mode = next((mode for mode in modes if mode == record.get("parameters")), model.parameter_mode)
            model = replace(model, name=record.get("name"), parameter_mode=mode)

    def texts(tag: str) -> tuple[str, ...]:
        return tuple(record.attributes.get("text", "") for record in records if record.tag == tag)

    return replace(
        model,
        definitions=tuple(d for d in model.definitions if d.name not in scaffolding),
        observables=tuple(observables),
        notes=texts("note"),
        caveats=texts("caveat"),
    )
