"""A model compiled once, to be solved many times."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from lumpwise.simulation.clock import Clock
from lumpwise.simulation.events import Events
from lumpwise.simulation.integrator import Integrator
from lumpwise.simulation.program import Array
from lumpwise.simulation.run import Plan, Run
from lumpwise.simulation.system import System, build_system, negligible_amounts
from lumpwise_dsl.expr.graph import TIME, Expr, names_in
from lumpwise_dsl.expr.switches import timing
from lumpwise_dsl.expr.walks import walk
from lumpwise_dsl.model import Model

TOLERANCE = 1e-9

_MANY_SPECIES = 100


class Solver:
    """Solves from time 0, and gives the `outputs` at `times`, which ascend. Only what they depend on is solved.

    `inputs` are the free parameters that may be given other values. `tolerance` bounds the relative error of a step.
    The solver gives up after `max_steps` steps between two of the `times`, or a hundred times as many in all. With
    `diagnose` it takes the time to find where and why, and only the second limit holds. No amount above `finest`
    counts as negligible.

    Raises ModelError when a parameter that matters has no value.
    """

    def __init__(
        self,
        model: Model,
        outputs: Sequence[Expr],
        times: Array,
        inputs: Sequence[str] = (),
        tolerance: float = TOLERANCE,
        *,
        max_steps: int = 5_000,
        diagnose: bool = False,
        finest: float = math.inf,
    ) -> None:
        free = (
            {p.name for p in model.parameters if p.value is None or not names_in(p.value)}
            if inputs
            else set()
        )
        if others := [key for key in inputs if key not in free]:
            raise ValueError(f"an input must be a free parameter, and {others[0]} is not")
        if not 0 < tolerance < 1:
            raise ValueError(f"the tolerance must be between 0 and 1, not {tolerance}")
        times = np.array(times, float)
        system = build_system(model, outputs, inputs)
        self.species = system.species
        self._inputs = frozenset(inputs)
        self._slots = {key: slot for slot, key in enumerate(system.variables)}
        self.plan = plan_for(system, times, tolerance, max_steps, diagnose, finest, patient=True)

    def solve(
        self, values: Mapping[str, float] | None = None, factors: Mapping[str, float] | None = None
    ) -> Array:
        """A row for each output. Raises ModelError where the solver cannot go on.

        `values` go to inputs, and formulas and initial values follow them. Then each of the `factors` multiplies one
        species' initial value, and no other. A species that is not among `species` plays no part.
        """
        system, values = self.plan.system, values or {}
        if others := values.keys() - self._inputs:
            raise ValueError(f"{min(others)} is not among the solver's inputs")
        state = system.starts(0.0, np.array([values.get(key, value) for key, value in system.inputs.items()]))
        for key, factor in (factors or {}).items():
            if key in self._slots:
                state[self._slots[key]] *= factor
        run = Run(self.plan, state)
        run.finish()
        return run.rows.T


def plan_for(
    system: System,
    times: Array,
    tolerance: float,
    max_steps: int,
    diagnose: bool = False,
    finest: float = math.inf,
    patient: bool = False,
) -> Plan:
    """The arguments are as for `Solver`, and `patient` as for `Integrator`."""
    moving = system.variables[: len(system.derivatives)]
    negligible = np.minimum(negligible_amounts(system, times[-1]), finest)
    slack = dict(zip(moving, (1e6 * tolerance * negligible).tolist(), strict=True))
    rates = system.program(system.derivatives, slack, len(moving) >= _MANY_SPECIES)

    switches, timed, jumping = timing(
        [*system.derivatives, *(e.trigger for e in system.events.values())], moving
    )
    events = Events(system, timed) if system.events else None
    watched = events.triggers.watched_gaps if events else []
    # A solver at rest takes long steps, and would miss what a function of time does between them.
    driven = TIME in timed and TIME in walk([*system.derivatives, *watched], jumping)

    return Plan(
        system=system,
        times=times,
        rates=rates,
        outputs=system.program(system.outputs, slack),
        clock=Clock(system, switches),
        events=events,
        integrator=Integrator(
            rates, events.triggers.watched if events else None, negligible, tolerance, max_steps, patient
        ),
        negligible=negligible,
        tolerance=tolerance,
        max_step=times[-1] / max(len(times) - 1, 100) if driven else math.inf,
        stride=10_000,
        total_steps=100 * max_steps,
        diagnose=diagnose,
    )
