"""Our own annotation, which carries what SBML has no place for, so that an export reads back as it was.

It is a list of records, each an element with attributes only:

- `observable`: the `id` to observe and its `label`. With `made="true"`, the id exists only for this.
- `renamed`: an `id`, and the `name` that it stands for.
- `added`: the `id` of a compartment or a stoichiometry that has one only because SBML needs it.
- `ordered`: the indices of the `events` that have a priority only to keep their order.
- `fluxes`: the `reactions` that have a whole flux, even if it is mass action.
- `comment`: the `text` of the note on an `id`, where its display name is not that.
- `export`: the model's `name`, and the mode of its `parameters`. With `aliases="true"`, display names are aliases.
- `options`: the model's options, with a `protect` record for each `id`.
- `note` and `caveat`: a line of `text`.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import get_args

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_dsl.expr.graph import name, names_in
from lumpwise_dsl.formats.sbml.elements import Element
from lumpwise_dsl.formats.sbml.priorities import without_priorities
from lumpwise_dsl.model import Model, Observable, Options, ParameterMode
from lumpwise_dsl.model.renaming import map_named
from lumpwise_dsl.model.traversal import all_formulas

NAMESPACE = "urn:lumpwise:model:1"
_NUMBERS = ("tolerance", "until", "vary")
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
        elif record.tag == "options":
            protected = (each.get("id") for each in records if each.tag == "protect")
            model = replace(model, options=_options(record, [key for key in protected if key in declared]))
        elif record.tag == "export":
            modes: tuple[ParameterMode, ...] = get_args(ParameterMode)
            mode = next((mode for mode in modes if mode == record.get("parameters")), model.parameter_mode)
            model = replace(model, name=record.get("name"), parameter_mode=mode)

    comments = {r.get("id"): r.attributes.get("text", "") for r in records if r.tag == "comment"}
    if comments:
        model = map_named(model, lambda item: item._replace(note=comments.get(item.name, item.note)))

    def texts(tag: str) -> tuple[str, ...]:
        return tuple(record.attributes.get("text", "") for record in records if record.tag == tag)

    return replace(
        model,
        definitions=tuple(d for d in model.definitions if d.name not in scaffolding),
        observables=tuple(observables),
        notes=texts("note"),
        caveats=texts("caveat"),
    )


def whole_fluxes(records: Sequence[Element]) -> set[str]:
    listed = {key for record in records if record.tag == "fluxes" for key in record.get("reactions").split()}
    return listed | {
        record.get("name") for record in records if record.tag == "renamed" and record.get("id") in listed
    }


def option_records(options: Options) -> list[Element]:
    if options == Options():
        return []
    numbers = {key: repr(value) for key in _NUMBERS if (value := getattr(options, key)) is not None}
    flags = {"fewer_parameters": "true"} if options.fewer_parameters else {}
    return [
        Element("options", numbers | flags),
        *(Element("protect", {"id": key}) for key in options.protect),
    ]


def _options(record: Element, protect: list[str]) -> Options:
    def number(key: str) -> float | None:
        if not record.get(key):
            return None
        with suppress(ValueError):
            value = float(record.get(key))
            if 0 <= value < (math.inf if key == "until" else 1) and (value or key == "vary"):
                return value
        raise record.error("invalid-sbml", f'the option `{key}` cannot be "{record.get(key)[:40]}"')

    tolerance, until, vary = map(number, _NUMBERS)
    return Options(tolerance, until, vary, tuple(protect), record.is_true("fewer_parameters"))
