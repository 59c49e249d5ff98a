"""Open the reduced model as a temporary file."""

import asyncio

from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.session import destination
from lumpwise_server.session.exports import chosen_format, chosen_result, kind_of, rendered
from lumpwise_server.session.state import Session


async def run(session: Session, argument: Argument) -> object:
    document = session.require_document(argument.uri)
    result = await chosen_result(session, document, argument.approximation, argument.exact)
    text, _ = await rendered(session, document, chosen_format("lump"), result)
    kind = kind_of(result)
    path = await asyncio.to_thread(
        destination.write_temporary, session.scratch, document.uri, f".{kind}.lump", text
    )
    if not await session.client.show(path):
        session.client.tell(f"The {kind} model is in {path}")
    return {"uri": path.as_uri()}
