"""The ways in which a model can be made smaller, as immutable plain data. `search` finds them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from lumpwise.lumping.reduction import Rescaling
from lumpwise_dsl.model import Model

Kind = Literal["condition", "conserved", "backward", "partition", "observe", "hidden", "rescale"]


@dataclass(frozen=True, repr=False)
class Suggestion:
    """One proved way to reach `dimension`. Expressions are text in `.lump` syntax.

    `model` is the model with the suggestion applied. For `conserved` and `backward` it has `dimension` species;
    for the other kinds it reduces to that. `conditions` are what is assumed: of parameters, or for `backward` of
    initial values. `holds` says whether the declared values meet them. `forms` are the conservation laws, or
    the macro-variables that merge species. `merged` are the species that a condition merges anew.

    Only the editor looks for the kind `rescale`, which keeps the dimension and has a `rescaling`.
    """

    kind: Kind
    dimension: int
    model: Model
    observe: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    holds: bool = True
    forms: tuple[str, ...] = ()
    merged: tuple[str, ...] = ()
    rescaling: Rescaling | None = None

    def __repr__(self) -> str:
        return f"<Suggestion {self.kind} {self.dimension}: {', '.join(self.conditions or self.forms or self.observe)}>"


@dataclass(frozen=True, repr=False)
class Suggestions:
    """`suggestions` come smallest first. Iterating gives them too.

    `species` is the model's size, and `dimension` what its own observables give; with none, the same.
    `dimensions` has the size for each species and linear `let` observed alone, as far as the search got.
    """

    species: int
    dimension: int
    suggestions: tuple[Suggestion, ...]
    complete: bool
    dimensions: Mapping[str, int] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    # What a report shows in place of each id that says nothing.
    shown_names: Mapping[str, str] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Suggestion]:
        return iter(self.suggestions)
