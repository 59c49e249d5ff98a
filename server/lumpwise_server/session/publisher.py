"""Telling the client how a document stands: its diagnostics and status, and that hints need a refresh."""

import asyncio

from lumpwise_server.session.approximation_marks import approximation_message
from lumpwise_server.session.documents import Document
from lumpwise_server.session.findings import findings
from lumpwise_server.session.judgement_marks import standing_of
from lumpwise_server.session.state import Session
from lumpwise_server.session.status import status_message, status_of
from lumpwise_server.session.suggestion_marks import related_steps, related_to

STATUS, SEARCH, APPROXIMATION = "lumpwise/status", "lumpwise/search", "lumpwise/approximation"


def publish(session: Session, document: Document) -> None:
    """Send what has changed since the last time."""
    document.stop_timer("publish")
    if not session.is_open(document):
        return
    marks = findings(document, session.settings)
    if document.announces("diagnostics", (document.version, marks, related_steps(document))):
        session.client.publish(document, [(each, related_to(document, each)) for each in marks])
    if session.sends_status and document.announces("status", message := status_message(document)):
        session.client.notify(STATUS, message)
    news, attempt = approximation_message(document), document.current_attempt
    if session.sends_status and document.announces("approximation", attempt and (attempt.key, news)):
        session.client.notify(APPROXIMATION, news)
    if document.announces("lens", (status_of(document), standing_of(document), news["text"])):
        session.client.refresh_lenses()
    exploration = document.current_exploration
    state = "none" if exploration is None else "running" if document.search else "ended"
    if session.sends_status and document.announces("search", exploration and (exploration.key, state)):
        session.client.notify(SEARCH, {"uri": document.uri, "state": state})
    hints = document.result and document.result.merged, document.offers.dimensions
    if document.announces("hints", hints if any(hints) else None):
        session.client.refresh_hints()


def publish_soon(session: Session, document: Document, seconds: float) -> None:
    """Publish after `seconds`, once for all the changes until then."""
    if "publish" not in document.timers:
        document.timers["publish"] = asyncio.get_running_loop().call_later(
            seconds, publish, session, document
        )
