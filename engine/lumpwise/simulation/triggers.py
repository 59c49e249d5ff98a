"""Events' triggers, as logic over the signs of their comparisons.

A trigger can change only where the two sides of one of its comparisons meet. There the sign of their difference is
taken as zero for an instant, whatever rounding made of it, so `time == 5` and `x == 1` fire.
"""

from collections.abc import Container
from typing import NamedTuple

import casadi
import numpy as np
from casadi import SX

from lumpwise.simulation.arc import Arc
from lumpwise.simulation.calls import compiled
from lumpwise.simulation.clock import just_after
from lumpwise.simulation.program import Array, Program
from lumpwise.simulation.system import System
from lumpwise_dsl.expr.builtins import COMPARISONS, CONNECTIVES
from lumpwise_dsl.expr.graph import ZERO, Expr, call, name
from lumpwise_dsl.expr.walks import fold

_SECTIONS = np.arange(64) / 64
_ROUNDS = 7


class Crossing(NamedTuple):
    """The first point past a change of sign. `met` says which watched comparisons' sides met there."""

    time: float
    state: Array
    met: Array


class Triggers:
    """The clock knows when comparisons of `timed` expressions change. The others are `watched` while solving."""

    def __init__(self, system: System, timed: Container[Expr]) -> None:
        gaps: dict[Expr, Expr] = {}
        logic = [_over_signs(event.trigger, gaps) for event in system.events.values()]
        on_time = [gap for gap in gaps if gap in timed]
        self.watched_gaps = [gap for gap in gaps if gap not in timed]
        self.watched = system.program(self.watched_gaps) if self.watched_gaps else None

        time, now, passed = SX.sym("time"), SX.sym("now"), SX.sym("passed")
        state, met = SX.sym("state", len(system.variables)), SX.sym("met", len(self.watched_gaps))
        values, slopes = system.program(on_time).with_slopes(now, state)
        meeting = casadi.fabs(values) <= 2 * (now - time) * casadi.fabs(slopes)
        signs = [casadi.if_else(meeting, slopes * passed, values)]
        if self.watched:
            signs.append(
                casadi.if_else(met, 0, self.watched.function(casadi.if_else(passed, now, time), state))
            )
        over_signs = Program(logic, [gaps[gap].text for gap in (*on_time, *self.watched_gaps)], {})
        truths = over_signs.function(SX(0), casadi.vertcat(*signs))
        self._truths = compiled([time, now, passed, state, met], truths)

    def truths(self, time: float, state: Array, passed: bool, crossing: Crossing | None) -> list[bool]:
        """Each trigger at the instant `time`, or once that has `passed`."""
        met: Array | bool = False
        if crossing and self.watched and not passed:
            met = crossing.met & (self.watched(time, state) == self.watched(time, crossing.state))
        return [truth != 0 for truth in self._truths(time, just_after(time), passed, state, met).tolist()]

    def sides(self, times: Array, states: Array) -> Array:
        """A row of the watched comparisons' signs for each time. An undefined one is 2."""
        assert self.watched
        signs = np.sign(self.watched.along(times, states))
        return np.where(signs == signs, signs, 2.0)

    def locate(self, arc: Arc, sides: Array) -> Crossing:
        """Where the signs first leave `sides`, which they have at the start of the arc and not at its end."""
        assert self.watched
        shares, times, states = np.array([0.0, 1.0]), arc.times, arc.states
        before = np.abs(np.subtract(*self.watched.along(times, states)))
        for _ in range(_ROUNDS):
            if times[1] <= just_after(times[0]):
                break
            shares = np.append(shares[0] + _SECTIONS * (shares[1] - shares[0]), shares[1])
            times, states = arc.at(shares)
            signs = self.sides(times[1:], states[1:])
            # Over so short a time, a sign that changes back and forth is rounding. Its last change counts.
            lasting = np.logical_and.accumulate(signs[::-1] == signs[-1])[::-1]
            first = int((lasting & (signs != sides)).any(axis=1).argmax())
            shares, times, states = (each[first : first + 2] for each in (shares, times, states))
        # Sides that jump past each other do not meet.
        continuous = np.abs(np.subtract(*self.watched.along(times, states))) <= before / 2
        return Crossing(float(times[1]), states[1], continuous & (self.sides(times, states)[1] != sides))


def _over_signs(trigger: Expr, gaps: dict[Expr, Expr]) -> Expr:
    """The trigger with a name for each difference of two sides, which is added to `gaps`."""
    done: dict[Expr, Expr] = {}
    stack, seen = [trigger], set()
    while stack:
        node = stack.pop()
        if node.kind == "call" and node.text in CONNECTIVES:
            stack += () if node in seen else node.args
            seen.add(node)
        else:
            compares = node.kind == "call" and node.text in COMPARISONS
            gap = node.args[0] - node.args[1] if compares else node
            sign = gaps.setdefault(gap, name(f"sign{len(gaps)}"))
            done[node] = call(node.text if compares else "!=", (sign, ZERO))
    return fold(trigger, lambda node, args: call(node.text, args), done)
