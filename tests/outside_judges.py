"""libRoadRunner and libSBML, which judge our SBML without sharing any code with it."""

import libsbml
import numpy as np
import roadrunner


def load_runner(sbml):
    """Raises RuntimeError when libRoadRunner cannot load the model."""
    roadrunner.Logger.disableLogging()
    try:
        return roadrunner.RoadRunner(sbml)
    except RuntimeError as error:
        if "Corrupt Generated Function" not in str(error):
            raise
    # Its compiler's cache can reuse a value outside the branch of a `piecewise` that computed it.
    roadrunner.Config.setValue(roadrunner.Config.LLVM_SYMBOL_CACHE, False)
    try:
        return roadrunner.RoadRunner(sbml)
    finally:
        roadrunner.Config.setValue(roadrunner.Config.LLVM_SYMBOL_CACHE, True)


def run(runner, selections, times, *, relative=1e-10, absolute=1e-14, steps=50_000):
    """One column for each selection: `S` is a species' amount or any other value, `[S]` a concentration.

    Raises RuntimeError when the solver fails, or needs more than `steps` from one time to the next.
    """
    # Resetting a new runner would queue once more a delayed event that triggers at the start.
    if runner.model.getTime() != 0:
        runner.resetAll()
    runner.integrator.relative_tolerance = relative
    runner.integrator.absolute_tolerance = absolute
    runner.integrator.maximum_num_steps = steps
    return np.array(runner.simulate(times=list(times), selections=list(selections)))


def selection_for(sbml_model, symbol):
    """The selection for what `symbol` means in the formulas of a libSBML model."""
    species = sbml_model.getSpecies(symbol)
    if species is None or species.getHasOnlySubstanceUnits():
        return symbol
    dimensions = sbml_model.getCompartment(species.getCompartment()).getSpatialDimensionsAsDouble()
    return symbol if dimensions == 0 else f"[{symbol}]"


def run_symbols(sbml, symbols, times, **tolerances):
    document = libsbml.readSBMLFromString(sbml)
    return run(
        load_runner(sbml),
        [selection_for(document.getModel(), symbol) for symbol in symbols],
        times,
        **tolerances,
    )


def consistency_errors(sbml):
    """Units are not checked: in Level 3 they can only draw warnings."""
    document = libsbml.readSBMLFromString(sbml)
    document.setConsistencyChecks(libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, False)
    document.checkConsistency()
    problems = (document.getError(index) for index in range(document.getNumErrors()))
    return [" ".join(p.getMessage().split()) for p in problems if p.isError() or p.isFatal()]
