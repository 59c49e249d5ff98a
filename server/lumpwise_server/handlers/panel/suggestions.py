"""The full list of suggestions, as a panel shows it."""

import asyncio

from lumpwise_server.handlers.panel.common import document_of
from lumpwise_server.messages import sentences
from lumpwise_server.session import scheduler
from lumpwise_server.session.publisher import publish
from lumpwise_server.session.refusals import refusal
from lumpwise_server.session.search import search
from lumpwise_server.session.state import Session


async def suggestions(session: Session, params: object) -> dict[str, object]:
    """The answer to `lumpwise/suggestions`, once the present text has been reduced and searched."""
    document = document_of(session, params)
    check = await scheduler.checked(session, document)
    if check.content is None:
        raise refusal(check.diagnostics, document.text, document.name)
    if check.has_observables:
        await scheduler.current_result(session, document)
    if document.job is not None and document.is_reducing:
        await asyncio.wait([document.job.task])
    if document.current_exploration is None:
        search(session, document)
        publish(session, document)
    # A change of settings replaces one search with another.
    while document.search is not None and document.current_exploration is not None:
        await asyncio.wait([document.search])
    if (await scheduler.checked(session, document)).content != check.content:
        raise scheduler.changed_meanwhile(document)
    exploration = document.current_exploration
    if exploration is not None:
        note = exploration.shortfall
    elif not session.settings.suggestion_time:
        note = "The setting `lumpwise.suggestionTime` has turned suggestions off"
    else:
        note = "Suggestions follow the proof" if check.has_observables else "The model has no species"
    order = ("gain", "observe", "other") if check.has_observables else ("observe", "gain", "other")
    listed = sorted(document.offers.listed, key=lambda offer: order.index(offer.group))
    savings = document.offers.savings
    return {
        "observed": check.has_observables,
        "complete": not note,
        "note": note and sentences(note),
        "suggestions": [
            {
                "id": exploration.id_of(offer),
                "kind": offer.kind,
                "group": offer.group,
                "dimension": offer.dimension,
                "summary": offer.summary,
                "title": offer.title,
                "inPlace": offer.in_place,
                **({"rescaling": savings.as_json()} if savings and offer.kind == "rescale" else {}),
            }
            for offer in listed
            if exploration is not None
        ],
    }
