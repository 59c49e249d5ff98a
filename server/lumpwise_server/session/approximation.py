"""When a document is searched for an approximation: after its proof, at a low priority, until it is edited."""

import asyncio
from dataclasses import replace
from uuid import uuid4

from lumpwise_dsl.diagnostics import ModelError
from lumpwise_server.jobs.approximation.search import survey_text
from lumpwise_server.jobs.approximation.survey import Attempt
from lumpwise_server.session.approximation_marks import MORE_TIME
from lumpwise_server.session.documents import Document
from lumpwise_server.session.publisher import publish
from lumpwise_server.session.state import Session
from lumpwise_server.workers.pool import Interrupted, Limits

# What a client asks for right after a result goes first, and a burst of saves starts no search.
_PAUSE_SECONDS = 0.3
# The search keeps to its time, but its first solve and its last check cannot be cut short. Past this it is killed.
_GRACE_SECONDS = 30


def approximate(session: Session, document: Document) -> None:
    """See that the present model is searched, if it is proved. Stops an older search."""
    check, result, known = document.check, document.result, document.current_attempt
    # An error in the model would come again. An interruption, which is a warning, might not.
    if check is None or (known and not (known.failure and known.failure.severity == "warning")):
        return
    stop_approximating(document)
    # A single equation leaves nothing to gain, unless the file asks.
    wanted = result is not None and result.proved and (result.dimension > 1 or result.tolerance is not None)
    if wanted and session.settings.approximation_time:
        document.attempt = begun = Attempt(check.content, uuid4().hex[:12])
        document.approximating = session.spawn(_approximate(session, document, document.text, begun))


def stop_approximating(document: Document) -> None:
    """Kill the search. What one has found that has ended is kept, in case the edit is undone."""
    task, document.approximating = document.approximating, None
    if task is not None:
        task.cancel()
        document.attempt = None


def stop_if_outdated(document: Document) -> None:
    """A change to comments or spacing lets the search go on."""
    check, attempt = document.check, document.attempt
    if check is not None and attempt is not None and attempt.content != check.content:
        stop_approximating(document)


async def _approximate(session: Session, document: Document, text: str, attempt: Attempt) -> None:
    settings = session.settings
    await asyncio.sleep(_PAUSE_SECONDS)
    limits = Limits(settings.approximation_time + _GRACE_SECONDS, settings.memory_limit)
    try:
        survey = await session.background.call(limits, survey_text, text, document.format_key, settings)
        attempt = replace(attempt, survey=survey)
    except ModelError as error:
        attempt = replace(attempt, failure=error.diagnostics[0])
    except Interrupted as interruption:
        failure = interruption.diagnostic
        failure = replace(failure, hint=MORE_TIME) if failure.code == "time-limit" else failure
        attempt = replace(attempt, failure=failure)
    if document.approximating is asyncio.current_task():
        document.approximating, document.attempt = None, attempt
        publish(session, document)
