"""Equivalence classes from groups that belong together."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

Item = TypeVar("Item", bound=Hashable)


def joined(groups: Iterable[Iterable[Item]]) -> dict[Item, Item]:
    """Each item to a label, which is the same for items that overlapping groups join."""
    classes: dict[Item, list[Item]] = {}
    for group in groups:
        members: list[Item] = []
        for item in group:
            other = classes.setdefault(item, [item])
            if other is not members:
                members, smaller = (other, members) if len(other) > len(members) else (members, other)
                members += smaller
                classes.update(dict.fromkeys(smaller, members))
    return {item: members[0] for item, members in classes.items()}
