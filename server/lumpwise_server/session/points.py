"""The approximate models of a document, for a request that waits for them."""

import asyncio
from dataclasses import replace

from lumpwise_server.jobs.approximation.search import measure_point
from lumpwise_server.jobs.approximation.survey import Attempt, Measured
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.session import scheduler
from lumpwise_server.session.approximation import approximate
from lumpwise_server.session.approximation_marks import shortfall
from lumpwise_server.session.documents import Document
from lumpwise_server.session.publisher import publish
from lumpwise_server.session.refusals import refusing
from lumpwise_server.session.state import Session


async def ended_attempt(session: Session, document: Document) -> Attempt | None:
    """The search of the present text, once it has ended. None if there is none to wait for."""
    content = (await scheduler.checked(session, document)).content
    await scheduler.current_result(session, document)
    if document.job is not None and document.is_reducing:
        await asyncio.wait([document.job.task])
    if document.current_attempt is None:
        approximate(session, document)
        publish(session, document)
    # A change of settings replaces one search with another.
    while document.approximating is not None and document.current_attempt is not None:
        await asyncio.wait([document.approximating])
    if (await scheduler.checked(session, document)).content != content:
        raise scheduler.changed_meanwhile(document)
    return document.current_attempt


async def best_point(session: Session, document: Document) -> Measured | None:
    """None if no step stays within the tolerance. Raises a Refusal if the search could not be made."""
    attempt = await ended_attempt(session, document)
    if attempt is None or attempt.survey is None:
        raise Refusal(f"There is no approximation. {shortfall(document, session.settings)}")
    return attempt.best


async def measured_point(session: Session, document: Document, point_id: str) -> Measured:
    """The model with this id, measured in new scenarios now unless it has been."""
    await scheduler.checked(session, document)
    attempt = document.current_attempt
    dimension = attempt.dimension_of(point_id) if attempt else None
    if attempt is None or attempt.survey is None or dimension is None:
        raise Refusal(f"That approximation was found for an older version of {document.name}.")
    if dimension in attempt.survey.measured:
        return attempt.survey.measured[dimension]
    with refusing():
        point = await session.workers.call(session.limits, measure_point, attempt.survey.packed, dimension)
    now = document.current_attempt
    if now is None or now.survey is None or now.key != attempt.key:
        raise scheduler.changed_meanwhile(document)
    document.attempt = replace(
        now, survey=replace(now.survey, measured={**now.survey.measured, dimension: point})
    )
    return point
