"""CVODES, from one time to another with no switch or event in between."""

import io
import math
from contextlib import redirect_stderr
from functools import cached_property
from typing import Any, NamedTuple

import casadi
import numpy as np
from casadi import SX

from lumpwise.simulation.calls import Call
from lumpwise.simulation.program import Array, Program, defined_jacobian

# An interval that is solved again for a closer look has this many, so that one grid serves for all.
SECTIONS = 24

_INPUTS = ["t", "x", "z", "p", "u"]
_START, _PARAMETERS = (casadi.integrator_in().index(key) for key in ("x0", "p"))
_STATES = casadi.integrator_out().index("xf")
_KEPT_GRIDS = 64
_MANY_STEPS = 1_000
_FEW_SPECIES = 16
# To factor the Jacobian. Beyond that, GMRES is much faster, though less exact where the system is very stiff.
_MOST_OPERATIONS = 5e7
_EVEN = np.arange(1, SECTIONS + 1) / SECTIONS
# The scale of the two gauges, so far below any tolerance that they have no say in the size of a step.
_GAUGE = 2.0**-200
_LATE = 1e-6
# Where Newton's method stops, as a share of the tolerance. IDA's is faster, and CVODES's own fails less often.
_QUICK, _CAREFUL = 0.33, 0.1


class Stretch(NamedTuple):
    """`states` has a row for each time that was reached.

    `suspect` is the first row whose step ended with a watched sign changed, or else the number of rows.
    """

    states: Array
    suspect: int


class Effort(NamedTuple):
    """It is `noisy` when Newton's method keeps failing, as it does where rounding exceeds the absolute tolerance."""

    steps: int
    noisy: bool


class Integrator:
    """CasADi's CVODES has one absolute tolerance and takes times within 1e-9 for equal. So it sees each species as a
    multiple of its `negligible` amount, and each stretch of time as the interval from 0 to 1.

    Two gauges are solved with the species. One adds up the time, since CVODES reports success wherever it stands
    once its step has shrunk to zero. The other adds up changes of the signs of `watched`, as it looks for no roots.
    A `patient` integrator tries a stretch that fails once more, with more care.
    """

    def __init__(
        self,
        rates: Program,
        watched: Program | None,
        negligible: Array,
        tolerance: float,
        max_steps: int,
        patient: bool,
    ) -> None:
        self._tolerance, self.max_steps, self._patient = tolerance, max_steps, patient
        # Powers of two, so that scaling rounds nothing.
        count = len(negligible)
        self._order, self._factorable = _elimination(rates, count)
        self._units = 2.0 ** np.floor(np.log2(negligible[self._order]))
        self._places = np.argsort(self._order)
        share, scaled, gauges = (
            SX.sym("share"),
            SX.sym("scaled", count),
            SX.sym("gauges", 2 if watched else 1),
        )
        held = SX.sym("held", rates.function.size1_in(1) - count)
        sides = SX.sym("sides", watched.function.size1_out(0) if watched else 0)
        begin, span, earliest, latest, hasty = settings = [SX.sym("setting") for _ in range(5)]
        time = casadi.fmin(casadi.fmax(begin + share * span, earliest), latest)
        state = casadi.vertcat((scaled * self._units)[self._places.tolist(), 0], held) if count else held
        units, kinds = np.unique(self._units, return_inverse=True)
        slopes, order = [SX(_GAUGE)], self._order.tolist()
        self._terms: tuple[SX, SX] | None = None
        if count:
            factors = (span / units)[kinds.tolist(), 0]
            slopes.insert(0, rates.function(time, state)[order, 0] * factors)
            if rates.terms:
                matrix, terms = rates.terms
                self._terms = casadi.diag(factors) @ SX(matrix[order, :]), terms(time, state)
        if watched:
            slopes.append(_GAUGE * casadi.sum1(watched.function(time, state) * sides < 0))
        # An undefined Jacobian is the one way to stop CVODES early. It asks for one at least every 20 steps.
        self._brake = casadi.if_else(hasty * gauges[-1] != 0, np.nan, 0) if watched else None
        self._slopes, nothing = casadi.vertcat(*slopes), SX(0, 1)
        unknowns, parameters = casadi.vertcat(scaled, gauges), casadi.vertcat(held, sides, *settings)
        self._inputs = [share, unknowns, nothing, parameters, nothing]
        outputs = [self._slopes, nothing, nothing, nothing]
        self._problem = casadi.Function("dae", self._inputs, outputs, _INPUTS, ["ode", "alg", "quad", "zero"])
        # What CasADi derives from the problem, by its name there, so that a new grid costs no new derivation.
        self._derived: dict[str, casadi.Function] = {}
        self._calls: dict[tuple[bytes, float, float], Call] = {}
        self._last: Call | None = None

    def __call__(
        self,
        begin: float,
        state: Array,
        times: Array,
        within: tuple[float, float],
        sides: Array,
        max_step: float,
        hasty: bool,
    ) -> Stretch:
        """Solve from `begin` to the last of `times`, or as far as possible. The rates see no time outside `within`.

        A `hasty` stretch ends soon after a watched sign has changed.
        """
        count, span = len(self._units), times[-1] - begin
        states = np.empty((len(times), len(state)))
        states[:, count:] = state[count:]
        if not count and not len(sides):
            return Stretch(states, len(times))
        shares = ((times - begin) / span).round(14)
        if len(times) == SECTIONS and np.abs(shares - _EVEN).max() < 1e-14 + 1e-15 * times[-1] / span:
            shares = _EVEN
        longest = float(f"{max_step / span:.6g}") if max_step < span else 0.0
        for threshold in (_QUICK, _CAREFUL) if self._patient and not hasty else (_QUICK,):
            call = self._last = self._on_grid(shares, longest, threshold)
            (start, parameters), (scaled,) = call.arguments, call.results
            start[0, :count] = state[self._order] / self._units
            parameters[0] = [*state[count:].tolist(), *sides.tolist(), begin, span, *within, hasty]
            scaled.fill(np.nan)
            _run_quietly(call)
            if math.isfinite(scaled[-1].sum()) and abs(scaled[-1, count] / _GAUGE - 1) < _LATE:
                reached = len(times)
                break
        else:
            on_time = np.abs(scaled[:, count] / _GAUGE - shares) < _LATE
            reached = first_true(~(on_time & np.isfinite(scaled).all(axis=1)))
        states[:, :count] = (scaled[:, :count] * self._units).take(self._places, axis=1)
        return Stretch(states[:reached], first_true(scaled[:reached, -1] != 0) if len(sides) else reached)

    def effort(self) -> Effort:
        """That of the last stretch, to the last time that it reached. Asking takes as long as ten steps."""
        counts = self._last.statistics() if self._last else {"nsteps": 0, "nncfails": 0}
        steps = int(counts["nsteps"])
        return Effort(steps, steps > _MANY_STEPS and counts["nncfails"] > steps / 10)

    def _on_grid(self, shares: Array, max_step: float, threshold: float) -> Call:
        key = (shares.tobytes(), max_step, threshold)
        # The latest to be used is last.
        call = self._calls[key] = (
            self._calls.pop(key) if key in self._calls else self._built(shares, max_step, threshold)
        )
        if len(self._calls) > _KEPT_GRIDS:
            del self._calls[next(iter(self._calls))]
        return call

    def _built(self, shares: Array, max_step: float, threshold: float) -> Call:
        options: dict[str, Any] = {
            "reltol": self._tolerance,
            "abstol": self._tolerance,
            "max_num_steps": self.max_steps,
            "max_step_size": max_step,
            "nonlin_conv_coeff": threshold,
            # QR is as fast, but spreads rounding errors to species that are exactly zero, where they may grow.
            "linear_solver": "csparse",
            "disable_internal_warnings": True,
            "show_eval_warnings": False,
            "cache": self._derived | {"jacF": self._jacobian},
        }
        if not self._factorable:
            options |= {"newton_scheme": "gmres", "max_krylov": 30}
        function = casadi.integrator("solver", "cvodes", self._problem, 0, shares.tolist(), options)
        self._derived = self._derived or {key: function.get_function(key) for key in function.get_function()}
        return Call(function, [_START, _PARAMETERS], [_STATES])

    @cached_property
    def _jacobian(self) -> casadi.Function:
        size = self._inputs[1].numel()
        if self._terms:
            matrix = self._terms[0] @ defined_jacobian(self._terms[1], self._inputs[1])
            matrix = casadi.vertcat(matrix, SX(size - matrix.size1(), size))
        else:
            matrix = defined_jacobian(self._slopes, self._inputs[1])
        if not self._factorable:
            # It is then only the preconditioner.
            matrix = casadi.diag(casadi.diag(matrix))
        if self._brake is not None:
            matrix[size - 1, size - 1] = self._brake
        blocks = [matrix, SX(0, size), SX(size, 0), SX(0, 0)]
        names = ["jac_ode_x", "jac_alg_x", "jac_ode_z", "jac_alg_z"]
        return casadi.Function("jacF", self._inputs, blocks, _INPUTS, names)


def first_true(flags: Array) -> int:
    """Its index, or the length if there is none."""
    index = int(flags.argmax()) if len(flags) else 0
    return index if len(flags) and flags[index] else len(flags)


def _elimination(rates: Program, count: int) -> tuple[Array, bool]:
    """An order of the species that keeps the Jacobian's factors sparse, and whether they are then cheap to find."""
    if count < _FEW_SPECIES:
        return np.arange(count), True
    pattern = SX(rates.function.jac_sparsity(0, 1), 1)[:, :count].sparsity()
    factor, order = (pattern + pattern.T + casadi.Sparsity.diag(count)).ldl(True)
    operations = np.square(np.bincount(factor.row(), minlength=1), dtype=float).sum()
    return np.array(order), bool(operations < _MOST_OPERATIONS)


def _run_quietly(call: Call) -> None:
    """Where the solver fails, the later results stay as they were."""
    with redirect_stderr(io.StringIO()) as printed:
        try:
            call.run()
        except RuntimeError as error:
            # CasADi catches Ctrl-C, prints its name, and reports a failure of the solver.
            if "KeyboardInterrupt" in f"{printed.getvalue()} {error}":
                raise KeyboardInterrupt from None
