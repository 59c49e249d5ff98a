"""Give the reduction of the present text, or the text's own model, and write nothing."""

from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.session.exports import chosen_approximation, chosen_format, rendered
from lumpwise_server.session.state import Session


async def run(session: Session, argument: Argument) -> object:
    document = session.require_document(argument.uri)
    approximation = await chosen_approximation(session, document, argument.approximation, argument.is_exact)
    text, _ = await rendered(
        session, document, chosen_format(argument.format), argument.original, approximation
    )
    return {"text": text}
