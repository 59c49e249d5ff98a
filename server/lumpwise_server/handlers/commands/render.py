"""Give the reduction of the present text, or the text's own model, and write nothing."""

from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.session.exports import chosen_format, chosen_result, rendered
from lumpwise_server.session.state import Session


async def run(session: Session, argument: Argument) -> object:
    document = session.require_document(argument.uri)
    target = chosen_format(argument.format)
    result = None
    if not argument.original:
        result = await chosen_result(session, document, argument.approximation, argument.exact)
    text, _ = await rendered(session, document, target, result)
    return {"text": text}
