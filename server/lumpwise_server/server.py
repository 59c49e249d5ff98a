"""Every request, notification and command that the server answers, each with its handler."""

from collections.abc import Awaitable, Callable
from functools import partial

from lsprotocol import types

from lumpwise_server.handlers import code_action, code_lens, configuration, lifecycle, synchronization
from lumpwise_server.handlers.commands import (
    apply,
    cancel,
    eliminate,
    export,
    export_again,
    formats,
    import_,
    prove,
    reduce,
    render,
    show,
    tolerate,
)
from lumpwise_server.handlers.commands.argument import Argument, parse_argument
from lumpwise_server.handlers.commands.background import in_background
from lumpwise_server.handlers.language import (
    completion,
    definition,
    folds,
    formatter,
    highlights,
    hover,
    inlay_hints,
    outline,
    references,
    rename,
    semantic_tokens,
    signature_help,
)
from lumpwise_server.handlers.panel import location, overview, path, plot, point, suggestions
from lumpwise_server.lsp.client import Client
from lumpwise_server.lsp.protocol import Connection
from lumpwise_server.session import commands
from lumpwise_server.session.refusals import refusing
from lumpwise_server.session.state import Session

_HANDLERS: dict[str, Callable[..., object]] = {
    types.INITIALIZE: lifecycle.initialize,
    types.INITIALIZED: lifecycle.initialized,
    types.SHUTDOWN: lifecycle.shutdown,
    types.WORKSPACE_DID_CHANGE_CONFIGURATION: configuration.did_change_configuration,
    types.TEXT_DOCUMENT_DID_OPEN: synchronization.did_open,
    types.TEXT_DOCUMENT_DID_CHANGE: synchronization.did_change,
    types.TEXT_DOCUMENT_DID_SAVE: synchronization.did_save,
    types.TEXT_DOCUMENT_DID_CLOSE: synchronization.did_close,
    types.TEXT_DOCUMENT_CODE_ACTION: code_action.code_action,
    types.TEXT_DOCUMENT_CODE_LENS: code_lens.code_lens,
    types.TEXT_DOCUMENT_COMPLETION: completion.completion,
    types.TEXT_DOCUMENT_DEFINITION: definition.definition,
    types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: highlights.highlights,
    types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: outline.outline,
    types.TEXT_DOCUMENT_FOLDING_RANGE: folds.folding,
    types.TEXT_DOCUMENT_FORMATTING: formatter.format_document,
    types.TEXT_DOCUMENT_RANGE_FORMATTING: formatter.format_range,
    types.TEXT_DOCUMENT_HOVER: hover.hover,
    types.TEXT_DOCUMENT_INLAY_HINT: inlay_hints.inlay_hints,
    types.TEXT_DOCUMENT_PREPARE_RENAME: rename.prepare_rename,
    types.TEXT_DOCUMENT_RENAME: rename.rename,
    types.TEXT_DOCUMENT_REFERENCES: references.references,
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: semantic_tokens.all_tokens,
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: semantic_tokens.tokens_in_range,
    types.TEXT_DOCUMENT_SIGNATURE_HELP: signature_help.signature_help,
    "lumpwise/locate": location.locate,
    "lumpwise/panel": overview.panel,
    "lumpwise/path": path.path,
    "lumpwise/plot": plot.plot,
    "lumpwise/point": point.point,
    "lumpwise/suggestions": suggestions.suggestions,
}
_OPTIONS = {
    types.TEXT_DOCUMENT_CODE_ACTION: code_action.OPTIONS,
    types.TEXT_DOCUMENT_COMPLETION: completion.OPTIONS,
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: semantic_tokens.LEGEND,
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: semantic_tokens.LEGEND,
    types.TEXT_DOCUMENT_SIGNATURE_HELP: signature_help.OPTIONS,
}
_COMMANDS: dict[str, Callable[[Session, Argument], Awaitable[object]]] = {
    commands.REDUCE: reduce.run,
    commands.PROVE: prove.run,
    commands.CANCEL: cancel.run,
    commands.SHOW: show.run,
    commands.FORMATS: formats.run,
    commands.RENDER: render.run,
    commands.EXPORT: export.run,
    commands.EXPORT_AGAIN: export_again.run,
    commands.IMPORT: import_.run,
    commands.APPLY: apply.run,
    commands.ELIMINATE: eliminate.run,
    commands.TOLERATE: tolerate.run,
}


def create_session() -> Session:
    """A session whose connection has every handler, and has not been started."""
    connection = Connection()
    session = Session(Client(connection))
    for method, handler in _HANDLERS.items():
        connection.feature(method, _OPTIONS.get(method))(partial(handler, session))
    for name in _COMMANDS:
        connection.command(name)(partial(_run_command, session, name))
    return session


async def _run_command(session: Session, name: str, *arguments: object) -> object:
    argument = parse_argument(name, arguments)

    async def run() -> object:
        with refusing():
            return await _COMMANDS[name](session, argument)

    return await (in_background(session, run()) if argument.background else run())
