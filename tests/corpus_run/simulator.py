"""Our simulator, against the SBML Test Suite's results, and against libRoadRunner on BioModels with events."""

import gzip
import json
from functools import partial

import libsbml
import numpy as np

import lumpwise
from lumpwise.simulation.horizon import natural_horizon
from lumpwise.simulation.solver import Solver
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import ONE, name
from tests.corpus_run import Finding, cause_of, suite
from tests.outside_judges import load_runner, run, selection_for

EVENTS = "Simulator: test suite cases with events that match"
PLAIN = "Simulator: supported test suite cases that match"
FOLLOWS = "Simulator: BioModels with events that follow libRoadRunner"

_TOLERANCE = 1e-4
# Round times are where events happen, and a value at such a time may be that of either side.
_SHARES = np.append(0, (np.arange(100) + 0.618034) / 100)


def cases(corpus):
    expected = json.loads((corpus / "biomodels/expected.json").read_text())
    with_events = [key for key, entry in expected.items() if entry.get("obstacle") == "events"]
    return [
        *sorted((corpus / "sbml-test-suite/supported").glob("*-sbml-*.xml")),
        *sorted((corpus / "sbml-test-suite/events").glob("*-sbml-*.xml")),
        *(corpus / f"biomodels/{key}.xml.gz" for key in with_events),
    ]


def check(path):
    is_biomodel = path.parent.name == "biomodels"
    target = {"biomodels": FOLLOWS, "events": EVENTS, "supported": PLAIN}[path.parent.name]
    item = path.name.partition(".")[0] if is_biomodel else path.name[:5]
    try:
        model = lumpwise.load(path)
        if is_biomodel:
            yield Finding(target, item, *_follows(model, gzip.decompress(path.read_bytes()).decode()))
        else:
            detail = suite.mismatch(path.read_text(encoding="utf-8"), path, partial(_simulated, model))
            yield Finding(target, item, not detail, detail)
    except ModelError as error:
        yield Finding(target, item, False, cause_of(error.diagnostics))


def _simulated(model, document, selections, times):
    return Solver(model, formulas_for(document, selections), times, diagnose=True).solve().T


def formulas_for(document, selections):
    document = libsbml.readSBMLFromString(document)
    if document.isPackageEnabled("comp"):
        flatten = libsbml.ConversionProperties()
        flatten.addOption("flatten comp", True)
        document.convert(flatten)
    return [_formula(document.getModel(), selection) for selection in selections]


def _formula(sbml_model, selection):
    """What libRoadRunner means by `selection`, in SBML's symbols, which our model keeps."""
    symbol = selection.strip("[]")
    species = sbml_model.getSpecies(symbol)
    if species is None:
        return name(symbol)
    home = sbml_model.getCompartment(species.getCompartment())
    sizeless = home.getSpatialDimensionsAsDouble() == 0 and not home.isSetSize()
    if (selection == symbol) == (species.getHasOnlySubstanceUnits() or sizeless):
        return name(symbol)
    # The reader leaves out a compartment that only stands in for none.
    size = ONE if home.getId() == "default_compartment" and home.getSize() == 1 else name(home.getId())
    return name(symbol) * size if selection == symbol else name(symbol) / size


def _follows(model, original):
    """Every species and assigned parameter, wherever libRoadRunner agrees with itself at two tolerances."""
    document = libsbml.readSBMLFromString(original)
    sbml_model = document.getModel()
    symbols = [*(each.name for each in model.species), *sorted(model.assigned_names())]
    symbols = [symbol for symbol in dict.fromkeys(symbols) if sbml_model.getElementBySId(symbol)]
    times = _SHARES * natural_horizon(model)
    solver = Solver(model, [name(symbol) for symbol in symbols], times, diagnose=True)
    try:
        # It looks at the triggers only after each of its steps.
        longest_step = times[-1] / 50_000
        runner = load_runner(_with_lasting_instants(original, 3 * longest_step))
        runner.integrator.maximum_time_step = longest_step
        selections = [selection_for(sbml_model, symbol) for symbol in symbols]
        reference, other = (
            run(runner, selections, times, relative=relative, absolute=relative * 1e-6).T
            for relative in (1e-11, 1e-9)
        )
    except RuntimeError as error:
        return None, f"libRoadRunner fails: {str(error)[:120]}"
    found = solver.solve()
    scales = np.abs(np.nan_to_num(reference)).max(axis=1, keepdims=True)
    allowed = _TOLERANCE * np.maximum(scales, 1e-9 * scales.max())
    stable = np.isclose(other, reference, 0, allowed / 10, equal_nan=True).all(axis=0)
    judged = np.logical_and.accumulate(stable)
    wrong = ~np.isclose(found, reference, 0, allowed, equal_nan=True) & judged
    if wrong.any():
        column, row = np.argwhere(wrong.T)[0]
        got, wanted = found[row, column], reference[row, column]
        return False, f"{symbols[row]} is {got:.9g}, not {wanted:.9g}, at time {times[column]:g}"
    if judged.mean() < 0.5:
        return None, f"libRoadRunner's result depends on its tolerance from time {times[judged.sum()]:g}"
    return True, ""


def _with_lasting_instants(original, width):
    """libRoadRunner steps over a trigger such as `time == 5`. So it gets `5 <= time < 5 + width`."""
    document = libsbml.readSBMLFromString(original)
    for event in document.getModel().getListOfEvents():
        event.getTrigger().setMath(_widened(event.getTrigger().getMath(), width))
    return libsbml.writeSBMLToString(document)


def _widened(node, width):
    children = [node.getChild(index) for index in range(node.getNumChildren())]
    if node.getType() == libsbml.AST_RELATIONAL_EQ and any(map(_mentions_time, children)):
        clock, instant = sorted(children, key=_mentions_time, reverse=True)
        window = libsbml.parseL3Formula(f"clock_ >= instant_ && clock_ < instant_ + {width}")
        window.replaceArgument("clock_", clock)
        window.replaceArgument("instant_", instant)
        return window
    copy = node.deepCopy()
    for index, child in enumerate(children):
        copy.replaceChild(index, _widened(child, width))
    return copy


def _mentions_time(node):
    children = (node.getChild(index) for index in range(node.getNumChildren()))
    return node.getType() == libsbml.AST_NAME_TIME or any(map(_mentions_time, children))
