"""Expressions compiled for CasADi's virtual machine, which needs no C compiler."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import casadi
import numpy as np
from casadi import SX
from numpy.typing import NDArray

from lumpwise.simulation.operations import CONSTANT_VALUES, OPERATIONS, Scalar, fraction
from lumpwise_dsl.expr.graph import TIME, Expr, name
from lumpwise_dsl.expr.walks import walk

Array = NDArray[Any]

_NEED_NO_NEGATIVE = ("sqrt", "log", "log10", "log2")


class Program:
    """Computes `outputs` from time and a state, which holds the `variables`. Other names must be `constants`.

    Undefined operations give NaN or infinity. A species that runs out can land just below zero, where `x^2.5` is
    undefined: under roots and logarithms, a variable that is negative by less than its `slack` counts as zero.
    """

    def __init__(
        self,
        outputs: Sequence[Expr],
        variables: Sequence[str],
        constants: Mapping[str, float],
        slack: Mapping[str, float] | None = None,
    ) -> None:
        self._time, self._state = SX.sym("time"), SX.sym("state", len(variables))
        self._constants, self._slack, self._size = constants, slack or {}, len(outputs)
        self._symbols = {TIME: self._time}
        self._symbols.update(zip(map(name, variables), casadi.vertsplit(self._state), strict=False))
        self._values, self._clipped = dict(self._symbols), dict[Expr, Scalar]()
        for node in walk(outputs, self._values):
            self._values[node] = self._translated(node, self._values)
        self._outputs = casadi.vertcat(SX(0, 1), *(self._values[output] for output in outputs))
        self.function = casadi.Function("program", [self._time, self._state], [self._outputs])
        self._values, self._clipped, self._symbols = {}, {}, {}

    def __call__(self, time: float, state: Array) -> Array:
        return evaluate(self.function, [np.array([time], float), state], np.empty(self._size))

    def along(self, times: Array, states: Array) -> Array:
        """A row of outputs for each time and its row of `states`."""
        rows = np.empty((len(times), self._size))
        return evaluate(self.function.map(len(times)), [times, states], rows) if rows.size else rows

    def slopes(self, time: float, state: Array) -> Array:
        """The outputs' derivatives by time alone."""
        return evaluate(self._slopes, [np.array([time], float), state], np.empty(self._size))

    def jacobian(self, time: float, state: Array) -> Any:
        """The sparse matrix of the outputs' derivatives by the variables."""
        matrix = defined_jacobian(self._outputs, self._state)
        return casadi.Function("jacobian", [self._time, self._state], [matrix])(time, state)

    @cached_property
    def _slopes(self) -> casadi.Function:
        slopes = casadi.densify(casadi.jacobian(self._outputs, self._time))
        return casadi.Function("slopes", [self._time, self._state], [slopes])

    def _translated(self, node: Expr, values: Mapping[Expr, Scalar]) -> Scalar:
        match node.kind:
            case "number":
                return SX(float(node.text))
            case "name":
                return SX(self._constants[node.text])
            case "call" if not node.args:
                return SX(CONSTANT_VALUES[node.text])
            case "reciprocal":
                return fraction([], [values[node.args[0]]])
            case "product":
                above = [values[arg] for arg in node.args if arg.kind != "reciprocal"]
                return fraction(above, [values[arg.args[0]] for arg in node.args if arg.kind == "reciprocal"])
        args = [values[arg] for arg in node.args]
        root = node.kind == "power" and not (args[1].is_constant() and float(args[1]).is_integer())
        if self._slack and values is self._values and (root or node.text in _NEED_NO_NEGATIVE):
            args[0] = self._without_slack(node.args[0])
        return OPERATIONS[node.text if node.kind == "call" else node.kind](*args)

    def _without_slack(self, root: Expr) -> Scalar:
        for node in walk([root], self._clipped):
            value = self._symbols.get(node)
            if value is None:
                value = self._translated(node, self._clipped)
            elif node.kind == "name" and node.text in self._slack:
                value = casadi.if_else(value > -self._slack[node.text], casadi.fmax(value, 0), value)
            self._clipped[node] = value
        return self._clipped[root]


def evaluate(function: casadi.Function, arguments: Iterable[Array], result: Array) -> Array:
    """Fills `result` in place, which saves CasADi's slow conversions of arrays."""
    buffer: Any  # its stubs give the signatures of C++
    buffer, run = function.buffer()
    held = [np.ascontiguousarray(argument, float) for argument in arguments]
    for index, argument in enumerate(held):
        buffer.set_arg(index, argument.data)
    buffer.set_res(0, result.data)
    run()
    return result


def defined_jacobian(outputs: SX, variables: SX) -> SX:
    """An undefined derivative, such as that of `sqrt(x)` at 0, counts as 0."""
    matrix = casadi.jacobian(outputs, variables)
    entries = matrix.nz[:]
    return SX(matrix.sparsity(), casadi.if_else(casadi.fabs(entries) < np.inf, entries, 0))
