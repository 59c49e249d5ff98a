"""Showing, exporting and importing. A worker makes the text, and it is used only if the model is still the same."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from lumpwise.output.export import TARGETS, Target, target_for
from lumpwise_server import converting, saving
from lumpwise_server.documents import Document, name_of, path_of
from lumpwise_server.progress import progress
from lumpwise_server.protocol import Refusal
from lumpwise_server.results import Outcome
from lumpwise_server.saving import Wish
from lumpwise_server.scheduling import changed_meanwhile, current_result
from lumpwise_server.server import Server


async def render(server: Server, document: Document, format_key: str, original: bool) -> str:
    """The reduction of the present text, or the text's own model."""
    return (await _render(server, document, chosen_format(format_key), original))[0]


async def show(server: Server, document: Document) -> str:
    """Open the reduced model as a temporary file, and give its URI."""
    text, _ = await _render(server, document, chosen_format("lump"), original=False)
    path = await asyncio.to_thread(
        saving.write_temporary, server.scratch, document.uri, ".reduced.lump", text
    )
    if not await saving.open_in_editor(server, path):
        server.tell(f"The reduced model is in {path}")
    return path.as_uri()


async def export(
    server: Server, document: Document, format_key: str, original: bool, wish: Wish
) -> Path | None:
    """The file that was written, or None if the user declined."""
    target = chosen_format(format_key, wish.path)
    text, confirm = await _render(server, document, target, original)
    ending = target.suffix if original else ".reduced" + target.suffix
    path = await saving.save(server, text, document.uri, ending, wish, confirm)
    if path is not None and wish.path is None:
        if saving.folder_for(server, document.uri) is not None:
            server.tell(f"Exported to {path}")
        else:
            server.tell(f"{document.name} has no folder, so {path} is temporary. Save it to keep it.")
            await saving.open_in_editor(server, path)
    return path


async def import_model(
    server: Server, uri: str, ignore_events: bool, wish: Wish
) -> tuple[Path, list[str]] | None:
    """The `.lump` file that was written and the reader's warnings, or None if the user declined."""
    document = server.documents.get(uri)
    source = document.snapshot if document else path_of(uri)
    if source is None:
        raise Refusal(f"{uri} is neither a file nor an open model.")
    confirm = partial(_confirm_text, document, document.text) if document else None
    options = replace(server.settings.read_options, ignore_events=ignore_events)
    with progress(server, f"Importing {name_of(uri)}"):
        text, warnings = await server.workers.call(server.limits, converting.import_model, source, options)
    path = await saving.save(server, text, uri, ".lump", wish, confirm)
    if path is None:
        return None
    if wish.path is None and not await saving.open_in_editor(server, path):
        server.tell(f"Converted to {path}")
    return path, warnings


def chosen_format(key: str, path: Path | None = None) -> Target:
    if not key and path is not None:
        try:
            return target_for(path)
        except ValueError as error:
            raise Refusal(str(error)) from None
    for target in TARGETS:
        if target.key == (key or "lump"):
            return target
    raise Refusal(f"There is no format `{key}`. The formats are {', '.join(each.key for each in TARGETS)}.")


async def _render(
    server: Server, document: Document, target: Target, original: bool
) -> tuple[str, Callable[[], None]]:
    """The text, and a function that refuses once the text no longer belongs to the document."""
    call = partial(server.workers.call, server.limits)
    if original:
        confirm = partial(_confirm_text, document, document.text)
        with progress(server, f"Writing {target.title}"):
            text = await call(
                converting.render_original, document.snapshot, target.key, server.settings.read_options
            )
    else:
        result = await current_result(server, document)
        confirm = partial(_confirm_model, document, document.current_outcome)
        with progress(server, f"Writing {target.title}"):
            text = await call(
                converting.render_reduction,
                result,
                document.snapshot,
                target.key,
                server.settings.read_options,
            )
    confirm()
    return text, confirm


def _confirm_text(document: Document, text: str) -> None:
    if document.text != text:
        raise changed_meanwhile(document)


def _confirm_model(document: Document, used: Outcome | None) -> None:
    """A proof that has come since changes nothing that was written."""
    now = document.current_outcome
    if not (used and used.result and now and now.result and now.meaning == used.meaning):
        raise changed_meanwhile(document)
    if (now.result.definitions, now.result.equations) != (used.result.definitions, used.result.equations):
        raise changed_meanwhile(document)
