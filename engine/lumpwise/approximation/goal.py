"""What an approximation is asked to do."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from lumpwise.lumping.reduction import StepKind
from lumpwise.observables import id_of
from lumpwise_dsl.model import Model

VARY = 0.1
KINDS: tuple[StepKind, ...] = get_args(StepKind)


@dataclass(frozen=True)
class Goal:
    """An error of at most `tolerance` up to the time `until`, while parameters and initial values stray by `vary`.

    With no `until`, it is chosen as for a simulation. No step touches the species in `protect`, and only steps of the
    given `kinds` are taken. `budget` is the time for it all, in seconds.
    """

    tolerance: float
    until: float | None = None
    vary: float = VARY
    protect: tuple[str, ...] = ()
    seed: int = 0
    budget: float | None = 30.0
    kinds: tuple[StepKind, ...] = KINDS

    def __post_init__(self) -> None:
        if not 0 < self.tolerance < 1:
            raise ValueError(f"tolerance must lie between 0 and 1 (0.05 is 5%), not {self.tolerance!r}")
        if not 0 <= self.vary < 1:
            raise ValueError(f"vary must be at least 0 and below 1 (0.1 is 10%), not {self.vary!r}")
        if self.until is not None and not 0 < self.until < math.inf:
            raise ValueError(f"until must be a time above 0, not {self.until!r}")


def goal_for(
    model: Model,
    tolerance: float | None = None,
    until: float | None = None,
    vary: float | None = None,
    protect: Sequence[str] | None = None,
    seed: int = 0,
    budget: float | None = Goal.budget,
) -> Goal | None:
    """What is not given is as the model's options say. None with no tolerance, or with one of 0."""
    options = model.options
    tolerance = options.tolerance if tolerance is None else tolerance
    if tolerance is None and (until is not None or vary is not None or protect):
        raise ValueError("until, vary and protect belong to an approximation, so they need a tolerance")
    if tolerance is None or tolerance == 0:
        return None
    until = options.until if until is None else until
    vary = next(each for each in (vary, options.vary, VARY) if each is not None)
    kept = options.protect if protect is None else tuple(id_of(text, model) for text in protect)
    return Goal(tolerance, until, vary, kept, seed, budget)
