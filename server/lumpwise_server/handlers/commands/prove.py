"""Reduce the present text with no time limit, and answer with its status."""

from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.session import scheduler
from lumpwise_server.session.state import Session
from lumpwise_server.session.status import status_message


async def run(session: Session, argument: Argument) -> object:
    document = session.require_document(argument.uri)
    await scheduler.reduce_and_wait(session, document, unlimited=True)
    return status_message(document)
