"""A short cut for the reactions of rule-based networks: mass action, with integers for all counts and weights.

It gives just what `ReactionMapper` would, with integers where that has expressions.
"""

from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from lumpwise.lumping.reduced.section import Section
from lumpwise.lumping.reduced.tidy import numeric_value, tidy_product
from lumpwise_dsl.expr.graph import ONE, Expr, name, number, power, reciprocal
from lumpwise_dsl.memo import Memo
from lumpwise_dsl.model import Reaction, Side

Counts = dict[str, int]


class _Reactants(NamedTuple):
    """A side's flux is `factors` times that of `side`. `left_over` is `side`, less what the old side amounts to."""

    side: Side
    factors: tuple[Expr, ...]
    left_over: Counts


class IntegerMapper:
    """`columns` gives each species' macro-variables and weights. It takes no reaction with a `special` name."""

    def __init__(
        self,
        section: Section,
        columns: Mapping[str, Sequence[tuple[str, Expr]]],
        variables: Container[str],
        untouched: Container[str],
        special: Container[str],
    ) -> None:
        self._section, self._columns, self._variables, self._special = section, columns, variables, special
        self._untouched = untouched
        self._integers, self._numbers = Memo(_integer), Memo(number)
        self._images, self._reactants, self._values = Memo(self._image), Memo(self._used), Memo(self._value)
        self._rates = Memo[tuple[Expr, ...], Expr](lambda key: tidy_product([section(key[0]), *key[1:]]))

    def mapped(self, reaction: Reaction) -> list[Reaction] | None:
        """For one direction: the reduced reaction, if it changes anything. None if it is not of this kind."""
        reactants, products, rate, _, _, reversible, label, note = reaction
        if (left := self._images[reactants]) is None or (right := self._images[products]) is None:
            return None
        if left == right:
            return []
        if (used := self._reactants[reactants]) is None:
            return None
        counts = used.left_over.copy()
        for variable, count in right.items():
            counts[variable] = counts.get(variable, 0) + count
        if min(counts.values()) < 0:
            return None
        numbers = self._numbers
        side = tuple([(variable, numbers[count]) for variable, count in counts.items() if count])
        rate = self._rates[(rate, *used.factors)]
        return [tuple.__new__(Reaction, (used.side, side, rate, True, None, reversible, label, note))]

    def _image(self, side: Side) -> Counts | None:
        """What a side amounts to in macro-variables."""
        image: Counts = {}
        integers, special = self._integers, self._special
        for species, count in side:
            if count.kind != "number" or not (times := integers[count]) or species in special:
                return None
            for variable, coefficient in self._columns[species]:
                if not (weight := integers[coefficient]) or variable in special:
                    return None
                image[variable] = image.get(variable, 0) + times * weight
        return image if all(image.values()) else None

    def _used(self, side: Side) -> _Reactants | None:
        counts: Counts = {}
        factors: tuple[Expr, ...] = ()
        for species, order in side:
            if (value := self._values[species]) is None:
                return None
            variable, factor = value
            counts[variable] = counts.get(variable, 0) + int(order.value)
            if factor is not ONE or order is not ONE:
                factors += (power(factor, order),)
        used = tuple([(variable, self._numbers[count]) for variable, count in counts.items()])
        for variable, count in (self._images[side] or {}).items():
            counts[variable] = counts.get(variable, 0) - count
        return _Reactants(used, factors, counts)

    def _value(self, species: str) -> tuple[str, Expr] | None:
        """The macro-variable and the factor that take the species' place."""
        if species in self._untouched:
            return species, ONE
        value = self._section(name(species))
        parts = [
            part for part in (value, *value.args) if part.kind == "name" and part.text in self._variables
        ]
        if value.kind == "sum" or len(parts) != 1 or parts[0].text in self._special:
            return None
        return parts[0].text, ONE if value is parts[0] else tidy_product([value, reciprocal(parts[0])])


def _integer(expr: Expr) -> int | None:
    value = numeric_value(expr)
    return int(value) if value is not None and value.denominator == 1 else None
