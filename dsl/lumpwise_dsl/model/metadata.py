"""What SBML says of a model beyond its dynamics. It is carried along for an SBML export, and nothing else reads it."""

from collections.abc import Container
from typing import Annotated, NamedTuple

# A product of powers of units, by their ids. `size_unit` stands in where a compartment has none.
Units = tuple[tuple[str, int], ...]


class Description(NamedTuple):
    """Of the element with this `tag` that is the part `owner`, or lies in it, or sets it. The model's `owner` is empty.

    `target` is the species of a reference, or the variable of an event's assignment.
    `units` are those of what the part's name stands for in a formula. `notes` and `annotations` are XML elements.
    """

    owner: Annotated[str, "name"]
    tag: str
    target: Annotated[str, "name"] = ""
    attributes: tuple[tuple[str, str], ...] = ()
    units: Units = ()
    notes: tuple[str, ...] = ()
    annotations: tuple[str, ...] = ()


class Unit(NamedTuple):
    """`(multiplier * 10^scale * kind)^exponent`."""

    kind: str
    exponent: float = 1.0
    scale: int = 0
    multiplier: float = 1.0


class UnitDefinition(NamedTuple):
    id: str
    factors: tuple[Unit, ...]
    title: str = ""


class Metadata(NamedTuple):
    """`left_out` names the kinds of things in the source that not even this holds.

    A model that `is_derived` is no longer the one that its annotation identifies.
    """

    descriptions: tuple[Description, ...] = ()
    unit_definitions: tuple[UnitDefinition, ...] = ()
    left_out: tuple[str, ...] = ()
    is_derived: bool = False

    def without(self, owners: Container[str]) -> "Metadata":
        """For parts that have come to stand for something else, as a rescaled one has."""
        kept = (each for each in self.descriptions if each.owner not in owners and each.target not in owners)
        return self._replace(descriptions=tuple(kept))


def size_unit(compartment: str) -> str:
    """No id, so units in which it does not cancel are unknown."""
    return f"size of {compartment}"
