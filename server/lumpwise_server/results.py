"""What workers tell the server, as plain data that is cheap to receive and holds no expression."""

import pickle
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from lumpwise.reduction import Reduction
from lumpwise_dsl.diagnostics import Diagnostic, Span, Subject


@dataclass(frozen=True)
class Check:
    """What reading one version of a document showed.

    `meaning` is equal for texts that differ only in comments and spacing. It is None when there are errors.
    """

    diagnostics: tuple[Diagnostic, ...] = ()
    places: Mapping[Subject, Span] = field(default_factory=dict)
    meaning: Hashable | None = None
    species: tuple[str, ...] = ()
    has_observables: bool = False


@dataclass(frozen=True)
class Result:
    """A reduction in words. Names are as declared; lines are in `.lump` syntax, and cut when very long.

    `definitions` has a line for each macro-variable that is not an untouched species. `equations` has the
    first of the `dimension` equations. `merged` gives the macro-variables that a species went into.
    """

    headline: str
    proved: bool
    species_count: int
    dimension: int
    definitions: Mapping[str, str]
    equations: tuple[str, ...]
    merged: Mapping[str, tuple[str, ...]]
    dropped: frozenset[str]
    dropped_parameters: frozenset[str]
    warnings: tuple[str, ...]
    packed: bytes = field(repr=False)

    def reduction(self) -> Reduction:
        """The whole reduction. Unpacking a large one takes seconds, so call this in a worker."""
        reduction: Reduction = pickle.loads(self.packed)
        return reduction


@dataclass(frozen=True)
class Outcome:
    """How far the reduction of the text with this `version` and `meaning` has come.

    A `fault` in the model would come again. An `interruption` (a limit, a dead worker, a cancel) might not,
    and leaves the result that was found before it.
    """

    version: int
    meaning: Hashable
    result: Result | None = None
    faults: tuple[Diagnostic, ...] = ()
    interruption: Diagnostic | None = None

    @property
    def is_final(self) -> bool:
        """Whether running again could add nothing."""
        proved = self.result is not None and self.result.proved
        return self.interruption is None and (proved or bool(self.faults))
