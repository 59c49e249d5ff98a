"""Tables that fill themselves. A large network repeats its parts, and a look-up costs less than a call."""

from collections.abc import Callable
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class Memo(dict[Key, Value]):
    """`memo[key]` is `compute(key)`, computed once."""

    __slots__ = ("_compute",)

    def __init__(self, compute: Callable[[Key], Value]) -> None:
        self._compute = compute

    def __missing__(self, key: Key) -> Value:
        value = self[key] = self._compute(key)
        return value


class Numbering(dict[Key, int]):
    """Numbers its keys from 0, in the order in which they are first looked up."""

    __slots__ = ()

    def __missing__(self, key: Key) -> int:
        number = self[key] = len(self)
        return number
