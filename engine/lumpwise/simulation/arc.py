"""A short piece of a solution, as the cubic that has its values and slopes at both ends."""

from typing import NamedTuple

import numpy as np

from lumpwise.simulation.program import Array, Program


class Arc(NamedTuple):
    """`bends` has a row for each end: how far its tangent departs from the straight line, over the whole arc."""

    times: Array
    states: Array
    bends: Array

    def at(self, shares: Array) -> tuple[Array, Array]:
        """The times and a row of states for these shares of the way, from 0 to 1."""
        column, (first, last) = shares[:, np.newaxis], self.states
        change = last - first + (1 - column) * ((1 - column) * self.bends[0] - column * self.bends[1])
        states = np.where(column == 1, last, np.where(np.isfinite(first), first + column * change, first))
        return self.times[0] + shares * (self.times[1] - self.times[0]), states

    def error(self) -> Array:
        """For each variable, how far the cubic is from a parabola. The solution is closer to it than that."""
        return np.asarray(np.abs(self.bends[0] + self.bends[1]) / 8)

    def straightened(self) -> "Arc":
        return self._replace(bends=np.zeros_like(self.bends))


def arc_between(rates: Program, times: Array, states: Array) -> Arc:
    slopes, bends = rates.along(times, states), np.zeros_like(states)
    moving = slice(slopes.shape[1])
    bends[:, moving] = slopes * (times[1] - times[0]) - (states[1, moving] - states[0, moving])
    return Arc(times, states, bends)
