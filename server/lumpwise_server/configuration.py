"""Taking the settings from the client, at the start and whenever they change."""

from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from lumpwise_server import scheduling
from lumpwise_server.publishing import refresh_hints, refresh_lenses
from lumpwise_server.server import Server
from lumpwise_server.settings import parse_settings
from lumpwise_server.suggesting.searching import search, stop_search
from lumpwise_server.synchronization import recheck, reduce_unless_manual

_SECTION = "lumpwise"


def register(server: Server) -> None:
    server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)(did_change_configuration)


def did_change_configuration(server: Server, params: types.DidChangeConfigurationParams) -> None:
    if isinstance(params.settings, dict) and isinstance(params.settings.get(_SECTION), dict):
        adopt(server, params.settings[_SECTION])
    else:
        server.spawn(ask_for_settings(server))


async def ask_for_settings(server: Server) -> None:
    """A client with nothing to say leaves the settings as they are."""
    if not server.supports("workspace.configuration"):
        return
    with suppress(JsonRpcException):
        request = types.ConfigurationParams([types.ConfigurationItem(section=_SECTION)])
        answer = await server.workspace_configuration_async(request)
        if answer and isinstance(answer[0], dict) and answer[0]:
            adopt(server, answer[0])


async def subscribe(server: Server) -> None:
    """Some clients report changes only to a server that has registered for them."""
    if server.supports("workspace.did_change_configuration.dynamic_registration"):
        wish = types.Registration(_SECTION, types.WORKSPACE_DID_CHANGE_CONFIGURATION, {"section": _SECTION})
        with suppress(JsonRpcException):
            await server.client_register_capability_async(types.RegistrationParams([wish]))


def adopt(server: Server, section: object) -> None:
    """Put the settings in force, and withdraw the results that they would change."""
    before, (settings, complaints) = server.settings, parse_settings(section)
    for complaint in complaints:
        if complaint not in server.complaints:
            server.tell(complaint, types.MessageType.Warning)
    server.settings, server.complaints = settings, complaints
    if settings == before or not server.documents:
        return
    new_limits = (settings.time_limit, settings.memory_limit) != (before.time_limit, before.memory_limit)
    for document in server.documents.values():
        new_dialect = document.format_key == "erode" and settings.erode_dialect != before.erode_dialect
        withdrawn = new_dialect or not settings.reduces_like(before)
        if new_dialect or (new_limits and document.check and document.check.interrupted):
            document.check = None
        if withdrawn:
            scheduling.abandon(document)
            document.outcome = None
        if withdrawn or settings.suggestion_time != before.suggestion_time:
            stop_search(document)
            document.exploration = None
            if document.result is not None or settings.reduce_on != "manual":
                search(server, document)
        recheck(server, document)
        if withdrawn or new_limits or settings.reduce_on != before.reduce_on:
            reduce_unless_manual(server, document)
    refresh_lenses(server)
    refresh_hints(server)
