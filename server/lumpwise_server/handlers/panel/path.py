"""`lumpwise/path`: size against error, for every model that the search for an approximation passed."""

from lumpwise.output.verdict import percent
from lumpwise_server.handlers.panel.common import document_of
from lumpwise_server.jobs.approximation.survey import Attempt, Survey
from lumpwise_server.messages import sentences
from lumpwise_server.session.approximation_marks import (
    OPTION_LINE,
    conditions,
    headline,
    option_fix,
    shortfall,
    unfinished,
)
from lumpwise_server.session.points import ended_attempt
from lumpwise_server.session.state import Session


async def path(session: Session, params: object) -> dict[str, object]:
    document = document_of(session, params)
    attempt = await ended_attempt(session, document)
    survey, best = attempt.survey if attempt else None, document.approximation
    exact = document.result
    if survey and best:
        note = sentences(f"Approximate: {conditions(survey, best)}", unfinished(survey))
    else:
        wanted = attempt is not None or (exact is not None and exact.tolerance is not None)
        note = shortfall(document, session.settings) if wanted else ""
    if survey is None or attempt is None:
        return {"headline": "", "note": note, "option": "", "best": None, "points": []}
    return {
        "headline": headline(document, best) if best else "",
        "note": note,
        "option": OPTION_LINE if best and option_fix(document) else "",
        "best": attempt.id_of(best.result.dimension) if best else None,
        "points": [_point(attempt, survey, dimension) for dimension in survey.errors],
        "tolerance": survey.tolerance,
        "until": survey.until,
        "vary": survey.vary,
        "exactDimension": survey.exact_dimension,
        "exactLabel": "exact, by conserved totals"
        if exact and survey.exact_dimension < exact.dimension
        else "exact",
    }


def _point(attempt: Attempt, survey: Survey, dimension: int) -> dict[str, object]:
    measured = survey.measured.get(dimension)
    error = measured.error if measured else survey.errors[dimension]
    where = "new scenarios" if measured else "the search's own scenarios"
    return {
        "id": attempt.id_of(dimension),
        "dimension": dimension,
        "error": error,
        "fresh": measured is not None,
        "label": f"{dimension} equation{'s' * (dimension != 1)}, error {percent(error)} in {where}",
    }
