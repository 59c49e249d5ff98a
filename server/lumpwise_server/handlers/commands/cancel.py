"""Stop the reduction or the search for an approximation, and answer with the status."""

import asyncio

from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.session.approximation import stop_approximating
from lumpwise_server.session.publisher import publish
from lumpwise_server.session.state import Session
from lumpwise_server.session.status import status_message


async def run(session: Session, argument: Argument) -> object:
    document = session.require_document(argument.uri)
    if job := document.job:
        job.task.cancel()
        await asyncio.wait([job.task])
    stop_approximating(document)
    publish(session, document)
    return status_message(document)
