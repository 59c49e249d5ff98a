"""Checking a reduced file against its original, with no search."""

from dataclasses import dataclass
from typing import Literal, assert_never

from lumpwise_dsl.diagnostics import Subject


@dataclass(frozen=True, repr=False)
class Judgement:
    """What `verify` found. It is true only when the `status` is `proved`.

    Otherwise `message` says what differs first, and `part` what kind of thing that is. `subject` is its place in
    the reduced model. `observables` are what the file claims to keep, and `conditions` what it assumes.

    A file that calls itself approximate is never proved. Its `error` is measured again, and it is `approximate` if that
    is within its tolerance.
    """

    status: Literal["proved", "refuted", "undecided", "approximate"]
    message: str
    observables: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    part: str = ""
    subject: Subject | None = None
    error: float | None = None

    def __bool__(self) -> bool:
        return self.status == "proved"

    @property
    def headline(self) -> str:
        match self.status:
            case "proved":
                return f"Proved: {self.message}"
            case "refuted":
                return f"Refuted: {self.message}"
            case "undecided":
                return f"Undecided, so not proved: {self.message}"
            case "approximate":
                return f"Approximate: {self.message}"
            case unknown:
                assert_never(unknown)

    def __repr__(self) -> str:
        return f"<Judgement: {self.headline}>"

    def __str__(self) -> str:
        kept = [f"Observables: {', '.join(self.observables)}", *self.conditions]
        return "\n".join([self.headline, *(kept if self or self.error is not None else ())])
