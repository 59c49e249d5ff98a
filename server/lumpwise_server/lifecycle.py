"""Putting the server together, and its start and end."""

from lsprotocol import types

from lumpwise_server import code_actions, code_lens, commands, configuration, editing, panel, synchronization
from lumpwise_server.server import Server


def create_server() -> Server:
    server = Server()
    server.feature(types.INITIALIZE)(initialize)
    server.feature(types.INITIALIZED)(initialized)
    server.feature(types.SHUTDOWN)(shutdown)
    for part in (synchronization, configuration, commands, code_actions, code_lens, editing, panel):
        part.register(server)
    return server


def initialize(server: Server, params: types.InitializeParams) -> None:
    configuration.adopt(server, params.initialization_options)
    server.workers.warm()


def initialized(server: Server, _: types.InitializedParams) -> None:
    server.spawn(configuration.subscribe(server))
    server.spawn(configuration.ask_for_settings(server))


async def shutdown(server: Server, _: None) -> None:
    for uri in list(server.documents):
        synchronization.forget(server, uri)
    # Some editors kill the server as soon as it has answered.
    server.remove_scratch()
    await server.workers.close()
