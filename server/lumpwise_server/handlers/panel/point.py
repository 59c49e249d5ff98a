"""`lumpwise/point`: one model of the path, measured in new scenarios."""

from lumpwise.output.verdict import percent
from lumpwise_server.handlers.panel.common import document_of, text_field
from lumpwise_server.jobs.panel.point import point_of
from lumpwise_server.session.approximation_marks import conditions
from lumpwise_server.session.points import measured_point
from lumpwise_server.session.refusals import refusing
from lumpwise_server.session.scheduler import changed_meanwhile
from lumpwise_server.session.state import Session


async def point(session: Session, params: object) -> dict[str, object]:
    document, point_id = document_of(session, params), text_field(params, "approximation")
    measured = await measured_point(session, document, point_id)
    result = measured.result
    with refusing():
        details = await session.workers.call(session.limits, point_of, result)
    attempt = document.current_attempt
    if attempt is None or attempt.survey is None or attempt.dimension_of(point_id) is None:
        raise changed_meanwhile(document)
    survey, size = attempt.survey, f"{result.species_count} → {result.dimension}"
    excess = f"Its error of {percent(measured.error)} is above the tolerance of {100 * survey.tolerance:g}%."
    return {
        "id": point_id,
        "status": result.verdict.status,
        "dimension": result.dimension,
        "error": measured.error,
        "scenarios": measured.scenarios,
        "headline": f"{size} species, approximate: {conditions(survey, measured)}",
        "explanation": result.verdict.explanation,
        "warnings": [
            *([excess] if measured.error > survey.tolerance else []),
            *dict.fromkeys(result.warnings),
        ],
        **details,
    }
