"""Stepping SciPy's solvers through a system, one accepted step at a time."""

import math
import warnings
from collections.abc import Iterator
from itertools import count, pairwise
from typing import Any

import numpy as np
from scipy.integrate import BDF, LSODA, RK45

from lumpwise.simulation import failures
from lumpwise.simulation.operations import Array
from lumpwise.simulation.system import System

MAX_STEPS = 500_000

# LSODA factors dense matrices, which beyond this many species is slower than BDF's sparse ones.
_DENSE_SPECIES = 300
# Factoring the Jacobian of a large network can cost more than this many explicit steps.
_EXPLICIT_STEPS = 1_000
# A solver that barely moves for this many steps in a row is stuck at a singularity.
_STALLED_STEPS = 500
_ABSURD_RATE = 1e100
# How far a computed switching time may be from the true one, relatively.
_ROUNDING = 1e-14


def solver_steps(system: System, until: float, tolerance: float, max_step: float = math.inf) -> Iterator[Any]:
    """Yield SciPy's solver after each step from time 0. Raises ModelError where it cannot go on.

    Iterate under `np.errstate(all="ignore")`.
    """
    failures.check_start(system)
    rates = _Rates(system, tolerance * negligible_amounts(system, until))
    state, taken = system.initial, count(1)
    # A fresh start at each switch, so that no pulse is stepped over.
    edges = [0.0, *(time for time in system.switches if time < until), until]
    apart = [time for time, following in pairwise(edges) if time < following * (1 - 100 * _ROUNDING)]
    for begin, end in pairwise([*apart, until]):
        rates.earliest, rates.latest = math.nextafter(begin * (1 + _ROUNDING), end), end * (1 - _ROUNDING)
        stalled = 0
        for solver in _solvers(rates, begin, state, end, tolerance, max_step):
            before, state = solver.t, solver.y.copy()
            with warnings.catch_warnings(action="ignore"):
                solver.step()
            stalled = stalled + 1 if solver.t - before <= 1e-12 * before else 0
            if solver.status == "failed" or stalled > _STALLED_STEPS or not rates.defined(solver.t, solver.y):
                raise failures.breakdown(system, before, state, rates.undefined_at)
            if next(taken) > MAX_STEPS:
                raise failures.too_many_steps(system, before, state, MAX_STEPS)
            if solver.t > before:
                yield solver
        state = solver.y.copy()


def negligible_amounts(system: System, until: float) -> Array:
    """For each species, the size below which its error is judged absolutely.

    It follows the initial values, so that a model in moles is solved as well as one in molecules.
    """
    sizes = np.abs(system.initial)
    known = sizes if sizes.any() else np.abs(system.rates(0.0, system.initial)) * until
    typical = min(1.0, float(np.median(known[known > 0]))) if known.any() else 1.0
    smallest = np.min(known, where=known > 0, initial=typical)
    return np.asarray(1e-4 * np.clip(np.where(sizes > 0, sizes, smallest), 1e-9 * typical, typical))


class _Rates:
    """The right-hand side and its Jacobian, as the solver sees them."""

    def __init__(self, system: System, absolute_tolerance: Array) -> None:
        self.program, self.absolute_tolerance = system.rates, absolute_tolerance
        self.earliest, self.latest = 0.0, math.inf
        self.undefined_at: tuple[float, Array] | None = None

    def __call__(self, time: float, state: Array) -> Array:
        time = min(max(time, self.earliest), self.latest)
        rates = self.program(time, state)
        if not math.isfinite(rates.sum()):
            # A species that runs out can land just below zero, where `x^2.5` is undefined.
            rounding = (state < 0) & (state > -1e6 * self.absolute_tolerance)
            rates = self.program(time, np.where(rounding, 0.0, state))
            if np.isfinite(state).all() and not np.isfinite(rates).all():
                self.undefined_at = (time, state.copy())
            # LSODA accepts a step that gives NaN. An absurd rate makes it try a shorter one instead.
            rates[~np.isfinite(rates)] = _ABSURD_RATE
        return rates

    def defined(self, time: float, state: Array) -> bool:
        """Whether the solver may stand at this point."""
        finite = bool(np.isfinite(state).all())
        return finite and (self.undefined_at is None or _ABSURD_RATE not in self(time, state))

    def jacobian(self, time: float, state: Array) -> Any:
        return self.program.jacobian(min(max(time, self.earliest), self.latest), state)


def _solvers(
    rates: _Rates, begin: float, state: Array, end: float, tolerance: float, max_step: float
) -> Iterator[Any]:
    """The solver that should take each next step, until `end` is reached."""
    options = {"rtol": tolerance, "atol": rates.absolute_tolerance, "max_step": max_step}
    if len(state) <= _DENSE_SPECIES:
        solver = LSODA(rates, begin, state, end, jac=lambda t, y: rates.jacobian(t, y).toarray(), **options)
    else:
        solver = RK45(rates, begin, state, end, **options)
        for _ in range(_EXPLICIT_STEPS):
            yield solver
            if solver.status == "finished":
                return
        solver = BDF(rates, solver.t, solver.y, end, jac=rates.jacobian, **options)
    while solver.status == "running":
        yield solver
