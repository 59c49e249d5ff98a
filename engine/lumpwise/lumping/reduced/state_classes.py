"""Vectors that are constant on classes of states, each held by its entries at the classes' first states."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import TypeVar

Entry = TypeVar("Entry")


class Classes:
    """`members` has classes by their first states. Any other state is alone in its class."""

    def __init__(self, members: Mapping[int, list[int]]) -> None:
        self._members = {first: states for first, states in members.items() if len(states) > 1}

    def is_alone(self, first: int) -> bool:
        return first not in self._members

    def size(self, firsts: Collection[int]) -> int:
        """The number of states in these classes."""
        return len(firsts) + sum([len(self._members[first]) - 1 for first in self._members.keys() & firsts])

    def expanded(self, vector: Mapping[int, Entry]) -> dict[int, Entry]:
        whole = dict(vector)
        for first in self._members.keys() & vector.keys():
            whole.update(dict.fromkeys(self._members[first], vector[first]))
        return whole

    def contracted(self, vector: dict[int, Entry]) -> dict[int, Entry] | None:
        """None unless it is constant on each class."""
        firsts = {
            state: entry for state, entry in vector.items() if self._first_of.get(state, state) == state
        }
        return firsts if self.expanded(firsts) == vector else None

    @cached_property
    def _first_of(self) -> dict[int, int]:
        return {state: first for first, states in self._members.items() for state in states}
