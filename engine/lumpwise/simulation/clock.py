"""The times at which a rate or a trigger jumps, which are known before the solver gets there."""

import math
from collections.abc import Sequence

import numpy as np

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
        self._program = system.program([switch.value for switch in switches]) if switches else None
        self._periodic = np.array([switch.periodic for switch in switches])

    def next_switch(self, time: float, state: Array) -> float:
        return rounded(self.coming(time, state).min()) if self._program else math.inf

    def coming(self, time: float, state: Array) -> Array:
        """When each switch comes next, if nothing else happens first. Call it under `np.errstate(all="ignore")`."""
        if self._program is None:
            return np.empty(0)
        now = just_after(time)
        values, slopes = self._program(now, state), self._program.slopes(now, state)
        rising = values * np.sign(slopes)
        waits = np.where(self._periodic, np.floor(rising) + 1 - rising, -rising) / np.abs(slopes)
        return np.where(waits > np.where(self._periodic, 0, now - time), now + waits, math.inf)
