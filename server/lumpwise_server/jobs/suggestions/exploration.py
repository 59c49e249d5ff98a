"""What the search tells the server, as plain data that holds no expression."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from lumpwise.explain.reasons import Reason, Step
from lumpwise.suggestions import Kind
from lumpwise_dsl.diagnostics import Edit
from lumpwise_server.jobs.results import Savings

# `gain` keeps the observables and beats the present size, `observe` asks another question, `other` does neither.
Group = Literal["gain", "observe", "other"]


@dataclass(frozen=True)
class Offer:
    """A suggestion in words. `title` says what applying it does, and `index` finds it in `Offers.packed`.

    One of the best few has an `anchor`, the name on which it is marked, and its checked `edits` if it has any.
    """

    index: int
    kind: Kind
    group: Group
    dimension: int
    summary: str
    title: str
    in_place: bool
    anchor: str | None = None
    edits: tuple[Edit, ...] = ()


@dataclass(frozen=True)
class Offers:
    """`featured` are the best few of `listed`. Their edits fit only the text with `source_fingerprint`.

    With `savings`, one of them is of the kind `rescale`.
    """

    listed: tuple[Offer, ...] = ()
    featured: tuple[Offer, ...] = ()
    species_count: int = 0
    dimensions: Mapping[str, int] = field(default_factory=dict)
    complete: bool = True
    source_fingerprint: bytes = b""
    packed: bytes = field(default=b"", repr=False)
    savings: Savings | None = None


@dataclass(frozen=True)
class Reasons:
    """`rivals` tells, for a species, what keeps it apart from the one that it might have merged with."""

    steps: Mapping[str, Step] = field(default_factory=dict)
    rivals: Mapping[str, Reason] = field(default_factory=dict)


@dataclass(frozen=True)
class Exploration:
    """How far the search of the model with this `content` has come. `key` tells it from every other search.

    It has ended once it has `offers`, or a `failure` in words.
    """

    content: Hashable
    key: str
    reasons: Reasons = Reasons()
    offers: Offers | None = None
    failure: str = ""

    def id_of(self, offer: Offer) -> str:
        return f"{self.key}-{offer.index}"

    @property
    def shortfall(self) -> str:
        """Why there may be more than was found, if there may."""
        if self.failure:
            return f"The search for suggestions failed: {self.failure}"
        if self.offers is not None and not self.offers.complete:
            return (
                "The search for suggestions was cut short, so there may be more. "
                "The setting `lumpwise.suggestionTime` gives it longer"
            )
        return ""
