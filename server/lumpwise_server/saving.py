"""Where a written file goes. Nothing is replaced unless the user has agreed."""

import asyncio
import os
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePath
from typing import NamedTuple

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from lumpwise.output.export import usable_path
from lumpwise_dsl.files import write_file
from lumpwise_server.documents import name_of, path_of
from lumpwise_server.protocol import Refusal
from lumpwise_server.results import fingerprint
from lumpwise_server.server import Server
from lumpwise_server.wording import unlinked

REPLACE, KEEP_BOTH = "Replace", "Keep both"
_NOT_IN_FILE_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]')


class Wish(NamedTuple):
    """Where the client wants the file, and whether the user has agreed to replace what is there."""

    path: Path | None = None
    overwrite: bool = False


async def save(
    server: Server, text: str, source_uri: str, ending: str, wish: Wish, confirm: Callable[[], None] | None
) -> Path | None:
    """Write `text`, by default beside its source, and give the path; None if the user declines.

    `confirm` is called before each attempt, since the user may edit the model while the question is open.
    """
    folder = folder_for(server, source_uri)
    if wish.path is not None:
        path = wish.path
    elif folder is not None:
        path = usable_path(folder / (_stem(source_uri) + ending))
    else:
        return await asyncio.to_thread(write_temporary, server.scratch, source_uri, ending, text)
    overwrite = wish.overwrite and wish.path is not None
    while True:
        if confirm is not None:
            confirm()
        if await asyncio.to_thread(_write, path, text, overwrite, path_of(source_uri)):
            return path
        answer = await _ask(server, f"{path} already exists.", REPLACE, KEEP_BOTH)
        if answer == REPLACE:
            overwrite = True
        elif answer == KEEP_BOTH:
            path = await asyncio.to_thread(_free_name, path)
        else:
            return None


def folder_for(server: Server, uri: str) -> Path | None:
    """The document's folder; for an untitled one, the workspace's."""
    if path := path_of(uri):
        return path.parent
    roots = [*(folder.uri for folder in server.workspace.folders.values()), server.workspace.root_uri]
    return next((path for root in roots if root and (path := path_of(root))), None)


def write_temporary(scratch: Path, source_uri: str, ending: str, text: str) -> Path:
    """Sources of the same name get folders of their own."""
    folder = scratch / fingerprint(source_uri).hex()[:8]
    path = usable_path(folder / (_stem(source_uri) + ending))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_file(path, text)
    except OSError as error:
        raise _unwritable(path, error) from None
    return path


async def open_in_editor(server: Server, path: Path) -> bool:
    if server.supports("window.show_document.support"):
        with suppress(JsonRpcException):
            answer = await server.window_show_document_async(
                types.ShowDocumentParams(path.as_uri(), take_focus=True)
            )
            return answer.success
    return False


async def _ask(server: Server, question: str, *choices: str) -> str | None:
    actions = [types.MessageActionItem(choice) for choice in choices]
    request = types.ShowMessageRequestParams(types.MessageType.Warning, unlinked(question), actions)
    try:
        answer = await server.window_show_message_request_async(request)
    except JsonRpcException:
        raise Refusal(f"{question} Move it away, and try again.") from None
    return answer.title if answer else None


def _write(path: Path, text: str, overwrite: bool, source: Path | None) -> bool:
    """False if the name is taken."""
    with suppress(OSError):
        if source is not None and path.samefile(source):
            raise Refusal(f"{path} is the model's own file. Choose another name.")
    try:
        write_file(path, text, overwrite=overwrite)
    except FileExistsError:
        return False
    except OSError as error:
        raise _unwritable(path, error) from None
    return True


def _unwritable(path: Path, error: OSError) -> Refusal:
    return Refusal(f"Cannot write {path}: {error.strerror}.")


def _free_name(path: Path) -> Path:
    names = (usable_path(path.with_stem(f"{path.stem}-{number}")) for number in count(2))
    return next(name for name in names if not os.path.lexists(name))


def _stem(uri: str) -> str:
    return PurePath(_NOT_IN_FILE_NAMES.sub("_", name_of(uri)).removesuffix(".gz")).stem or "model"
