"""Write the model without its conservation laws. The answer is null if the user declines."""

from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.jobs.suggestions.application import prepare_elimination
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.session.exports import save_smaller_model, text_guard
from lumpwise_server.session.state import Session


async def run(session: Session, argument: Argument) -> object:
    document, wish = session.require_document(argument.uri), argument.wish
    confirm = text_guard(document, session)
    with session.client.progress("Eliminating the conservation laws"):
        text = await session.workers.call(
            session.limits, prepare_elimination, document.snapshot, session.settings, argument.original
        )
    confirm()
    if text is None:
        raise Refusal(f"{document.name} has no linear conservation law.")
    path = await save_smaller_model(session, document, text, "conserved", wish, confirm)
    return path and {"uri": path.as_uri()}
