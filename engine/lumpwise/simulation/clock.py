"""The times at which a rate or a trigger jumps, which are known before the solver gets there."""

import math
from collections.abc import Sequence

import casadi
from casadi import SX

from lumpwise.simulation.calls import compiled
from lumpwise.simulation.program import Array
from lumpwise.simulation.system import System
from lumpwise_dsl.expr.switches import Switch

# Times that differ by less than this, relatively, are one instant.
ROUNDING = 1e-13


def just_after(time: float) -> float:
    return time * (1 + ROUNDING) or 1e-100


def rounded(time: float) -> float:
    """A computed time without its rounding error, so that periods do not add theirs up."""
    return float(f"{time:.15g}")


class Clock:
    """Each switch is linear in time until the next one, or the next event, so its slope says when it comes."""

    def __init__(self, system: System, switches: Sequence[Switch]) -> None:
        self._coming = None
        if switches:
            time, now, state = SX.sym("time"), SX.sym("now"), SX.sym("state", len(system.variables))
            values, slopes = system.program([switch.value for switch in switches]).with_slopes(now, state)
            rising, periodic = values * casadi.sign(slopes), SX([float(each.periodic) for each in switches])
            waits = casadi.if_else(periodic, casadi.floor(rising) + 1 - rising, -rising) / casadi.fabs(slopes)
            ahead = waits > casadi.if_else(periodic, 0, now - time)
            self._coming = compiled([time, now, state], casadi.if_else(ahead, now + waits, math.inf))

    def next_switch(self, time: float, state: Array) -> float:
        return rounded(min(self.coming(time, state))) if self._coming else math.inf

    def coming(self, time: float, state: Array) -> list[float]:
        """When each switch comes next, if nothing else happens first."""
        return list(self._coming(time, just_after(time), state).tolist()) if self._coming else []
