"""Why a simulation stopped, in the model's own terms."""

import math

import numpy as np

from lumpwise.simulation.operations import Array
from lumpwise.simulation.system import System
from lumpwise_dsl.diagnostics import ModelError, model_error
from lumpwise_dsl.expr.graph import Expr, names_in, written_size
from lumpwise_dsl.expr.printer import format_name

_QUOTED_NODES = 40
_QUOTED_CHARACTERS = 200
_QUOTED_VALUES = 4


def check_start(system: System) -> None:
    """Raise ModelError unless the initial values and their derivatives are numbers."""
    for species, value in zip(system.species, system.initial, strict=True):
        if not math.isfinite(value):
            reason = f"the initial value of {format_name(species)} is {_in_words(value)}"
            raise _stopped(0.0, reason, "check the parameters that it is computed from", species)
    if not np.isfinite(system.rates(math.ulp(0.0), system.initial)).all():
        raise _undefined(system, 0.0, math.ulp(0.0), system.initial)


def breakdown(system: System, time: float, state: Array, undefined: tuple[float, Array] | None) -> ModelError:
    """The solver got no further than `state`. `undefined` is the last point where a rate failed."""
    index = _fastest(system, time, state)
    species, value = system.species[index], state[index]
    if abs(value) > 1e6 * (np.abs(system.initial).max() or 1.0):
        reason = f"{format_name(species)} grows without bound (it has reached {value:.3g})"
        return _stopped(time, reason, "simulate to an earlier time, or check the signs in its rates", species)
    if undefined is not None and undefined[0] >= time * (1 - 1e-6):
        return _undefined(system, min(time, undefined[0]), *undefined)
    reason = f"{format_name(species)} changes too abruptly to follow (it is at {value:.3g})"
    hint = "a denominator in its rates may reach zero there, or a condition may switch back and forth"
    return _stopped(time, reason, hint, species)


def too_many_steps(system: System, time: float, state: Array, limit: int) -> ModelError:
    species = system.species[_fastest(system, time, state)]
    reason = f"the solver has taken {limit:,} steps, and {format_name(species)} still changes fast"
    return _stopped(time, reason, "simulate to an earlier time", species)


def _undefined(system: System, time: float, tried: float, state: Array) -> ModelError:
    index = int(np.argmin(np.isfinite(system.rates(tried, state))))
    species, part = system.species[index], _first_undefined(system, system.derivatives[index])
    small = written_size(part) <= _QUOTED_NODES and len(str(part)) <= _QUOTED_CHARACTERS
    if part.kind == "reciprocal" and system.rates.value_of(part.args[0]) == 0:
        cause = f"the denominator {part.args[0]} is zero" if small else "a denominator is zero"
    else:
        cause = f"{part if small else 'a term'} is {_in_words(system.rates.value_of(part))}"
    values = dict(zip(system.species, state, strict=True))
    involved = [f"{format_name(key)} = {values[key]:.3g}" for key in names_in(part) if key in values]
    where = f" at {', '.join(involved)}" if 0 < len(involved) <= _QUOTED_VALUES else ""
    hint = "check the initial values and the parameters" if time == 0 else "simulate to an earlier time"
    return _stopped(time, f"in the rate of {format_name(species)}, {cause}{where}", hint, species)


def _first_undefined(system: System, node: Expr) -> Expr:
    """The innermost part that is not a number although its arguments are."""
    while True:
        args = node.args
        if node.kind == "call" and node.text == "piecewise":
            chosen = (
                v for v, test in zip(args[::2], args[1::2], strict=False) if system.rates.value_of(test)
            )
            args = tuple(chosen)[:1] or args[len(args) // 2 * 2 :]
        culprit = next((arg for arg in args if not math.isfinite(system.rates.value_of(arg))), None)
        if culprit is None:
            return node
        node = culprit


def _fastest(system: System, time: float, state: Array) -> int:
    """The species that changes most for its size."""
    sizes = np.maximum(np.abs(state), np.abs(system.initial)) + 1e-6 * np.abs(state).max()
    return int(np.argmax(np.nan_to_num(np.abs(system.rates(time, state)) / sizes)))


def _in_words(value: float) -> str:
    return "undefined" if math.isnan(value) else "infinite"


def _stopped(time: float, reason: str, hint: str, species: str) -> ModelError:
    message = f"the simulation stopped at time {time:.6g}: {reason}"
    return model_error("simulation-failed", message, hint, ("name", species))
