"""A document's state in a few words, for a status bar and the code lens."""

from typing import Literal, NamedTuple, assert_never

from lumpwise.proof.status import Status as ProofStatus
from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_server.jobs.results import Outcome, Result
from lumpwise_server.messages import sentences
from lumpwise_server.session.approximation_marks import badge, summary
from lumpwise_server.session.documents import Document
from lumpwise_server.session.judgement_marks import standing_of

State = Literal["idle", "working", "stale", "error"] | ProofStatus


class Status(NamedTuple):
    state: State
    text: str
    detail: str


def status_of(document: Document) -> Status:
    check, outcome = document.check, document.current_outcome
    if check is None:
        return Status("working", "reading", "Reading the model")
    if check.content is None:
        errors = sum(each.severity == "error" for each in check.diagnostics)
        text = f"{errors:,} errors" if errors > 1 else "1 error" if errors else "not read"
        return Status("error", text, "The model cannot be reduced until it can be read")
    if not check.has_observables:
        return Status("idle", "nothing observed", "The model is reduced once it says what to observe")
    # The status of a file that has not asked for an approximation is that of its exact result.
    if (best := document.approximation) and best.result.tolerance is not None:
        return Status("approximate", badge(document, best), summary(document, best))
    if outcome is not None and (status := _of_outcome(outcome, document.is_reducing)):
        return status
    if document.is_reducing:
        return Status("working", "reducing", "Reducing the model")
    if document.outcome and document.outcome.result:
        return Status("stale", "stale", "The model has changed since it was reduced")
    return Status("idle", "not reduced", "The model has not been reduced yet")


def status_message(document: Document) -> dict[str, object]:
    """The parameters of `lumpwise/status`."""
    message = {"uri": document.uri, "version": document.version, **status_of(document)._asdict()}
    standing = standing_of(document)
    return message | ({"original": standing._asdict()} if standing else {})


def _of_outcome(outcome: Outcome, reducing: bool) -> Status | None:
    result, interruption = outcome.result, outcome.interruption
    if result is not None:
        return _of_result(result, interruption, reducing)
    if interruption is not None:
        return Status("error", interruption.code.replace("-", " "), interruption.message)
    if outcome.errors:
        return Status("error", "cannot reduce", outcome.errors[0].message)
    return None


def _of_result(result: Result, interruption: Diagnostic | None, reducing: bool) -> Status:
    verdict = result.verdict
    match verdict.status:
        case "proved" | "approximate":
            return Status(verdict.status, verdict.badge, verdict.headline)
        case "probable":
            text = f"{result.species_count} → {result.dimension} proving" if reducing else verdict.badge
            detail = sentences(verdict.headline, interruption.message) if interruption else verdict.headline
            return Status(verdict.status, text, detail)
        case unknown:
            assert_never(unknown)
