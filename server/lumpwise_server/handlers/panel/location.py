"""`lumpwise/locate`: the place of a name."""

from lsprotocol import types

from lumpwise_server.handlers.panel.common import document_of, text_field
from lumpwise_server.session.scheduler import checked
from lumpwise_server.session.state import Session


async def locate(session: Session, params: object) -> types.Range | None:
    """Where the present text declares a name, or else first uses it."""
    document, name = document_of(session, params), text_field(params, "name")
    span = (await checked(session, document)).places.get(("name", name))
    return None if span is None else document.positions.range(span)
