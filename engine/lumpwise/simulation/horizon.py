"""How long to simulate when nobody says: long enough to see what the observables do."""

import math
from contextlib import suppress
from itertools import islice

import numpy as np

from lumpwise.simulation.operations import Array
from lumpwise.simulation.solver import solver_steps
from lumpwise.simulation.system import build_system
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.model import Model

_FALLBACK = 10.0
_FAR = 1e9
_STEPS = 1_500  # more than the explicit steps that a large model begins with
_TURNS = 10  # five periods of an oscillation
_SETTLED = 0.01  # of an observable's whole range


def natural_horizon(model: Model) -> float:
    """A round time by which the observables have settled, oscillated a few times, or taken off."""
    system = build_system(model, [observable.value for observable in model.observables])
    if not system.species:
        return _FALLBACK
    with np.errstate(all="ignore"):
        times, rows = [0.0], [system.outputs(0.0, system.initial)]
        # A rough run is enough. If it breaks down, the part before that is what there is to see.
        with suppress(ModelError):
            for solver in islice(solver_steps(system, _FAR, 1e-5), _STEPS):
                times.append(solver.t)
                rows.append(system.outputs(solver.t, solver.y))
        ends = [_time_of_interest(np.array(times), values) for values in np.nan_to_num(rows).T]
    end = max(ends, default=0.0)
    if not 0 < end < _FAR / 10:
        return _FALLBACK
    rounded = next(time for time in _round_times(end) if time >= end)
    return rounded if rounded <= times[-1] else max(time for time in _round_times(end) if time <= end)


def _time_of_interest(times: Array, values: Array) -> float:
    extent = np.ptp(values)
    if not extent > 1e-6 * np.abs(values).max():
        return 0.0
    turns = _turning_points(values, _SETTLED * extent)
    if len(turns) > _TURNS:
        return float(times[turns[_TURNS]])
    settled = times[
        min(np.flatnonzero(np.abs(values - values[-1]) > _SETTLED * extent)[-1] + 1, len(times) - 1)
    ]
    if settled < times[-1] / 2:
        return float(settled)
    # It never settles: show it grow to ten times where it began.
    grown = np.flatnonzero(np.abs(values) > 10 * (abs(values[0]) or 1.0))
    return float(times[grown[0]] if len(grown) else times[-1])


def _turning_points(values: Array, least_swing: float) -> list[int]:
    slopes = np.sign(np.diff(values))
    turns = [0]
    for index in np.flatnonzero(slopes[1:] != slopes[:-1]) + 1:
        if abs(values[index] - values[turns[-1]]) > least_swing:
            turns.append(int(index))
    return turns


def _round_times(near: float) -> list[float]:
    exponent = math.floor(math.log10(near))
    return [float(f"{digits}e{exponent}") for digits in (0.8, 1, 1.5, 2, 3, 4, 5, 6, 8, 10)]
