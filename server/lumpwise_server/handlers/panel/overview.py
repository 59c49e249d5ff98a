"""`lumpwise/panel`: the reduction as the panel shows it."""

from lumpwise_server.handlers.panel.common import document_of, from_reduction
from lumpwise_server.jobs.panel.overview import overview_of
from lumpwise_server.session.state import Session


async def panel(session: Session, params: object) -> object:
    return await from_reduction(session, document_of(session, params), overview_of)
