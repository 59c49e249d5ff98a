"""Tables that fill themselves. A large network repeats its parts, and a look-up costs less than a call."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import repeat
from operator import itemgetter
from typing import Any, TypeVar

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


def numbered(keys: Iterable[Key]) -> tuple[list[Key], list[int]]:
    """The distinct keys in order, and each key's place among them."""
    numbers: dict[Key, int] = {}
    places = numbers_in(numbers, keys)
    return list(numbers), places


def numbers_in(numbers: dict[Key, int], keys: Iterable[Key]) -> list[int]:
    """What a `Numbering` would give the keys, with no call in Python. That is faster where many are new."""
    return list(map(numbers.setdefault, keys, map(len, repeat(numbers))))


def gathered(values: Sequence[Value] | Mapping[Any, Value], keys: Sequence[Any]) -> tuple[Value, ...]:
    """The value at each key, in half the time that a loop takes."""
    found: tuple[Value, ...] = (
        itemgetter(*keys)(values) if len(keys) > 1 else tuple([values[k] for k in keys])
    )
    return found
