"""The full list of suggestions, as a panel shows it."""

import asyncio

from lumpwise_server import scheduling
from lumpwise_server.documents import Document
from lumpwise_server.publishing import publish
from lumpwise_server.refusals import refusal
from lumpwise_server.server import Server
from lumpwise_server.suggesting.searching import search
from lumpwise_server.wording import sentences


async def suggestions_of(server: Server, document: Document) -> dict[str, object]:
    """The answer to `lumpwise/suggestions`, once the present text has been reduced and searched."""
    check = await scheduling.checked(server, document)
    if check.meaning is None:
        raise refusal(check.diagnostics, document.text, document.name)
    if check.has_observables:
        await scheduling.current_result(server, document)
    if document.job is not None and document.is_reducing:
        await asyncio.wait([document.job.task])
    if document.current_exploration is None:
        search(server, document)
        publish(server, document)
    # A change of settings replaces one search with another.
    while document.search is not None and document.current_exploration is not None:
        await asyncio.wait([document.search])
    if (await scheduling.checked(server, document)).meaning != check.meaning:
        raise scheduling.changed_meanwhile(document)
    exploration = document.current_exploration
    if exploration is not None:
        note = exploration.shortfall
    elif not server.settings.suggestion_time:
        note = "The setting `lumpwise.suggestionTime` has turned suggestions off"
    else:
        note = "Suggestions follow the proof" if check.has_observables else "The model has no species"
    order = ("gain", "observe", "other") if check.has_observables else ("observe", "gain", "other")
    listed = sorted(document.offers.listed, key=lambda offer: order.index(offer.group))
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
            }
            for offer in listed
            if exploration is not None
        ],
    }
