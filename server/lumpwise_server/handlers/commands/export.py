"""Write the reduction, or the model itself, to a file. The answer is null if the user declines."""

from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.session import destination
from lumpwise_server.session.exports import chosen_format, chosen_result, kind_of, rendered
from lumpwise_server.session.state import Session


async def run(session: Session, argument: Argument) -> object:
    document, wish = session.require_document(argument.uri), argument.wish
    target = chosen_format(argument.format, wish.path)
    result = None
    if not argument.original:
        result = await chosen_result(session, document, argument.approximation, argument.exact)
    text, confirm = await rendered(session, document, target, result)
    ending = f".{kind_of(result)}{target.suffix}" if result else target.suffix
    path = await destination.save(session, text, document.uri, ending, wish, confirm)
    if path is not None and wish.path is None:
        if destination.folder_for(session, document.uri) is not None:
            session.client.tell(f"Exported to {path}")
        else:
            session.client.tell(f"{document.name} has no folder, so {path} is temporary. Save it to keep it.")
            await session.client.show(path)
    return path and {"uri": path.as_uri()}
