"""A document's approximation in words. Its size never goes without its error, time span and variation."""

from collections.abc import Iterator

from lumpwise.output.verdict import percent
from lumpwise_dsl.diagnostics import Diagnostic, Fix
from lumpwise_server.jobs.approximation.survey import TOLERANCE, Measured, Survey
from lumpwise_server.messages import sentences
from lumpwise_server.session.documents import Document
from lumpwise_server.session.observe_line import line_after_observe
from lumpwise_server.settings import Settings

OPTION_LINE = f"option tolerance = {100 * TOLERANCE:g}%"
MORE_TIME = "The setting `lumpwise.approximationTime` gives it longer"


def approximation_marks(document: Document, settings: Settings) -> Iterator[Diagnostic]:
    """That nothing was found is news only to one who has asked."""
    attempt, result = document.current_attempt, document.result
    if best := document.approximation:
        yield Diagnostic("approximation", summary(document, best), severity="information")
    elif attempt and attempt.has_ended and result and result.tolerance is not None:
        message = shortfall(document, settings)
        yield Diagnostic(
            "no-approximation", message, severity="warning" if attempt.failure else "information"
        )


def approximation_message(document: Document) -> dict[str, object]:
    """The parameters of `lumpwise/approximation`."""
    attempt, best = document.current_attempt, document.approximation
    state, text, detail = "ended" if attempt else "none", "", ""
    if best is not None:
        text, detail = badge(document, best), summary(document, best)
    elif attempt and not attempt.has_ended:
        state, detail = "running", f"Looking for a smaller model within {_tolerance(document)}…"
    return {"uri": document.uri, "state": state, "text": text, "detail": detail}


def headline(document: Document, best: Measured) -> str:
    """`No exact reduction. Within 5%: 33 → 4`."""
    exact, found = document.result, best.result
    opening = "No exact reduction. " if exact and exact.dimension == exact.species_count else ""
    return f"{opening}Within {_tolerance(document)}: {found.species_count} → {found.dimension}"


def summary(document: Document, best: Measured) -> str:
    return f"{headline(document, best)}\n≈ Approximate: {conditions(_survey(document), best)}"


def badge(document: Document, best: Measured) -> str:
    survey, found = _survey(document), best.result
    size = f"{found.species_count} → {found.dimension}"
    return f"{size} approximate (error {percent(best.error)}, t ≤ {survey.until:g}, ±{100 * survey.vary:g}%)"


def conditions(survey: Survey, point: Measured) -> str:
    return f"measured error {percent(point.error)} {survey.scope}"


def shortfall(document: Document, settings: Settings) -> str:
    """Why the present model has no approximation, once no search is running."""
    attempt, result = document.current_attempt, document.result
    if attempt and attempt.failure:
        reason = attempt.failure.message
        return sentences(reason[:1].upper() + reason[1:], attempt.failure.hint)
    if attempt and (survey := attempt.survey):
        exact = result is not None and survey.exact_dimension < result.dimension
        totals = f"Eliminating the conserved totals gives {survey.exact_dimension}, with no error" * exact
        return sentences(
            f"No approximation within {_tolerance(document)} was found {survey.scope}",
            totals,
            unfinished(survey),
        )
    if not settings.approximation_time:
        return "The setting `lumpwise.approximationTime` has turned the search off."
    if result is not None and result.proved:
        return "The search was stopped." if result.dimension > 1 else "Only one equation is left."
    return "The search follows the proof."


def unfinished(survey: Survey) -> str:
    return f"The search ran out of time. {MORE_TIME}" * (not survey.complete)


def option_fix(document: Document) -> Fix | None:
    """Asks for the approximation in the file itself, unless it does so already."""
    analysis, result = document.analysis, document.result
    if analysis is None or result is None or result.tolerance is not None:
        return None
    edit = line_after_observe(analysis, OPTION_LINE, document.line_end)
    return Fix(f"Write `{OPTION_LINE}`", (edit,))


def _tolerance(document: Document) -> str:
    asked = document.result.tolerance if document.result else None
    return f"{100 * (asked or TOLERANCE):g}%"


def _survey(document: Document) -> Survey:
    attempt = document.current_attempt
    assert attempt is not None and attempt.survey is not None
    return attempt.survey
