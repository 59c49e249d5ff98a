"""Why a simulation stopped, in the model's own terms."""

import math
from collections.abc import Mapping

import numpy as np

from lumpwise.simulation.clock import just_after
from lumpwise.simulation.program import Array, Program
from lumpwise.simulation.system import System
from lumpwise_dsl.diagnostics import ModelError, model_error
from lumpwise_dsl.expr.graph import Expr, names_in, written_size
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.expr.walks import walk
from lumpwise_dsl.model import Event

_QUOTED_NODES = 40
_QUOTED_CHARACTERS = 200
_QUOTED_VALUES = 4


def check_initial_values(system: System, state: Array) -> None:
    """Raise ModelError unless the species start as numbers."""
    for slot in (~np.isfinite(state)).nonzero()[0]:
        if (species := system.variables[slot]) in system.species:
            reason = f"the initial value of {format_name(species)} is {_in_words(state[slot])}"
            raise _stopped(0.0, reason, "check the parameters that it is computed from", species)


def check_rates(system: System, rates: Program, time: float, state: Array) -> None:
    """Raise ModelError unless the solver can start here."""
    for slot in (~np.isfinite(state[: len(system.derivatives)])).nonzero()[0]:
        species = system.variables[slot]
        reason = f"an event has made {format_name(species)} {_in_words(state[slot])}"
        raise _stopped(time, reason, "check what the events assign to it", species)
    if not np.isfinite(rates(just_after(time), state)).all():
        raise _undefined(system, rates, time, just_after(time), state)


def breakdown(system: System, rates: Program, time: float, state: Array, width: float) -> ModelError:
    """The solver could not get `width` further than `time`."""
    slopes = np.zeros(len(state))
    slopes[: len(system.derivatives)] = rates(time, state)
    index = _fastest(system, rates, time, state)
    species, value = system.variables[index], state[index]
    growth = abs(value) / (np.abs(system.initial[: len(system.derivatives)]).max() or 1.0)
    if growth > 1e6 or (growth > 100 and slopes[index] / value * time > 1e5):
        reason = f"{format_name(species)} grows without bound (it has reached {value:.3g})"
        return _stopped(time, reason, "simulate to an earlier time, or check the signs in its rates", species)
    for ahead in width * 2.0 ** np.arange(8):
        if not np.isfinite(rates(time + ahead, state + ahead * slopes)).all():
            return _undefined(system, rates, time, time + ahead, state + ahead * slopes)
    reason = f"{format_name(species)} changes too abruptly to follow (it is at {value:.3g})"
    hint = "a denominator in its rates may reach zero there, or a condition may switch back and forth"
    return _stopped(time, reason, hint, species)


def undiagnosed(time: float) -> ModelError:
    return model_error("simulation-failed", f"the simulation stopped after time {time:.6g}")


def too_many_steps(system: System, rates: Program, time: float, state: Array, limit: int) -> ModelError:
    reason, species = f"the solver has taken {limit:,} steps", None
    if system.derivatives:
        species = system.variables[_fastest(system, rates, time, state)]
        reason += f", and {format_name(species)} still changes fast"
    return _stopped(time, reason, "simulate to an earlier time", species)


def of_event(event: Event, place: int, time: float, problem: str, hint: str) -> ModelError:
    """An event with no name goes by its trigger, or by its `place` in the model."""
    label = f"event {place + 1}"
    if event.name:
        label = f"the event {format_name(event.name)}"
    elif _is_small(event.trigger):
        label += f" (when {event.trigger})"
    return _stopped(time, f"{label} {problem}", hint, event.assignments[0][0])


def _undefined(system: System, rates: Program, time: float, tried: float, state: Array) -> ModelError:
    index = int(np.argmin(np.isfinite(rates(tried, state))))
    nodes = list(walk([system.derivatives[index]]))
    parts = dict(zip(nodes, system.program(nodes)(tried, state).tolist(), strict=True))
    species, part = system.variables[index], _first_undefined(parts, system.derivatives[index])
    if part.kind == "reciprocal" and parts[part.args[0]] == 0:
        cause = f"the denominator {part.args[0]} is zero" if _is_small(part) else "a denominator is zero"
    else:
        cause = f"{part if _is_small(part) else 'a term'} is {_in_words(parts[part])}"
    values = dict(zip(system.variables, state, strict=True))
    involved = [f"{format_name(key)} = {values[key]:.3g}" for key in names_in(part) if key in values]
    where = f" at {', '.join(involved)}" if 0 < len(involved) <= _QUOTED_VALUES else ""
    hint = "check the initial values and the parameters" if time == 0 else "simulate to an earlier time"
    return _stopped(time, f"in the rate of {format_name(species)}, {cause}{where}", hint, species)


def _first_undefined(values: Mapping[Expr, float], node: Expr) -> Expr:
    """The innermost part that is not a number although its arguments are."""
    while True:
        args = node.args
        if node.kind == "call" and node.text == "piecewise":
            chosen = (value for value, test in zip(args[::2], args[1::2], strict=False) if values[test])
            args = tuple(chosen)[:1] or args[len(args) // 2 * 2 :]
        culprit = next((arg for arg in args if not math.isfinite(values[arg])), None)
        if culprit is None:
            return node
        node = culprit


def _fastest(system: System, rates: Program, time: float, state: Array) -> int:
    """The species that changes most for its size."""
    now, initial = (np.abs(each[: len(system.derivatives)]) for each in (state, system.initial))
    return int(
        np.argmax(np.nan_to_num(np.abs(rates(time, state)) / (np.maximum(now, initial) + 1e-6 * now.max())))
    )


def _is_small(expr: Expr) -> bool:
    return written_size(expr) <= _QUOTED_NODES and len(str(expr)) <= _QUOTED_CHARACTERS


def _in_words(value: float) -> str:
    return "undefined" if math.isnan(value) else "infinite"


def _stopped(time: float, reason: str, hint: str, subject: str | None) -> ModelError:
    message = f"the simulation stopped at time {time:.6g}: {reason}"
    return model_error("simulation-failed", message, hint, ("name", subject) if subject else None)
