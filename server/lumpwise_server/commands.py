"""The commands of docs/protocol.md."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any, get_type_hints

from pygls.exceptions import JsonRpcInvalidParams

from lumpwise.output.export import TARGETS
from lumpwise_server import exporting, scheduling
from lumpwise_server.documents import path_of
from lumpwise_server.protocol import Refusal
from lumpwise_server.refusals import refusing
from lumpwise_server.saving import Wish
from lumpwise_server.server import Server
from lumpwise_server.status import status_message
from lumpwise_server.suggesting import applying

REDUCE, PROVE, CANCEL, SHOW, FORMATS, RENDER, EXPORT, IMPORT = (
    f"lumpwise.server.{name}"
    for name in ("reduce", "prove", "cancel", "show", "formats", "render", "export", "import")
)
APPLY, ELIMINATE = "lumpwise.server.apply", "lumpwise.server.eliminate"


@dataclass(frozen=True)
class _Argument:
    uri: str = ""
    format: str = ""
    original: bool = False
    target: str = ""
    overwrite: bool = False
    ignoreEvents: bool = False
    suggestion: str = ""


def register(server: Server) -> None:
    def add(name: str, run: Callable[[Server, _Argument], Awaitable[object]]) -> None:
        @server.command(name)
        async def command(server: Server, *arguments: object) -> object:
            with refusing():
                return await run(server, _argument(name, arguments))

    add(REDUCE, _reduce)
    add(PROVE, _prove)
    add(CANCEL, _cancel)
    add(SHOW, _show)
    add(FORMATS, _formats)
    add(RENDER, _render)
    add(EXPORT, _export)
    add(IMPORT, _import)
    add(APPLY, _apply)
    add(ELIMINATE, _eliminate)


async def _reduce(server: Server, argument: _Argument, unlimited: bool = False) -> object:
    document = server.require_document(argument.uri)
    if job := await scheduling.reduce(server, document, unlimited=unlimited):
        await asyncio.wait([job.task])
    return status_message(document)


async def _prove(server: Server, argument: _Argument) -> object:
    return await _reduce(server, argument, unlimited=True)


async def _cancel(server: Server, argument: _Argument) -> object:
    document = server.require_document(argument.uri)
    if job := document.job:
        job.task.cancel()
        await asyncio.wait([job.task])
    return status_message(document)


async def _show(server: Server, argument: _Argument) -> object:
    return {"uri": await exporting.show(server, server.require_document(argument.uri))}


async def _formats(server: Server, argument: _Argument) -> object:
    return [each._asdict() for each in TARGETS]


async def _render(server: Server, argument: _Argument) -> object:
    return {
        "text": await exporting.render(
            server, server.require_document(argument.uri), argument.format, argument.original
        )
    }


async def _export(server: Server, argument: _Argument) -> object:
    document = server.require_document(argument.uri)
    path = await exporting.export(server, document, argument.format, argument.original, _wish(argument))
    return path and {"uri": path.as_uri()}


async def _import(server: Server, argument: _Argument) -> object:
    written = await exporting.import_model(server, argument.uri, argument.ignoreEvents, _wish(argument))
    return written and {"uri": written[0].as_uri(), "warnings": written[1]}


async def _apply(server: Server, argument: _Argument) -> object:
    uri = await applying.apply(
        server, server.require_document(argument.uri), argument.suggestion, _wish(argument)
    )
    return uri and {"uri": uri}


async def _eliminate(server: Server, argument: _Argument) -> object:
    uri = await applying.eliminate(
        server, server.require_document(argument.uri), argument.original, _wish(argument)
    )
    return uri and {"uri": uri}


def _wish(argument: _Argument) -> Wish:
    path = path_of(argument.target)
    if argument.target and path is None:
        raise Refusal(f"Cannot write to {argument.target}, which is not a `file:` URI.")
    return Wish(path, argument.overwrite)


def _argument(command: str, arguments: tuple[object, ...]) -> _Argument:
    """Fields that are unknown or null are left out."""
    given = arguments[0] if arguments and isinstance(arguments[0], dict) else {}
    kinds = get_type_hints(_Argument)
    values: dict[str, Any] = {key: given[key] for key in kinds if given.get(key) is not None}
    for key, value in values.items():
        if not isinstance(value, kinds[key]):
            raise JsonRpcInvalidParams(f"`{key}` must be a {'boolean' if kinds[key] is bool else 'string'}.")
    if command != FORMATS and not values.get("uri"):
        raise JsonRpcInvalidParams(f"{command} takes one object with a `uri`.")
    return _Argument(**values)
