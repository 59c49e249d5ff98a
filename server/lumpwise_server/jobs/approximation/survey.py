"""What the search for an approximation tells the server, as plain data."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_server.jobs.results import Result

# What is looked for in a model with no `option tolerance`.
TOLERANCE = 0.05


class Measured(NamedTuple):
    """An approximate model, with its `error` in `scenarios` that the search never saw."""

    result: Result
    error: float
    scenarios: int


@dataclass(frozen=True)
class Survey:
    """`errors` has each size on the path, largest first, with its error in the search's own scenarios.

    Some sizes have been `measured` since. `best` is the smallest that the search found within the tolerance, and is
    always among them. `exact_dimension` is the size with no error, once conserved totals are eliminated.
    `scope` is the time span and the variation in words. Unless it is `complete`, time ran out.
    """

    tolerance: float
    until: float
    vary: float
    scope: str
    complete: bool
    exact_dimension: int
    errors: Mapping[int, float]
    measured: Mapping[int, Measured]
    best: int | None
    packed: bytes = field(repr=False)


@dataclass(frozen=True)
class Attempt:
    """The search in the model with this `content`. It has ended once it has a `survey` or a `failure`."""

    content: Hashable
    key: str
    survey: Survey | None = None
    failure: Diagnostic | None = None

    @property
    def has_ended(self) -> bool:
        return self.survey is not None or self.failure is not None

    @property
    def best(self) -> Measured | None:
        survey = self.survey
        return survey.measured[survey.best] if survey and survey.best is not None else None

    def id_of(self, dimension: int) -> str:
        """What a client calls the model of this size. It is good for this search alone."""
        return f"{self.key}:{dimension}"

    def dimension_of(self, point_id: str) -> int | None:
        sizes = self.survey.errors if self.survey else ()
        return next((size for size in sizes if self.id_of(size) == point_id), None)
