"""Recording the few operations of a search that its parameter-dependent results rest on.

Interpolation needs those results at hundreds of parameter values. At all but a few values the search takes
the same branches, so replaying the record gives what a whole search would.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from itertools import count

from lumpwise.proof.algebra.residues import Scalar

Operation = Callable[[Scalar, Scalar], Scalar]


class TooLongError(Exception):
    pass


class Recorder:
    def __init__(self, limit: int) -> None:
        self.serials, self.limit = count(), limit
        self.inputs: dict[int, Traced] = {}

    def input(self, key: int, value: Scalar) -> "Traced":
        self.inputs[key] = Traced(self, value, None, None, None)
        return self.inputs[key]


def _forward(operation: Operation) -> Callable[["Traced", Scalar], Scalar]:
    def apply(self: "Traced", other: Scalar) -> Scalar:
        value = operation(self.value, other.value if type(other) is Traced else other)
        # What is zero at random parameters is zero at all of them, and needs no record.
        return Traced(self.recorder, value, operation, self, other) if value else value

    return apply


def _reflected(operation: Operation) -> Callable[["Traced", Scalar], Scalar]:
    return lambda self, other: Traced(self.recorder, operation(other, self.value), operation, other, self)


class Traced:
    """A residue that remembers how it came from the inputs."""

    __slots__ = ("left", "operation", "recorder", "right", "serial", "value")

    def __init__(
        self, recorder: Recorder, value: Scalar, operation: Operation | None, left: Scalar, right: Scalar
    ):
        self.recorder, self.value, self.operation, self.left, self.right = (
            recorder,
            value,
            operation,
            left,
            right,
        )
        self.serial = next(recorder.serials)
        if self.serial > recorder.limit:
            raise TooLongError

    __add__ = __radd__ = _forward(operator.add)
    __mul__ = __rmul__ = _forward(operator.mul)
    __sub__, __rsub__ = _forward(operator.sub), _reflected(operator.sub)
    __truediv__, __rtruediv__ = _forward(operator.truediv), _reflected(operator.truediv)
    __pow__ = _forward(operator.pow)

    def __neg__(self) -> Scalar:
        return self * -1

    def __bool__(self) -> bool:
        return bool(self.value)


class Program:
    """The steps from a recorder's inputs to `outputs`."""

    def __init__(self, recorder: Recorder, outputs: Sequence[Traced]) -> None:
        # Steps with the same value at random inputs are the same function: the earliest serves for all.
        earliest: dict[int, Traced] = {}
        for _, node in sorted(_ancestors(outputs, lambda node: node).items()):
            earliest.setdefault(int(node.value), node)
        needed = _ancestors(outputs, lambda node: earliest[int(node.value)])
        registers = {serial: register for register, serial in enumerate(sorted(needed))}
        self._start: list[Scalar] = [None] * len(registers)

        def register_of(operand: Scalar) -> int:
            if type(operand) is Traced:
                return registers[earliest[int(operand.value)].serial]
            self._start.append(operand)
            return len(self._start) - 1

        self.steps = [
            (register, operation, register_of(needed[serial].left), register_of(needed[serial].right))
            for serial, register in registers.items()
            if (operation := needed[serial].operation) is not None
        ]
        self.inputs = {
            key: registers[node.serial] for key, node in recorder.inputs.items() if node.serial in needed
        }
        self._outputs = list(map(register_of, outputs))

    def __call__(
        self, inputs: Mapping[int, Scalar], constant: Callable[[Scalar], Scalar] | None = None
    ) -> list[Scalar]:
        """`constant` makes each recorded number fit to meet the `inputs`."""
        values = self._start.copy()
        if constant is not None:
            values = [None if value is None else constant(value) for value in values]
        for key, register in self.inputs.items():
            values[register] = inputs[key]
        for register, operation, left, right in self.steps:
            values[register] = operation(values[left], values[right])
        return [values[register] for register in self._outputs]


def _ancestors(outputs: Sequence[Traced], stand_in: Callable[[Traced], Traced]) -> dict[int, Traced]:
    found: dict[int, Traced] = {}
    stack: list[Scalar] = list(outputs)
    while stack:
        operand = stack.pop()
        if type(operand) is Traced and (node := stand_in(operand)).serial not in found:
            found[node.serial] = node
            stack += (node.left, node.right)
    return found
