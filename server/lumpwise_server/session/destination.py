"""Where a written file goes. Nothing is replaced unless the user has agreed."""

import asyncio
import os
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePath
from typing import NamedTuple

from lumpwise.output.export import usable_path
from lumpwise_dsl.files import write_file
from lumpwise_server.jobs.results import fingerprint
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.lsp.uris import name_of, path_of
from lumpwise_server.session.state import Session

REPLACE, KEEP_BOTH = "Replace", "Keep both"
_NOT_IN_FILE_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]')


class Wish(NamedTuple):
    """Where the client wants the file, and whether the user has agreed to replace what is there."""

    path: Path | None = None
    overwrite: bool = False


async def save(
    session: Session, text: str, source_uri: str, ending: str, wish: Wish, confirm: Callable[[], None] | None
) -> Path | None:
    """Write `text`, by default beside its source, and give the path; None if the user declines.

    `confirm` is called before each attempt, since the user may edit the model while the question is open.
    """
    folder = folder_for(session, source_uri)
    if wish.path is not None:
        path = wish.path
    elif folder is not None:
        path = usable_path(folder / (_stem(source_uri) + ending))
    else:
        return await asyncio.to_thread(write_temporary, session.scratch, source_uri, ending, text)
    overwrite = wish.overwrite and wish.path is not None
    while True:
        if confirm is not None:
            confirm()
        if await asyncio.to_thread(_write, path, text, overwrite, path_of(source_uri)):
            return path
        answer = await session.client.ask(f"{path} already exists.", REPLACE, KEEP_BOTH, unasked=KEEP_BOTH)
        if answer == REPLACE:
            overwrite = True
        elif answer == KEEP_BOTH:
            path = await asyncio.to_thread(_free_name, path)
        else:
            return None


def folder_for(session: Session, uri: str) -> Path | None:
    """The document's folder; for an untitled one, the workspace's."""
    if path := path_of(uri):
        return path.parent
    return next(iter(session.client.folders), None)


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
