"""The server's start and end."""

import asyncio

from lsprotocol import types

from lumpwise_server.handlers import configuration
from lumpwise_server.session.scheduler import forget
from lumpwise_server.session.state import Session


def initialize(session: Session, params: types.InitializeParams) -> None:
    configuration.adopt(session, params.initialization_options)
    session.workers.warm()


def initialized(session: Session, _: types.InitializedParams) -> None:
    session.spawn(configuration.subscribe(session))
    session.spawn(configuration.ask_for_settings(session))


async def shutdown(session: Session, _: None) -> None:
    for uri in list(session.documents):
        forget(session, uri)
    # Some editors kill the server as soon as it has answered.
    session.remove_scratch()
    await asyncio.gather(session.workers.close(), session.background.close())
