"""Whether an export follows its original, as libRoadRunner simulates both."""

from contextlib import suppress
from itertools import chain
from typing import NamedTuple

import libsbml
import numpy as np

from tests.outside_judges import load_runner, run, selection_for

# Pairs of solver settings, a tight and a loose one. The second pair is for models with tiny amounts.
_SOLVERS = [
    ({"relative": 1e-11, "absolute": absolute}, {"relative": 1e-9, "absolute": 100 * absolute})
    for absolute in (1e-16, 1e-26)
]
_TOLERANCE = 1e-6
# This ends an oscillator's reference after some tens of periods.
_STEPS = 5_000


class Grid(NamedTuple):
    """The times to compare at. With a `longest_step` of 0, the solver chooses. It also halts at the `stops`."""

    times: np.ndarray
    longest_step: float = 0.0
    stops: tuple = ()


# Models run on scales from microseconds to years, so the times are spaced by ratio.
ANY_SCALE = Grid(np.concatenate([[0], np.geomspace(1e-5, 1e4, 73)]))


def through_events(until, stops):
    """No time is round, as those of events are.

    libRoadRunner looks at the triggers only after each step, so it misses `time == 2` unless it stops there.
    """
    return Grid(np.append(0, (np.arange(200) + 0.618034) / 200) * until, until / 5_000, tuple(stops))


def reference_trajectories(original, symbols, grid=ANY_SCALE):
    """Each symbol's values at the first of the times, for as long as two tolerances give the same ones.

    Beyond that the original is chaotic, or too hard for the solver, and there is nothing to follow.
    """
    try:
        runner, selections = _loaded(original, symbols, grid)
    except RuntimeError:
        return {}
    references = {}
    for solvers in _SOLVERS:
        runs = _longest_runs(runner, selections, solvers, grid)
        for symbol, values, others in zip(symbols, *runs, strict=True):
            while len(values) > 1 and not (agreeing := _agree(others, values, _TOLERANCE / 10)).all():
                values, others = values[: np.argmin(agreeing)], others[: np.argmin(agreeing)]
            if len(values) > max(len(references.get(symbol, ())), 1):
                references[symbol] = values
        # A reference that ends before the events would say nothing of them.
        enough = len(grid.times) if grid.longest_step else 2
        if all(len(references.get(symbol, ())) >= enough for symbol in symbols):
            break
    return references


def departure(exported, symbol, reference, grid=ANY_SCALE):
    """Where the exported model leaves the reference. Empty if it follows with one of the solver settings."""
    times, departures = grid.times[: len(reference)], []
    for solver in chain(*_SOLVERS):
        try:
            values = _values(*_loaded(exported, [symbol], grid), times, grid, **solver)[0]
        except RuntimeError as error:
            departures.append(f"libRoadRunner fails on the export: {str(error)[:120]}")
            continue
        agreeing = _agree(values, reference, _TOLERANCE)
        if agreeing.all():
            return ""
        first = np.argmin(agreeing)
        departures.append(f"{values[first]:.9g}, not {reference[first]:.9g}, at time {times[first]:.3g}")
    return departures[0]


def events_matter(original, references, grid):
    """Whether one of the references is lost when the original's events are taken out."""
    document = libsbml.readSBMLFromString(original)
    document.getModel().getListOfEvents().clear()
    without = libsbml.writeSBMLToString(document)
    return any(departure(without, symbol, reference, grid) for symbol, reference in references.items())


def _loaded(sbml, symbols, grid):
    document, runner = libsbml.readSBMLFromString(sbml), load_runner(sbml)
    runner.integrator.maximum_time_step = float(grid.longest_step)
    return runner, [selection_for(document.getModel(), symbol) for symbol in symbols]


def _values(runner, selections, times, grid, **solver):
    halts = np.union1d(times, [stop for stop in grid.stops if stop < times[-1]])
    return run(runner, selections, halts, **solver)[np.isin(halts, times)].T


def _longest_runs(runner, selections, solvers, grid):
    times = grid.times
    for count in range(len(times), 1, -(len(times) // 9)):
        with suppress(RuntimeError):
            return [
                _values(runner, selections, times[:count], grid, steps=_STEPS, **solver) for solver in solvers
            ]
    return np.empty((len(solvers), len(selections), 0))


def _agree(values, reference, tolerance):
    """Within `tolerance` times the reference's largest magnitude. If that is 0, within the solver's own tolerance."""
    scale = np.abs(reference[np.isfinite(reference)]).max(initial=0)
    with np.errstate(invalid="ignore"):
        return np.abs(values - reference) <= (tolerance * scale or _SOLVERS[0][0]["absolute"])
