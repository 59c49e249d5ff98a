"""When a document is searched. The search is a job of its own, so nothing that needs the result waits for it."""

import asyncio
from dataclasses import replace
from uuid import uuid4

from lumpwise_dsl.diagnostics import ModelError
from lumpwise_server.jobs.results import Result
from lumpwise_server.jobs.suggestions.exploration import Exploration, Offers, Reasons
from lumpwise_server.jobs.suggestions.search import explore_text
from lumpwise_server.session.documents import Document
from lumpwise_server.session.publisher import publish
from lumpwise_server.session.state import Session
from lumpwise_server.workers.pool import Interrupted, Limits

# What a client asks for right after a result goes first, and a burst of saves starts no search.
_PAUSE_SECONDS = 0.1
# Reading the model, and any one step of the algebra, cannot be cut short. Past this the worker is killed.
_GRACE_SECONDS = 15


def search(session: Session, document: Document) -> None:
    """See that the present model is searched, if it is proved or observes nothing. Stops an older search."""
    check, known = document.check, document.exploration
    if check is None:
        return
    if known and known.content == check.content and (document.search or known.offers):
        return
    stop_search(document)
    if session.settings.suggestion_time and document.is_searchable:
        document.exploration = begun = Exploration(check.content, uuid4().hex[:12])
        document.search = session.spawn(_search(session, document, document.text, document.result, begun))


def stop_search(document: Document) -> None:
    """Kill the search, and forget what it has found so far. One that has ended is kept."""
    task, document.search = document.search, None
    if task is not None:
        task.cancel()
        document.exploration = None


async def _search(
    session: Session, document: Document, text: str, result: Result | None, exploration: Exploration
) -> None:
    settings, task = session.settings, asyncio.current_task()

    def take(item: Reasons | Offers) -> None:
        nonlocal exploration
        if isinstance(item, Offers):
            exploration = replace(exploration, offers=item)
        elif document.search is task:
            document.exploration = exploration = replace(exploration, reasons=item)
            publish(session, document)

    await asyncio.sleep(_PAUSE_SECONDS)
    # An edit that is being read may well end this search, which would by then have cost a worker.
    if document.reader is not None:
        await asyncio.wait([document.reader])
    limits = Limits(settings.suggestion_time + _GRACE_SECONDS, settings.memory_limit)
    try:
        await session.workers.stream_aside(
            limits, take, explore_text, text, document.format_key, settings, result
        )
    except ModelError as error:
        exploration = replace(exploration, failure=error.diagnostics[0].message)
    except Interrupted as interruption:
        if interruption.diagnostic.code == "time-limit":
            exploration = replace(exploration, offers=Offers(complete=False))
        else:
            exploration = replace(exploration, failure=interruption.diagnostic.message)
    if document.search is task:
        document.search, document.exploration = None, exploration
        publish(session, document)
