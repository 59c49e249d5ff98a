"""The steps from an SBML document to a model."""

from collections.abc import Mapping
from dataclasses import replace

from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.diagnostics import Diagnostic, ModelError
from lumpwise_dsl.formats.sbml.annotation import apply_records, find_records, restore_names, whole_fluxes
from lumpwise_dsl.formats.sbml.cancellation import name_cancelling_sums
from lumpwise_dsl.formats.sbml.declarations import read_declarations
from lumpwise_dsl.formats.sbml.descriptions import import_note, read_metadata
from lumpwise_dsl.formats.sbml.elements import Element, parse_document
from lumpwise_dsl.formats.sbml.implicit_compartment import (
    remove_implicit_compartments,
    with_ruled_species_noted,
)
from lumpwise_dsl.formats.sbml.kinetics import recognise_kinetics
from lumpwise_dsl.formats.sbml.locations import split_location
from lumpwise_dsl.formats.sbml.obstacles import find_obstacles, find_package_obstacles
from lumpwise_dsl.formats.sbml.translation import translate
from lumpwise_dsl.model import Alias, Model
from lumpwise_dsl.model.aliases import is_random
from lumpwise_dsl.model.renaming import names_and_labels
from lumpwise_dsl.model.validation import validate
from lumpwise_dsl.sources import DEFAULT_OPTIONS, Reading, ReadOptions


@collector_paused()
def read(text: str, options: ReadOptions = DEFAULT_OPTIONS) -> Reading:
    try:
        return read_document(parse_document(text), text, options)
    except ModelError as error:
        return Reading(None, error.diagnostics, text)


def read_document(root: Element, text: str, options: ReadOptions) -> Reading:
    """`root` comes from `parse_document`, and is used up. Its spans lie in `text`."""
    reading = Reading(None, (), text)
    diagnostics: list[Diagnostic] = []
    try:
        diagnostics += find_package_obstacles(root)
        _stop_at_errors(diagnostics)
        records = find_records(root)
        element = _core_model(root, options, diagnostics)
        diagnostics += find_obstacles(element, options.ignore_events)
        _stop_at_errors(diagnostics)

        if options.ignore_events:
            element.children = [child for child in element.children if child.tag != "listOfEvents"]
        homeless = remove_implicit_compartments(element) if records is None else set()
        restore_names(element, records or [])
        declarations = read_declarations(element, int(root.get("level")), diagnostics)
        added = {record.get("id") for record in records or [] if record.tag == "added"}
        model, places, amounts = translate(declarations, added, diagnostics)
        metadata = read_metadata(root, element, declarations, amounts, is_ours=records is not None)
        model = with_ruled_species_noted(replace(model, metadata=metadata), homeless)
        reading = replace(reading, places=places)
        model = recognise_kinetics(model, records is not None, whole_fluxes(records or []))
        if records is None:
            model = name_cancelling_sums(model, lambda wanted: declarations.new_name(wanted, element))
            model = _with_heading(model, element)
        else:
            model = apply_records(model, records, diagnostics)
            model = replace(model, notes=(*model.notes, *import_note(metadata)))
        if records is None or any(record.tag == "export" and record.get("aliases") for record in records):
            model = _with_aliases(model, declarations.displays)
        ignored = tuple(d.message for d in diagnostics if d.code == "events-ignored")
        diagnostics += validate(model)
        _stop_at_errors(diagnostics)
        reading = replace(reading, model=replace(model, caveats=model.caveats + ignored))
    except ModelError as error:
        diagnostics += error.diagnostics
    return replace(reading, diagnostics=tuple(map(reading.locate, diagnostics)))


def _stop_at_errors(diagnostics: list[Diagnostic]) -> None:
    if any(diagnostic.severity == "error" for diagnostic in diagnostics):
        raise ModelError(())


def _core_model(root: Element, options: ReadOptions, warnings: list[Diagnostic]) -> Element:
    """The model, with no submodels and in the terms of levels 2 and 3."""
    model = root.child("model")
    assert model is not None
    if root.get("level") == "1":
        from lumpwise_dsl.formats.sbml.level1 import upgrade_level1

        upgrade_level1(model)
    elif model.listed("listOfSubmodels"):
        from lumpwise_dsl.formats.sbml.composition import flatten

        return flatten(root, options.folder, warnings)
    return model


def _with_heading(model: Model, element: Element) -> Model:
    title = " ".join(element.get("name").split())
    notes = [title] if title and model.name and title != model.name else []
    notes += import_note(model.metadata)
    return replace(model, name=model.name or title, notes=tuple(notes))


def _with_aliases(model: Model, displays: Mapping[str, str]) -> Model:
    """A label is shown nowhere, so its comment is enough, unless `with_readable_names` will want to replace it."""
    wanted = model.declared_names() | set(filter(is_random, names_and_labels(model)))
    shown = ((key, split_location(display)[0]) for key, display in displays.items() if key in wanted)
    return replace(model, aliases=tuple(Alias(key, display) for key, display in shown if display))
