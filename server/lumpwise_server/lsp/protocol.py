"""Where this server departs from pygls's handling of messages."""

import logging
from importlib.metadata import version
from typing import Any

from lsprotocol import types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcServerNotInitialized,
)
from pygls.lsp.server import LanguageServer
from pygls.protocol import JsonRPCResponseMessage, LanguageServerProtocol, lsp_method

from lumpwise_server.messages import unlinked

logger = logging.getLogger(__name__)


class Refusal(JsonRpcException):
    """The answer to a request that cannot be met. Its message is a sentence for the user."""

    CODE = types.LSPErrorCodes.RequestFailed.value

    def __init__(self, message: str, data: object = None) -> None:
        super().__init__(unlinked(message), data=data)


def is_worth_logging(record: logging.LogRecord) -> bool:
    """pygls logs a traceback for each request that is refused, and warns of each cancel that comes late."""
    refused = isinstance(record.exc_info and record.exc_info[1], Refusal | JsonRpcInvalidParams)
    return not refused and not str(record.msg).startswith(
        ("Cancel notification for", "Unable to deserialize")
    )


class Protocol(LanguageServerProtocol):
    # pygls's copy of a document splits lines at form feeds too, so `Document` is the only copy.
    lsp_text_document__did_open = None  # type: ignore[assignment]
    lsp_text_document__did_change = None  # type: ignore[assignment]
    lsp_text_document__did_close = None  # type: ignore[assignment]

    _has_begun = False

    @property
    def has_shut_down(self) -> bool:
        return self._shutdown

    @lsp_method(types.WORKSPACE_EXECUTE_COMMAND)
    async def lsp_workspace__execute_command(self, params: types.ExecuteCommandParams) -> Any:  # type: ignore[override]
        """Run the command as this request's own task, so that cancelling the request stops it."""
        command = self.fm.commands.get(params.command)
        if command is None:
            raise JsonRpcInvalidParams(f"There is no command {params.command}.")
        return await command(*params.arguments or ())

    def handle_message(self, message: Any) -> None:
        """Out of turn, a request gets an error and a notification is dropped."""
        method = getattr(message, "method", None)
        error = None if method in (None, types.EXIT) else self._out_of_turn(method)
        if error is None:
            self._has_begun |= method == types.INITIALIZE
            super().handle_message(message)
        elif hasattr(message, "id"):
            self._send_response(message.id, error=error.to_response_error())

    def _out_of_turn(self, method: str | None) -> JsonRpcException | None:
        if self._shutdown:
            return JsonRpcInvalidRequest("The server has shut down.")
        if method == types.INITIALIZE:
            return JsonRpcInvalidRequest("The server is initialized already.") if self._has_begun else None
        return None if self._has_begun else JsonRpcServerNotInitialized("Send `initialize` first.")

    def structure_message(self, data: dict[str, Any]) -> Any:
        """Leave nobody waiting for ever: neither the client after a malformed request, nor we after such an answer."""
        # pygls calls this for each object within a message too.
        if "jsonrpc" in data and "id" in data and "method" not in data and data.get("error") is None:
            data = {key: value for key, value in data.items() if key != "error"}
            if data.get("result") is None:
                # Some clients answer null where the protocol asks for an object.
                return JsonRPCResponseMessage(data["id"], self.VERSION, None)
        try:
            return super().structure_message(data)
        except JsonRpcException:
            logger.warning("A malformed message was dropped: %.500r", data)
            if "id" in data and "method" in data:
                error = JsonRpcInvalidParams(f"The parameters of {data['method']} are malformed.")
                self._send_response(data["id"], error=error.to_response_error())
            elif "id" in data:
                unreadable = JsonRpcInvalidParams("The editor's answer is malformed.")
                self._handle_response(data["id"], error=unreadable.to_response_error())
            raise


class Connection(LanguageServer):
    """pygls's server. Its `workspace` holds no documents."""

    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("lumpwise", version("lumpwise"), protocol_cls=Protocol)

    def shutdown(self) -> None:
        """Called once the main loop has ended. pygls would wait here for the thread that reads stdin."""
