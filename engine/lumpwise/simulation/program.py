"""Expressions compiled to a few NumPy calls, with no generated code.

Every node has a slot in one array. Nodes of the same depth and operation form a stage, which one call
computes, so the number of calls grows with the depth of the expressions and not with their size.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from lumpwise.simulation.operations import CONSTANT_VALUES, OPERATIONS, Array
from lumpwise_dsl.expr.graph import ONE, TIME, Expr, name
from lumpwise_dsl.expr.walks import walk

_COMPLEX_STEP = 1e-100


class Program:
    """Computes `outputs` from time and the `species`. Any other name must be among the `constants`.

    Undefined operations give NaN or infinity: call it under `np.errstate(all="ignore")`.
    """

    def __init__(self, outputs: Sequence[Expr], species: Sequence[str], constants: Mapping[str, float]):
        layout = _Layout([*map(name, species), TIME], constants)
        for node in walk(outputs, layout.slots):
            layout.add(node)
        self._width = len(species)
        self._slots, self._depth = layout.slots, max(layout.depths)
        self._outputs = np.array([layout.slots[output] for output in outputs], dtype=np.intp)
        self._values = np.array(layout.values)
        with np.errstate(all="ignore"):
            self._run(layout.stages(varying=False))
        self._stages = layout.stages(varying=True)

    def __call__(self, time: float, state: Array) -> Array:
        self._values[: self._width] = state
        self._values[self._width] = time
        self._run(self._stages)
        return self._values[self._outputs]

    def value_of(self, node: Expr) -> float:
        """What a part of the outputs came to in the last call."""
        return float(self._values[self._slots[node]])

    def jacobian(self, time: float, state: Array) -> Any:
        """The sparse matrix of the outputs' derivatives by the species. An undefined one counts as 0."""
        self(time, state)
        size, count = len(self._values), len(self._outputs)
        paths = sparse.csr_array((np.ones(count), (np.arange(count), self._outputs)), shape=(count, size))
        species = np.arange(self._width)
        edges = [edge for stage in self._stages for edge in self._partial_derivatives(stage)]
        edges.append((species, species, np.ones(self._width)))
        nodes, args, slopes = (np.concatenate(column) for column in zip(*edges, strict=True))
        slopes[~np.isfinite(slopes)] = 0
        local = sparse.csr_array((slopes, (nodes, args)), shape=(size, size))
        # The chain rule: each round follows every path one edge further down, until it rests at a species.
        for _ in range(self._depth):
            paths = paths @ local
        return paths[:, : self._width]

    def _run(self, stages: list["_Stage"]) -> None:
        values = self._values
        for operation, slots, args, starts in stages:
            if starts is None:
                values[slots] = OPERATIONS[operation](values[args])
            else:
                values[slots] = np.add.reduceat(values[args], starts)

    def _partial_derivatives(self, stage: "_Stage") -> Iterator[tuple[Array, Array, Array]]:
        """Slots, their arguments' slots, and the derivatives of the first by the second."""
        if stage.starts is not None:
            lengths = np.diff(stage.starts, append=len(stage.args))
            yield np.repeat(stage.slots, lengths), stage.args, np.ones(len(stage.args))
            return
        rows = self._values[stage.args].astype(complex)
        for row, args in zip(rows, stage.args, strict=True):
            row.imag = _COMPLEX_STEP
            yield stage.slots, args, OPERATIONS[stage.operation](rows).imag / _COMPLEX_STEP
            row.imag = 0


class _Stage(NamedTuple):
    """`args` has a row for each argument. For sums it is flat, and each sum's terms begin at `starts`."""

    operation: str
    slots: Array
    args: Array
    starts: Array | None


class _Layout:
    """Gives each node its slot, arguments first, and groups the nodes into stages."""

    def __init__(self, inputs: Sequence[Expr], constants: Mapping[str, float]) -> None:
        self.slots = {node: slot for slot, node in enumerate(inputs)}
        self.values = [0.0] * len(inputs)
        self._constants = constants
        self.depths = [0] * len(inputs)
        self._varying = [True] * len(inputs)
        self._groups: dict[tuple[bool, int, str, int], list[tuple[int, list[int]]]] = {}
        self.add(ONE)

    def add(self, node: Expr) -> None:
        match node.kind:
            case "number":
                slot = self._new_slot(float(node.text))
            case "name":
                slot = self._new_slot(self._constants[node.text])
            case "call" if not node.args:
                slot = self._new_slot(CONSTANT_VALUES[node.text])
            case "reciprocal":
                slot = self._fraction([node])
            case "product":
                slot = self._fraction(node.args)
            case _:
                symbol = {"sum": "+", "negative": "-", "power": "^"}.get(node.kind, node.text)
                slot = self._apply(symbol, [self.slots[arg] for arg in node.args])
        self.slots[node] = slot

    def stages(self, varying: bool) -> list[_Stage]:
        stages = []
        for (varies, _, operation, _), members in sorted(self._groups.items()):
            if varies == varying:
                slots = np.array([slot for slot, _ in members])
                if operation == "+":
                    starts = np.cumsum([0, *(len(args) for _, args in members[:-1])])
                    terms = np.array([arg for _, args in members for arg in args])
                    stages.append(_Stage(operation, slots, terms, starts))
                else:
                    rows = np.array([args for _, args in members]).T.copy()
                    stages.append(_Stage(operation, slots, rows, None))
        return stages

    def _fraction(self, factors: Sequence[Expr]) -> int:
        """A true division, since `49*(1/49)` is below 1 in floating point, and `floor` would show it."""
        above = [self.slots[factor] for factor in factors if factor.kind != "reciprocal"]
        below = [self.slots[factor.args[0]] for factor in factors if factor.kind == "reciprocal"]
        numerator = self._product(above or [self.slots[ONE]])
        return self._apply("/", [numerator, self._product(below)]) if below else numerator

    def _product(self, factors: list[int]) -> int:
        return factors[0] if len(factors) == 1 else self._apply("*", factors)

    def _apply(self, operation: str, args: list[int]) -> int:
        varying = any(self._varying[arg] for arg in args)
        # Constants are computed once, beforehand, so they do not deepen what varies.
        depth = 1 + max(self.depths[arg] for arg in args if self._varying[arg] == varying)
        slot = self._new_slot(0.0, depth, varying)
        arity = 0 if operation == "+" else len(args)
        self._groups.setdefault((varying, depth, operation, arity), []).append((slot, args))
        return slot

    def _new_slot(self, value: float, depth: int = 0, varying: bool = False) -> int:
        self.values.append(value)
        self.depths.append(depth)
        self._varying.append(varying)
        return len(self.values) - 1
