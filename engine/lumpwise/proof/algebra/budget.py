"""Limits on work whose cost cannot be known in advance."""

import math
import time

# FLINT cannot be interrupted, so a product is refused beforehand when it may take this many words.
_WORDS = 40_000_000


class OutOfBudgetError(Exception):
    pass


class Budget:
    """Starts when it is made. With no `seconds`, only memory bounds the work."""

    def __init__(self, seconds: float | None, words: int | None = None) -> None:
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._words = words or (10 * _WORDS if math.isinf(self._deadline) else _WORDS)

    @property
    def remaining(self) -> float:
        return self._deadline - time.monotonic()

    def check(self, words: int = 0) -> None:
        if words > self._words or time.monotonic() >= self._deadline:
            raise OutOfBudgetError
