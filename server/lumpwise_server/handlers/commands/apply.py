"""Apply a suggestion: to the text where that is a small edit, and otherwise in a new file."""

from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.jobs.suggestions.application import prepare_suggestion
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.session import scheduler
from lumpwise_server.session.exports import save_smaller_model, text_guard
from lumpwise_server.session.state import Session


async def run(session: Session, argument: Argument) -> object:
    document, wish = session.require_document(argument.uri), argument.wish
    await scheduler.checked(session, document)
    exploration, offers = document.current_exploration, document.offers
    wanted = (
        each for each in offers.listed if exploration and exploration.id_of(each) == argument.suggestion
    )
    if (offer := next(wanted, None)) is None:
        raise Refusal(
            f"That suggestion is not for the present text of {document.name}. Save to search again."
        )
    confirm = text_guard(document, session)
    may_edit = wish.path is None and bool(session.client.supports("workspace.apply_edit"))
    with session.client.progress("Applying the suggestion"):
        prepared = await session.workers.call(
            session.limits, prepare_suggestion, offers.packed, offer.index, document.snapshot, may_edit
        )
    confirm()
    if isinstance(prepared, str):
        path = await save_smaller_model(session, document, prepared, offer.kind, wish, confirm)
        return path and {"uri": path.as_uri()}
    if not await session.client.edit(document, prepared, offer.title):
        raise Refusal(f"The editor did not let {document.name} be changed.")
    return {"uri": document.uri}
