"""Named things in an order in which each can be computed from those before it."""

from collections.abc import Iterable, Mapping


def needed_in_order(wanted: Iterable[str], mentions: Mapping[str, Iterable[str]]) -> list[str]:
    """The `wanted` names and all that they reach, each after those that it `mentions`."""
    order: list[str] = []
    seen: set[str] = set()
    stack = [("", iter(wanted))]
    while stack:
        current, mentioned = stack[-1]
        following = next((name for name in mentioned if name not in seen), None)
        if following is None:
            stack.pop()
            order.append(current)
        else:
            seen.add(following)
            stack.append((following, iter(mentions.get(following, ()))))
    return order[:-1]
