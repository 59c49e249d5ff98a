"""Calling a CasADi function without its conversions of arrays, which take longer than most of our functions."""

from collections.abc import Sequence
from typing import Any

import casadi
import numpy as np
from casadi import SX
from numpy.typing import NDArray


class Call:
    """Fill `arguments` in place, `run`, and read `results`, which the next run overwrites.

    Each array has a row for each column of CasADi's matrix. That of a sparse result holds its entries alone.
    """

    def __init__(self, function: casadi.Function, arguments: Sequence[int], results: Sequence[int]) -> None:
        self.arguments = [np.zeros(function.size_in(index)[::-1]) for index in arguments]
        self.results = [_room_for(function.sparsity_out(index)) for index in results]
        self._flat = [array.reshape(-1) for array in self.arguments]
        self._buffer: Any  # its stubs give the signatures of C++
        self._buffer, self.run = function.buffer()
        for index, array in zip(arguments, self.arguments, strict=True):
            self._buffer.set_arg(index, array.data)
        for index, array in zip(results, self.results, strict=True):
            self._buffer.set_res(index, array.data)

    def __call__(self, *arguments: Any) -> NDArray[Any]:
        """The first result. It is flat, like the arguments, where a single number fills the whole."""
        for array, argument in zip(self._flat, arguments, strict=True):
            array[:] = argument
        self.run()
        return self.results[0].flatten()

    def statistics(self) -> dict[str, Any]:
        return dict(self._buffer.stats())


def compiled(symbols: Sequence[SX], vector: SX) -> Call:
    function = casadi.Function("compiled", list(symbols), [casadi.densify(vector)])
    return Call(function, range(len(symbols)), (0,))


def _room_for(sparsity: casadi.Sparsity) -> NDArray[Any]:
    return np.zeros(sparsity.shape[::-1] if sparsity.is_dense() else sparsity.nnz())
