"""Every operation of an expression in floating point, applied to many nodes at once.

An operation takes an array with one row for each argument. It also accepts complex numbers, and branches
on their real parts only, so that `program` can differentiate it by a complex step.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import gamma

Array = NDArray[Any]
Operation = Callable[[Array], Array]

CONSTANT_VALUES = {"pi": math.pi, "inf": math.inf, "nan": math.nan}


def _piecewise(rows: Array) -> Array:
    result = rows[-1] if len(rows) % 2 else np.full(rows.shape[1], np.nan)
    for index in reversed(range(1, len(rows), 2)):
        result = np.where(rows[index].real != 0, rows[index - 1], result)
    return np.asarray(result)


def _quotient(rows: Array) -> Array:
    return np.asarray(np.trunc(rows[0].real / rows[1].real))


def _trigonometric() -> dict[str, Operation]:
    def family(base: str, reciprocal: str) -> dict[str, Operation]:
        forward, backward = getattr(np, base), getattr(np, f"arc{base}")
        return {
            base: lambda rows: forward(rows[0]),
            f"a{base}": lambda rows: backward(rows[0]),
            reciprocal: lambda rows: 1 / forward(rows[0]),
            f"a{reciprocal}": lambda rows: backward(1 / rows[0]),
        }

    operations: dict[str, Operation] = {}
    for base, reciprocal in (("sin", "csc"), ("cos", "sec"), ("tan", "cot")):
        operations |= family(base, reciprocal) | family(f"{base}h", f"{reciprocal}h")
    return operations


# The built-ins by name, and arithmetic by its symbol. Sums are not here: their lengths vary too much.
OPERATIONS: dict[str, Operation] = {
    "*": lambda rows: rows[0] * rows[1] if len(rows) == 2 else np.multiply.reduce(rows),
    "/": lambda rows: rows[0] / rows[1],
    "-": lambda rows: -rows[0],
    "^": lambda rows: rows[0] ** rows[1],
    "<": lambda rows: rows[0].real < rows[1].real,
    "<=": lambda rows: rows[0].real <= rows[1].real,
    ">": lambda rows: rows[0].real > rows[1].real,
    ">=": lambda rows: rows[0].real >= rows[1].real,
    "==": lambda rows: rows[0].real == rows[1].real,
    "!=": lambda rows: rows[0].real != rows[1].real,
    "not": lambda rows: rows[0].real == 0,
    "and": lambda rows: np.logical_and.reduce(rows.real != 0),
    "or": lambda rows: np.logical_or.reduce(rows.real != 0),
    "xor": lambda rows: np.logical_xor.reduce(rows.real != 0),
    "min": np.minimum.reduce,
    "max": np.maximum.reduce,
    "piecewise": _piecewise,
    "abs": lambda rows: np.where(rows[0].real < 0, -rows[0], rows[0]),
    "floor": lambda rows: np.floor(rows[0].real),
    "ceil": lambda rows: np.ceil(rows[0].real),
    "quotient": _quotient,
    "rem": lambda rows: rows[0] - rows[1] * _quotient(rows),
    "factorial": lambda rows: gamma(rows[0] + 1),
    "exp": lambda rows: np.exp(rows[0]),
    "log": lambda rows: np.log(rows[0]),
    "log10": lambda rows: np.log10(rows[0]),
    "log2": lambda rows: np.log2(rows[0]),
    "sqrt": lambda rows: np.sqrt(rows[0]),
    **_trigonometric(),
}
