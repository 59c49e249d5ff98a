"""The name that a request points at."""

from typing import NamedTuple, Protocol

from lsprotocol import types

from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.lump.syntax.mentions import Mention
from lumpwise_server.queries.occurrences import mention_at
from lumpwise_server.session.documents import Document
from lumpwise_server.session.state import Session


class _AtPosition(Protocol):
    text_document: types.TextDocumentIdentifier
    position: types.Position


class Named(NamedTuple):
    document: Document
    analysis: Analysis
    mention: Mention


def name_at(session: Session, params: _AtPosition) -> Named | None:
    if not (found := session.opened(params.text_document.uri)):
        return None
    mention = mention_at(found.analysis, found.document.positions.offset(params.position))
    return Named(*found, mention) if mention else None
