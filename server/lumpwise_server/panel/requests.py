"""The panel's requests. Whatever needs the whole reduction is done in a worker."""

import math
from collections.abc import Callable

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from lumpwise_server.documents import Document
from lumpwise_server.panel.overview import overview_of
from lumpwise_server.panel.plot import plot_of
from lumpwise_server.panel.suggestions import suggestions_of
from lumpwise_server.refusals import refusing
from lumpwise_server.scheduling import changed_meanwhile, checked, current_result
from lumpwise_server.server import Server


async def panel(server: Server, params: object) -> object:
    return await _from_reduction(server, _document(server, params), overview_of)


async def plot(server: Server, params: object) -> object:
    until = getattr(params, "until", None)
    if until is not None and not (type(until) in (int, float) and 0 < until < math.inf):
        raise JsonRpcInvalidParams("`until` must be a positive number.")
    return await _from_reduction(server, _document(server, params), plot_of, until)


async def suggestions(server: Server, params: object) -> object:
    return await suggestions_of(server, _document(server, params))


async def locate(server: Server, params: object) -> types.Range | None:
    """Where the present text declares a name, or else first uses it."""
    document, name = _document(server, params), _text(params, "name")
    span = (await checked(server, document)).places.get(("name", name))
    return None if span is None else document.positions.range(span)


async def _from_reduction(
    server: Server, document: Document, describe: Callable[..., object], *arguments: object
) -> object:
    result = await current_result(server, document)
    meaning = (await checked(server, document)).meaning
    with refusing():
        answer = await server.workers.call(server.limits, describe, result, *arguments)
    # A failed proof withdraws its result, and an edit outdates it.
    if document.result is None or document.check is None or document.check.meaning != meaning:
        raise changed_meanwhile(document)
    return answer


def _document(server: Server, params: object) -> Document:
    return server.require_document(_text(params, "uri"))


def _text(params: object, field: str) -> str:
    value = getattr(params, field, None)
    if not isinstance(value, str):
        raise JsonRpcInvalidParams(f"`{field}` must be a string.")
    return value
