"""Open the reduced model as a temporary file."""

import asyncio

from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.session import destination
from lumpwise_server.session.exports import chosen_approximation, chosen_format, rendered
from lumpwise_server.session.state import Session


async def run(session: Session, argument: Argument) -> object:
    document = session.require_document(argument.uri)
    approximation = await chosen_approximation(session, document, argument.approximation, argument.is_exact)
    text, _ = await rendered(
        session, document, chosen_format("lump"), original=False, approximation=approximation
    )
    kind = "approximate" if approximation else "reduced"
    path = await asyncio.to_thread(
        destination.write_temporary, session.scratch, document.uri, f".{kind}.lump", text
    )
    if not await session.client.show(path):
        session.client.tell(f"The {kind} model is in {path}")
    return {"uri": path.as_uri()}
