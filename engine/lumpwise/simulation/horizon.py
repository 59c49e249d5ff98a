"""How long to simulate when nobody says: long enough to see what the observables do."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from lumpwise.simulation.clock import Clock
from lumpwise.simulation.program import Array
from lumpwise.simulation.run import Plan, Run
from lumpwise.simulation.solver import Solver
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.expr.switches import timing
from lumpwise_dsl.model import Model

_FALLBACK = 10.0
_FAR = 1e9
_PER_DECADE = 200
_TIMES = np.append(0, np.geomspace(1 / _FAR, _FAR, 18 * _PER_DECADE + 1))
_STEPS = 5_000
_AFTER_EVENTS = 1.2  # so that the last one's effect shows
_TURNS = 10  # five periods of an oscillation
_SETTLED = 0.01  # of an observable's whole range


def natural_horizon(model: Model) -> float:
    """A round time by which the observables have settled, oscillated a few times, or taken off.

    It lies beyond the events at known times. In a model with no observables, every species counts.
    """
    outputs = [each.value for each in model.observables] or [name(each.name) for each in model.species]
    # A rough run is enough. If it breaks down, the part before that is what there is to see.
    plan = Solver(model, outputs, _TIMES, tolerance=1e-5, max_steps=500).plan
    run = Run(replace(plan, stride=_PER_DECADE // 2, total_steps=_STEPS), plan.system.initial)
    with suppress(ModelError):
        run.finish()
    times = _TIMES[: run.done]
    with np.errstate(all="ignore"):
        ends = [
            _time_of_interest(times, values) for values in np.nan_to_num(run.rows[: run.done]).T if run.done
        ]
        last_event = _last_known_event(plan)
    end = max(ends, default=0.0)
    end = end if end < _FAR / 10 else 0.0
    if last_event and end < _AFTER_EVENTS * last_event:
        return _rounded_up(_AFTER_EVENTS * last_event)
    if not end:
        return _FALLBACK
    rounded = _rounded_up(end)
    return rounded if rounded <= times[-1] else max(time for time in _round_times(end) if time <= end)


def _last_known_event(plan: Plan) -> float:
    """The latest time that a trigger names, with its delay. Of a period, the first few repeats count."""
    system, times = plan.system, [0.0]
    delays = plan.events.delays(0.0, system.initial) if plan.events else ()
    for event, delay in zip(system.events.values(), delays, strict=True):
        switches = timing([event.trigger], system.variables[: len(system.derivatives)]).switches
        repeats = [_TURNS // 2 if switch.periodic else 1 for switch in switches]
        coming = np.multiply(Clock(system, switches).coming(0.0, system.initial), repeats)
        times += [delay, *(coming + delay)]
    return float(max(time for time in times if time < _FAR / 10))


def _rounded_up(end: float) -> float:
    return next(time for time in _round_times(end) if time >= end)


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
