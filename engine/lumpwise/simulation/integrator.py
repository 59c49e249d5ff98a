"""CVODES, from one time to another with no switch or event in between."""

import io
from contextlib import redirect_stderr
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import casadi
import numpy as np
from casadi import SX

from lumpwise.simulation.program import Array, Program, defined_jacobian

_INPUTS = ["t", "x", "z", "p", "u"]
_KEPT_GRIDS = 64


class Stretch(NamedTuple):
    """`states` has a row for each time that was reached.

    `suspect` is the first row whose step ended with a watched sign changed, or else the number of rows.
    """

    states: Array
    suspect: int
    steps: int


class Integrator:
    """CasADi's CVODES has one absolute tolerance and takes times within 1e-9 for equal. So it sees each species as a
    multiple of its `negligible` amount, and each stretch of time as the interval from 0 to 1.

    It does not look for roots either. The signs of `watched` are checked in a quadrature, at the end of each step.
    """

    def __init__(
        self, rates: Program, watched: Program | None, negligible: Array, tolerance: float, max_steps: int
    ) -> None:
        self._tolerance, self._max_steps, self._watches = tolerance, max_steps, watched is not None
        # Powers of two, so that scaling rounds nothing.
        self._units = 2.0 ** np.floor(np.log2(negligible))
        count = len(negligible)
        # CVODES needs an equation, even where only time moves.
        share, scaled = SX.sym("share"), SX.sym("scaled", max(count, 1))
        held = SX.sym("held", rates.function.size1_in(1) - count)
        sides = SX.sym("sides", watched.function.size1_out(0) if watched else 0)
        begin, span, earliest, latest = bounds = [SX.sym("bound") for _ in range(4)]
        time = casadi.fmin(casadi.fmax(begin + share * span, earliest), latest)
        state = casadi.vertcat(scaled * self._units, held) if count else held
        self._slopes = rates.function(time, state) * (span / self._units) if count else SX(0)
        changed = SX(0, 1)
        if watched:
            changed = casadi.sum1(casadi.sign(watched.function(time, state)) * sides == -1)
        self._inputs = [share, scaled, SX(0, 1), casadi.vertcat(held, sides, *bounds), SX(0, 1)]
        outputs = [self._slopes, SX(0, 1), changed, SX(0, 1)]
        self._problem = casadi.Function("dae", self._inputs, outputs, _INPUTS, ["ode", "alg", "quad", "zero"])
        # What CasADi derives from the problem, by its name there, so that a new grid costs no new derivation.
        self._derived: dict[str, casadi.Function] = {}
        self._on_grid = lru_cache(_KEPT_GRIDS)(self._build)

    def __call__(
        self,
        begin: float,
        state: Array,
        times: Array,
        within: tuple[float, float],
        sides: Array,
        max_step: float,
    ) -> Stretch:
        """Solve from `begin` to the last of `times`, or as far as possible. The rates see no time outside `within`."""
        count, span = len(self._units), times[-1] - begin
        states = np.tile(state, (len(times), 1))
        if not count and not self._watches:
            return Stretch(states, len(times), 0)
        shares = ((times - begin) / span).round(14)
        function = self._on_grid(
            shares.tobytes(), float(f"{max_step / span:.6g}") if max_step < span else 0.0
        )
        start = state[:count] / self._units if count else np.zeros(1)
        parameters = np.concatenate([state[count:], sides, [begin, span, *within]])
        scaled, changes = np.full((len(times), len(start)), np.nan), np.zeros(len(times))
        steps, got_to = _run(function, {"x0": start, "p": parameters}, {"xf": scaled, "qf": changes})
        states[:, :count] = scaled[:, :count] * self._units
        # Once its step has shrunk to zero, CVODES reports success wherever it stands.
        reached = first_true(~(np.isfinite(scaled).all(axis=1) & (shares <= got_to + 2e-9)))
        steps += self._max_steps * (reached < len(times))
        return Stretch(states[:reached], first_true(changes[:reached] != 0), steps)

    def _build(self, shares: bytes, max_step: float) -> casadi.Function:
        options: dict[str, Any] = {
            "reltol": self._tolerance,
            "abstol": self._tolerance,
            "max_num_steps": self._max_steps,
            "max_step_size": max_step,
            "linear_solver": "csparse",
            "disable_internal_warnings": True,
            "show_eval_warnings": False,
            "cache": self._derived | {"jacF": self._jacobian},
        }
        function = casadi.integrator(
            "solver", "cvodes", self._problem, 0, np.frombuffer(shares).tolist(), options
        )
        self._derived = self._derived or {key: function.get_function(key) for key in function.get_function()}
        return function

    @cached_property
    def _jacobian(self) -> casadi.Function:
        size = self._inputs[1].numel()
        blocks = [defined_jacobian(self._slopes, self._inputs[1]), SX(0, size), SX(size, 0), SX(0, 0)]
        names = ["jac_ode_x", "jac_alg_x", "jac_ode_z", "jac_alg_z"]
        return casadi.Function("jacF", self._inputs, blocks, _INPUTS, names)


def first_true(flags: Array) -> int:
    """Its index, or the length if there is none."""
    return int(flags.argmax()) if flags.any() else len(flags)


def _run(
    function: casadi.Function, arguments: dict[str, Array], results: dict[str, Array]
) -> tuple[int, float]:
    """Fills `results` as far as the solver gets. Returns the steps that took, and how far that is."""
    buffer: Any  # its stubs give the signatures of C++
    buffer, run = function.buffer()
    for key, values in arguments.items():
        buffer.set_arg(function.index_in(key), values.data)
    for key, values in results.items():
        buffer.set_res(function.index_out(key), values.data)
    with redirect_stderr(io.StringIO()) as printed:
        try:
            run()
        except RuntimeError as error:
            # CasADi catches Ctrl-C, prints its name, and reports a failure of the solver.
            if "KeyboardInterrupt" in f"{printed.getvalue()} {error}":
                raise KeyboardInterrupt from None
    statistics = buffer.stats()
    return int(statistics["nsteps"]), float(statistics["tcur"])
