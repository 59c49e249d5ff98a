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
from lumpwise_dsl.expr.graph import name
from tests.corpus_run import Finding, cause_of, suite
from tests.outside_judges import load_runner, run, selection_for

EVENTS = "Simulator: test suite cases with events that match"
FOLLOWS = "Simulator: BioModels with events that follow libRoadRunner"

_TOLERANCE = 1e-4
# Round times are where events happen, and a value at such a time may be that of either side.
_SHARES = np.append(0, (np.arange(100) + 0.618034) / 100)


def cases(corpus):
    expected = json.loads((corpus / "biomodels/expected.json").read_text())
    with_events = [key for key, entry in expected.items() if entry.get("obstacle") == "events"]
    return [
        *sorted((corpus / "sbml-test-suite/events").glob("*-sbml-*.xml")),
        *(corpus / f"biomodels/{key}.xml.gz" for key in with_events),
    ]


def check(path):
    is_biomodel = path.parent.name == "biomodels"
    target, item = (FOLLOWS, path.name.partition(".")[0]) if is_biomodel else (EVENTS, path.name[:5])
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
    if selection == selection_for(sbml_model, symbol):
        return name(symbol)
    size = name(sbml_model.getSpecies(symbol).getCompartment())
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
        runner = load_runner(original)
        # It looks at the triggers only after each of its steps.
        runner.integrator.maximum_time_step = times[-1] / 5_000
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
