"""The lines above `observe` and at the top, which tell how the reduction stands and offer the next step."""

from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types

from lumpwise_dsl.diagnostics import Span
from lumpwise_server.session import commands
from lumpwise_server.session.approximation_marks import badge
from lumpwise_server.session.documents import Document
from lumpwise_server.session.judgement_marks import standing_of
from lumpwise_server.session.observe_line import observe_span
from lumpwise_server.session.state import Session
from lumpwise_server.session.status import status_of

# An `observe` line further down may be off the first screen.
_FIRST_SCREEN_LINES = 20


class Lens(NamedTuple):
    """The command's argument holds `options` beside the document's URI."""

    title: str
    command: str
    options: tuple[tuple[str, object], ...] = ()


def code_lens(session: Session, params: types.CodeLensParams) -> list[types.CodeLens]:
    document = session.documents.get(params.text_document.uri)
    if document is None or not session.settings.show_code_lens:
        return []
    argument = {"uri": document.uri, "background": True}
    return [
        types.CodeLens(
            document.positions.range(span),
            types.Command(lens.title, command=lens.command, arguments=[argument | dict(lens.options)]),
        )
        for span, lens in _placed(document)
    ]


def _placed(document: Document) -> Iterator[tuple[Span, Lens]]:
    """The top of a reduced file tells whether it holds, and not how far it could be reduced in turn."""
    span, top = observe_span(document), Span(0, 0)
    if span is not None:
        yield from ((span, lens) for lens in lenses(document))
    if standing := standing_of(document):
        yield top, Lens(standing.text, "")
        if standing.is_in_doubt:
            yield top, Lens("Export again", commands.EXPORT_AGAIN)
    elif document.positions.position(span.start if span else len(document.text)).line >= _FIRST_SCREEN_LINES:
        if span is not None:
            yield from ((top, lens) for lens in lenses(document))
        elif document.format_key == "lump":
            yield top, Lens("Not reduced until it has an observe line", commands.SHOW)


def lenses(document: Document) -> list[Lens]:
    """There is always one, so that the text does not jump while it is edited."""
    status, result, attempt = status_of(document), document.result, document.current_attempt
    if result is None:
        if document.is_reducing:
            return [Lens("Reducing… (cancel)", commands.CANCEL)]
        return [Lens(f"Reduce now ({status.text})", commands.REDUCE)]
    shown = [Lens(result.headline, commands.SHOW, () if result.tolerance is None else (("exact", True),))]
    if result.awaits_proof:
        cancel, prove = Lens("Cancel the proof", commands.CANCEL), Lens("Prove now", commands.PROVE)
        shown.append(cancel if document.is_reducing else prove)
    if attempt and (best := attempt.best):
        which = ("approximation", attempt.id_of(best.result.dimension))
        shown.append(Lens(f"≈ {badge(document, best)}", commands.SHOW, (which,)))
    return shown
