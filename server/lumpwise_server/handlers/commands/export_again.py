"""Replace a reduced file by the reduction of its original as that is now. The answer is null if the user declines."""

import asyncio

from lumpwise_dsl.diagnostics import Edit, Span
from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.jobs.verification import export_again
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.session import destination, scheduler
from lumpwise_server.session.destination import Wish
from lumpwise_server.session.exports import text_guard
from lumpwise_server.session.original import find_original
from lumpwise_server.session.refusals import refusal
from lumpwise_server.session.state import Session


async def run(session: Session, argument: Argument) -> object:
    """As an edit where the client takes one, so that it can be undone."""
    document = session.require_document(argument.uri)
    check = await scheduler.checked(session, document)
    if check.content is None:
        raise refusal(check.diagnostics, document.text, document.name)
    confirm = text_guard(document, session)
    found = await asyncio.to_thread(find_original, document.path, check)
    if found is None:
        raise Refusal(f"{document.name} is no reduced file with its original beside it.")
    with session.client.progress(f"Reducing {found.original.name}"):
        text = await session.workers.call(
            session.limits, export_again, document.text, found.original, session.settings.read_options
        )
    confirm()
    if not session.client.supports("workspace.apply_edit"):
        source = found.original.as_uri()
        path = await destination.save(session, text, source, ".lump", Wish(document.path), confirm)
        if path is not None:
            session.client.tell(f"Exported to {path}")
        return path and {"uri": path.as_uri()}
    edit = Edit(Span(0, len(document.text)), text.replace("\n", document.line_end))
    if not await session.client.edit(document, [edit], "Export again"):
        raise Refusal(f"The editor did not let {document.name} be changed.")
    return {"uri": document.uri}
