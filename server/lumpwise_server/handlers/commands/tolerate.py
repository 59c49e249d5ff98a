"""Write the `option` line that asks for an approximation. The answer is null if the client declines."""

from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.session.approximation_marks import option_fix
from lumpwise_server.session.scheduler import current_result
from lumpwise_server.session.state import Session


async def run(session: Session, argument: Argument) -> object:
    document = session.require_document(argument.uri)
    result = await current_result(session, document)
    fix = option_fix(document)
    if fix is None:
        reason = "has a tolerance already" if result.tolerance else "cannot take an `option` line"
        raise Refusal(f"{document.name} {reason}.")
    return {"uri": document.uri} if await session.client.edit(document, fix.edits, fix.title) else None
