"""What the panel's requests share."""

from collections.abc import Callable

from pygls.exceptions import JsonRpcInvalidParams

from lumpwise_server.session.documents import Document
from lumpwise_server.session.refusals import refusing
from lumpwise_server.session.scheduler import changed_meanwhile, checked, current_result
from lumpwise_server.session.state import Session


async def from_reduction(
    session: Session, document: Document, describe: Callable[..., object], *arguments: object
) -> object:
    result = await current_result(session, document)
    content = (await checked(session, document)).content
    with refusing():
        answer = await session.workers.call(session.limits, describe, result, *arguments)
    # A failed proof withdraws its result, and an edit outdates it.
    if document.result is None or document.check is None or document.check.content != content:
        raise changed_meanwhile(document)
    return answer


def document_of(session: Session, params: object) -> Document:
    return session.require_document(text_field(params, "uri"))


def text_field(params: object, field: str) -> str:
    value = getattr(params, field, None)
    if not isinstance(value, str):
        raise JsonRpcInvalidParams(f"`{field}` must be a string.")
    return value
