"""A document's state in a few words, for a status bar and the code lens."""

from typing import Literal, NamedTuple

from lumpwise_server.documents import Document
from lumpwise_server.results import Outcome
from lumpwise_server.wording import sentences

State = Literal["idle", "working", "probable", "proved", "stale", "error"]


class Status(NamedTuple):
    state: State
    text: str
    detail: str


def status_of(document: Document) -> Status:
    check, outcome = document.check, document.current_outcome
    if check is None:
        return Status("working", "reading", "Reading the model")
    if check.meaning is None:
        errors = sum(each.severity == "error" for each in check.diagnostics)
        text = f"{errors:,} errors" if errors > 1 else "1 error" if errors else "not read"
        return Status("error", text, "The model cannot be reduced until it can be read")
    if not check.has_observables:
        return Status("idle", "nothing observed", "The model is reduced once it says what to observe")
    if outcome is not None and (status := _of_outcome(outcome, document.is_reducing)):
        return status
    if document.is_reducing:
        return Status("working", "reducing", "Reducing the model")
    if document.outcome and document.outcome.result:
        return Status("stale", "stale", "The model has changed since it was reduced")
    return Status("idle", "not reduced", "The model has not been reduced yet")


def status_message(document: Document) -> dict[str, object]:
    """The parameters of `lumpwise/status`."""
    return {"uri": document.uri, "version": document.version, **status_of(document)._asdict()}


def _of_outcome(outcome: Outcome, reducing: bool) -> Status | None:
    result, interruption = outcome.result, outcome.interruption
    if result is not None:
        size = f"{result.species_count} → {result.dimension}"
        if result.proved:
            return Status(
                "proved", "already minimal" if result.already_minimal else f"{size} proved", result.headline
            )
        detail = sentences(result.headline, interruption.message) if interruption else result.headline
        return Status("probable", f"{size} proving" if reducing else f"{size} probable", detail)
    if interruption is not None:
        return Status("error", interruption.code.replace("-", " "), interruption.message)
    if outcome.faults:
        return Status("error", "cannot reduce", outcome.faults[0].message)
    return None
