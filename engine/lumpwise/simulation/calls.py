"""Calling a CasADi function without its conversions of arrays, which take longer than most of our functions."""

from collections.abc import Sequence
from typing import Any

import casadi
import numpy as np


class Call:
    """Fill `arguments` in place, `run`, and read `results`, which the next run overwrites.

    Each array has a row for each column of CasADi's matrix.
    """

    def __init__(self, function: casadi.Function, arguments: Sequence[int], results: Sequence[int]) -> None:
        self.arguments = [np.zeros(function.size_in(index)[::-1]) for index in arguments]
        self.results = [np.zeros(function.size_out(index)[::-1]) for index in results]
        self._buffer: Any  # its stubs give the signatures of C++
        self._buffer, self.run = function.buffer()
        for index, array in zip(arguments, self.arguments, strict=True):
            self._buffer.set_arg(index, array.data)
        for index, array in zip(results, self.results, strict=True):
            self._buffer.set_res(index, array.data)

    def statistics(self) -> dict[str, Any]:
        return dict(self._buffer.stats())
