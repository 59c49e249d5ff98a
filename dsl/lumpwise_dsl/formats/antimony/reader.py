"""Reading Antimony: the antimony package turns it into SBML."""

import re
import sys
from dataclasses import replace
from importlib.util import find_spec

from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Span, model_error
from lumpwise_dsl.formats.antimony.likely_mistakes import repeated_statements, with_close_names
from lumpwise_dsl.formats.antimony.modules import TOP_LEVEL, left_out_modules
from lumpwise_dsl.formats.antimony.precheck import Screen
from lumpwise_dsl.formats.antimony.records import read_records
from lumpwise_dsl.formats.common.native import convert
from lumpwise_dsl.formats.sbml.annotation import make_annotation
from lumpwise_dsl.formats.sbml.elements import NUMERIC_ATTRIBUTES, Element, parse_document
from lumpwise_dsl.formats.sbml.implicit_compartment import DEFAULT_COMPARTMENT, remove_implicit_compartments
from lumpwise_dsl.formats.sbml.reader import read_document
from lumpwise_dsl.sources import DEFAULT_OPTIONS, Reading, ReadOptions


def read(text: str, options: ReadOptions = DEFAULT_OPTIONS) -> Reading:
    screen = Screen(options.folder)
    try:
        code = screen.screen(text)
        sbml = _convert(code, screen.files, text)
    except ModelError as error:
        return Reading(None, error.diagnostics, text)
    try:
        root = parse_document(sbml)
    except ModelError as error:
        return Reading(None, tuple(Diagnostic(d.code, d.message) for d in error.diagnostics), text)
    model = root.child("model") or root
    omitted = tuple(left_out_modules(code, model.get("id"), screen))
    _move_places(root, screen)
    _restore_spellings(model, screen.spellings)
    _remove_defaults(model, screen)
    _keep_named_stoichiometries(model)
    if records := read_records(text):
        model.children.insert(0, make_annotation(records))
    reading = read_document(root, text, options)
    diagnostics = (*repeated_statements(text), *with_close_names(reading))
    return replace(reading, diagnostics=omitted + diagnostics)


def _convert(code: str, files: dict[str, str], text: str) -> str:
    if find_spec("antimony") is None:
        hint = (
            f"run `{sys.executable} -m pip install antimony`; where it has no build, convert the file to SBML"
        )
        raise model_error("missing-package", "reading Antimony needs the `antimony` package", hint)
    sbml, problem = convert("antimony", code, files)
    if not sbml:
        raise ModelError([_diagnostic(problem, text)])
    return sbml


def _diagnostic(error: str, text: str) -> Diagnostic:
    """libAntimony's message, at the line that it names."""
    span = None
    if located := re.match(r"Error in model string, line (\d+):", error):
        lines = list(re.finditer(r"([^\r\n]*)(?:\r\n?|\n|$)", text))[: int(located[1])]
        span = next((Span(*line.span(1)) for line in reversed(lines) if line[1].strip()), None)
        error = error[located.end() :]
    # A report from libSBML quotes the specification, then says what is wrong on an indented line.
    if "SBML error(s)" in error and (detail := re.search(r"\n (\S.*)", error)):
        error, span = detail[1], None
    error = re.sub(r"^Error in file '?import_\d+\.\w+'?,", "in an imported file,", error)
    return Diagnostic("invalid-antimony", " ".join(error.split())[:500], span)


def _move_places(root: Element, screen: Screen) -> None:
    """From the SBML, which the user never sees, to the first mention in the Antimony text."""
    reactions = (root.child("model") or root).listed("listOfReactions")
    arrows = dict(zip(reactions, screen.arrows, strict=True)) if len(reactions) == len(screen.arrows) else {}
    root.span = None
    for parent in root.descendants():
        for child in parent.children:
            word = child.get("id") or child.get("variable") or child.get("symbol") or child.text
            keyword = "at" if child.tag == "event" else ""
            child.span = (
                screen.places.get(word) or screen.places.get(keyword) or arrows.get(child) or parent.span
            )


def _restore_spellings(model: Element, spellings: dict[float, str]) -> None:
    def spelled(written: str) -> str:
        sign = "-" if written.startswith("-") else ""
        return sign + spellings.get(abs(float(written)), written.removeprefix("-"))

    for element in model.descendants(skip=("notes", "annotation")):
        if element.tag == "cn" and element.get("type") != "rational":
            element.text, element.attributes = spelled("e".join(element.text.split())), {}
        for attribute in NUMERIC_ATTRIBUTES:
            # A stoichiometry of 1 is seldom written.
            if element.get(attribute) and (attribute, element.get(attribute)) != ("stoichiometry", "1"):
                element.attributes[attribute] = spelled(element.get(attribute))


def _keep_named_stoichiometries(model: Element) -> None:
    """In SBML their ids are mostly idle, and go unless a formula sets them. Here the user chose them."""
    references = [element for element in model.descendants() if element.tag == "speciesReference"]
    assignments = [
        Element(
            "initialAssignment",
            {"symbol": each.get("id")},
            [_math(each.get("stoichiometry"))],
            place=each.span,
        )
        for each in references
        if each.get("id") and each.get("stoichiometry")
    ]
    model.children.insert(0, Element("listOfInitialAssignments", children=assignments))


def _math(number: str) -> Element:
    return Element("math", children=[Element("cn", text=number)])


def _remove_defaults(model: Element, screen: Screen) -> None:
    """Take out what libAntimony made up for SBML's sake: ids, and a compartment."""
    if model.get("id") == TOP_LEVEL:
        del model.attributes["id"]
    for part in model.listed("listOfReactions") + model.listed("listOfEvents"):
        if re.fullmatch(r"_[JE]\d+", part.get("id")) and part.get("id") not in screen.places:
            del part.attributes["id"]
    if DEFAULT_COMPARTMENT not in screen.places:
        remove_implicit_compartments(model)
