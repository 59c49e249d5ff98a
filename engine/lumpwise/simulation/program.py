"""Expressions compiled for CasADi's virtual machine, which needs no C compiler."""

from collections.abc import Mapping, Sequence
from typing import Any

import casadi
import numpy as np
from casadi import SX
from numpy.typing import NDArray

from lumpwise.simulation.calls import Call
from lumpwise.simulation.operations import CONSTANT_VALUES, OPERATIONS, Scalar, fraction
from lumpwise.simulation.terms import split_into_terms
from lumpwise_dsl.expr.graph import TIME, Expr, name
from lumpwise_dsl.expr.walks import walk

Array = NDArray[Any]

_LONGEST_BLOCK = 128
_NEED_NO_NEGATIVE = ("sqrt", "log", "log10", "log2")


class Translations:
    """What programs with no constants can share, so that each expression is translated once for all of them."""

    def __init__(self) -> None:
        self.values: dict[Expr, Scalar] = {TIME: SX.sym("time")}
        self.clipped: dict[Expr, Scalar] = {}

    def symbols(self, variables: Sequence[str]) -> list[Scalar]:
        nodes = list(map(name, variables))
        self.values |= {node: SX.sym("variable") for node in nodes if node not in self.values}
        return [self.values[node] for node in nodes]


class Program:
    """Computes `outputs` from time and a state, which holds the `variables`. Other names must be `constants`.

    Undefined operations give NaN or infinity. A species that runs out can land just below zero, where `x^2.5` is
    undefined: under roots and logarithms, a variable that is negative by less than its `slack` counts as zero.
    With `split`, `terms` holds a matrix and a function whose product is the outputs.
    """

    def __init__(
        self,
        outputs: Sequence[Expr],
        variables: Sequence[str],
        constants: Mapping[str, float],
        slack: Mapping[str, float] | None = None,
        split: bool = False,
        shared: Translations | None = None,
    ) -> None:
        self._time = shared.values[TIME] if shared else SX.sym("time")
        if shared:
            symbols = shared.symbols(variables)
            self._state = casadi.vertcat(SX(0, 1), *symbols)
        else:
            self._state = SX.sym("state", len(variables))
            symbols = casadi.vertsplit(self._state)
        self._constants, self._slack, self._size = constants, slack or {}, len(outputs)
        self._symbols = {TIME: self._time}
        self._symbols.update(zip(map(name, variables), symbols, strict=False))
        self._values, self._clipped = (shared.values, shared.clipped) if shared else (dict(self._symbols), {})
        for node in walk(outputs, self._values):
            self._values[node] = self._translated(node, self._values)
        self._outputs = casadi.vertcat(SX(0, 1), *(self._values[output] for output in outputs))
        self.function = casadi.Function("program", [self._time, self._state], [self._outputs])
        self.terms: tuple[casadi.DM, casadi.Function] | None = None
        if split:
            matrix, terms = split_into_terms(outputs, self._values)
            column = casadi.vertcat(*(self._values[term] for term in terms))
            self.terms = matrix, casadi.Function("terms", [self._time, self._state], [column])
        self._values, self._clipped, self._symbols = {}, {}, {}
        slots = {name(key): slot for slot, key in enumerate(variables)}
        # Outputs that are variables, as most that are recorded, need no computing.
        self._slots = np.array([slots[each] for each in outputs], int) if slots.keys() >= {*outputs} else None
        self._blocks: dict[int, Call] = {}

    def __call__(self, time: float, state: Array) -> Array:
        return self._block(1)(time, state)

    def along(self, times: Array, states: Array) -> Array:
        """A row of outputs for each time and its row of `states`."""
        if self._slots is not None:
            return states.take(self._slots, axis=1)
        rows = np.empty((len(times), self._size))
        for first in range(0, len(times), _LONGEST_BLOCK):
            count = min(len(times) - first, _LONGEST_BLOCK)
            call, part = self._block(1 << (count - 1).bit_length()), slice(first, first + count)
            call.arguments[0][:count, 0], call.arguments[1][:count] = times[part], states[part]
            call.run()
            rows[part] = call.results[0][:count]
        return rows

    def with_slopes(self, time: SX, state: SX) -> tuple[SX, SX]:
        """The outputs at these symbols, and their derivatives by `time` alone."""
        outputs = self.function(time, state)
        return outputs, casadi.densify(casadi.jacobian(outputs, time))

    def jacobian(self, time: float, state: Array) -> Any:
        """The sparse matrix of the outputs' derivatives by the variables."""
        matrix = defined_jacobian(self._outputs, self._state)
        return casadi.Function("jacobian", [self._time, self._state], [matrix])(time, state)

    def _block(self, rows: int) -> Call:
        if rows not in self._blocks:
            self._blocks[rows] = Call(self.function.map(rows) if rows > 1 else self.function, (0, 1), (0,))
        return self._blocks[rows]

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


def evaluate(function: casadi.Function, arguments: Sequence[Array], result: Array) -> Array:
    """One call, which fills `result` with the entries that the function's first output holds."""
    call = Call(function, range(len(arguments)), (0,))
    result[...] = call(*map(np.ravel, arguments)).reshape(result.shape)
    return result


def defined_jacobian(outputs: SX, variables: SX) -> SX:
    """An undefined derivative, such as that of `sqrt(x)` at 0, counts as 0."""
    matrix = casadi.jacobian(outputs, variables)
    entries = matrix.nz[:]
    return SX(matrix.sparsity(), casadi.if_else(casadi.fabs(entries) < np.inf, entries, 0))
