"""Applying a suggestion: to the text where that is a small edit, and otherwise in a new file."""

from collections.abc import Callable

from lsprotocol import types

from lumpwise_dsl.diagnostics import Edit
from lumpwise_server import saving
from lumpwise_server.converting import Snapshot
from lumpwise_server.documents import Document
from lumpwise_server.progress import progress
from lumpwise_server.protocol import Refusal
from lumpwise_server.saving import Wish
from lumpwise_server.scheduling import changed_meanwhile, checked
from lumpwise_server.server import Server
from lumpwise_server.suggesting.preparing import prepare_elimination, prepare_suggestion


async def apply(server: Server, document: Document, identifier: str, wish: Wish) -> str | None:
    """The URI of what was edited or written, or None if the user declined."""
    await checked(server, document)
    exploration, offers = document.current_exploration, document.offers
    wanted = (each for each in offers.listed if exploration and exploration.id_of(each) == identifier)
    if (offer := next(wanted, None)) is None:
        raise Refusal(
            f"That suggestion is not for the present text of {document.name}. Save to search again."
        )
    snapshot, confirm = _snapshot(server, document)
    may_edit = wish.path is None and bool(server.supports("workspace.apply_edit"))
    with progress(server, "Applying the suggestion"):
        prepared = await server.workers.call(
            server.limits, prepare_suggestion, offers.packed, offer.index, snapshot, may_edit
        )
    confirm()
    if isinstance(prepared, str):
        return await _write(server, document, prepared, offer.kind, wish, confirm)
    await _edit(server, document, prepared, offer.title)
    return document.uri


async def eliminate(server: Server, document: Document, original: bool, wish: Wish) -> str | None:
    """The URI of the model without its conservation laws, or None if the user declined."""
    snapshot, confirm = _snapshot(server, document)
    with progress(server, "Eliminating the conservation laws"):
        text = await server.workers.call(
            server.limits, prepare_elimination, snapshot, server.settings, original
        )
    confirm()
    if text is None:
        raise Refusal(f"{document.name} has no linear conservation law.")
    return await _write(server, document, text, "conserved", wish, confirm)


def _snapshot(server: Server, document: Document) -> tuple[Snapshot, Callable[[], None]]:
    """The present text, and a function that refuses once it is no longer that."""
    snapshot = document.snapshot

    def confirm() -> None:
        if document.text != snapshot.text or not server.is_open(document):
            raise changed_meanwhile(document)

    return snapshot, confirm


async def _edit(server: Server, document: Document, edits: tuple[Edit, ...], label: str) -> None:
    params = types.ApplyWorkspaceEditParams(server.workspace_edit(document, edits), label)
    if not (await server.workspace_apply_edit_async(params)).applied:
        raise Refusal(f"The editor did not let {document.name} be changed.")


async def _write(
    server: Server, document: Document, text: str, kind: str, wish: Wish, confirm: Callable[[], None]
) -> str | None:
    path = await saving.save(server, text, document.uri, f".{kind}.lump", wish, confirm)
    if path is None:
        return None
    if wish.path is None and not await saving.open_in_editor(server, path):
        server.tell(f"The smaller model is in {path}")
    return path.as_uri()
