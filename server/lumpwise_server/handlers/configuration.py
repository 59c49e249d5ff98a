"""Taking the settings from the client, at the start and whenever they change."""

from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from lumpwise_server.session import scheduler
from lumpwise_server.session.approximation import approximate, stop_approximating
from lumpwise_server.session.scheduler import recheck, reduce_unless_manual
from lumpwise_server.session.search import search, stop_search
from lumpwise_server.session.state import Session
from lumpwise_server.settings import parse_settings

_SECTION = "lumpwise"


def did_change_configuration(session: Session, params: types.DidChangeConfigurationParams) -> None:
    if isinstance(params.settings, dict) and isinstance(params.settings.get(_SECTION), dict):
        adopt(session, params.settings[_SECTION])
    else:
        session.spawn(ask_for_settings(session))


async def ask_for_settings(session: Session) -> None:
    """A client with nothing to say leaves the settings as they are."""
    if not session.client.supports("workspace.configuration"):
        return
    with suppress(JsonRpcException):
        request = types.ConfigurationParams([types.ConfigurationItem(section=_SECTION)])
        answer = await session.client.connection.workspace_configuration_async(request)
        if answer and isinstance(answer[0], dict) and answer[0]:
            adopt(session, answer[0])


async def subscribe(session: Session) -> None:
    """Some clients report changes only to a server that has registered for them."""
    if session.client.supports("workspace.did_change_configuration.dynamic_registration"):
        wish = types.Registration(_SECTION, types.WORKSPACE_DID_CHANGE_CONFIGURATION, {"section": _SECTION})
        with suppress(JsonRpcException):
            await session.client.connection.client_register_capability_async(types.RegistrationParams([wish]))


def adopt(session: Session, section: object) -> None:
    """Put the settings in force, and withdraw the results that they would change."""
    # This one is about the client and not the user, so it stands until it is given again.
    if isinstance(section, dict) and isinstance(wish := section.get("statusNotifications"), bool):
        session.sends_status = wish
    before, (settings, complaints) = session.settings, parse_settings(section)
    for complaint in complaints:
        if complaint not in session.complaints:
            session.client.tell(complaint, warning=True)
    session.settings, session.complaints = settings, complaints
    if settings == before or not session.documents:
        return
    new_limits = (settings.time_limit, settings.memory_limit) != (before.time_limit, before.memory_limit)
    for document in session.documents.values():
        new_dialect = document.format_key == "erode" and settings.erode_dialect != before.erode_dialect
        withdrawn = new_dialect or not settings.reduces_like(before)
        if new_dialect or (new_limits and document.check and document.check.interrupted):
            document.check = None
        if withdrawn:
            scheduler.abandon(document)
            document.outcome = None
        if withdrawn or settings.suggestion_time != before.suggestion_time:
            stop_search(document)
            document.exploration = None
            if document.result is not None or settings.reduce_on != "manual":
                search(session, document)
        if withdrawn or settings.approximation_time != before.approximation_time:
            stop_approximating(document)
            document.attempt = None
            approximate(session, document)
        recheck(session, document)
        if withdrawn or new_limits or settings.reduce_on != before.reduce_on:
            reduce_unless_manual(session, document)
    session.client.refresh_lenses()
    session.client.refresh_hints()
