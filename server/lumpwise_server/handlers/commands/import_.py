"""Convert a model of any format to a `.lump` file. The answer is null if the user declines."""

from dataclasses import replace

from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.jobs import conversion
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.lsp.uris import name_of, path_of
from lumpwise_server.session import destination
from lumpwise_server.session.exports import text_guard
from lumpwise_server.session.state import Session


async def run(session: Session, argument: Argument) -> object:
    uri, wish = argument.uri, argument.wish
    document = session.documents.get(uri)
    source = document.snapshot if document else path_of(uri)
    if source is None:
        raise Refusal(f"{uri} is neither a file nor an open model.")
    confirm = text_guard(document) if document else None
    options = replace(session.settings.read_options, ignore_events=argument.ignoreEvents)
    with session.client.progress(f"Importing {name_of(uri)}") as report:
        text, warnings = await session.workers.call_reporting(
            session.limits, report, conversion.import_model, source, options
        )
    path = await destination.save(session, text, uri, ".lump", wish, confirm)
    if path is None:
        return None
    if wish.path is None and not await session.client.show(path):
        session.client.tell(f"Converted to {path}")
    return {"uri": path.as_uri(), "warnings": warnings}
