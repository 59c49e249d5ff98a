"""What can be done at the cursor: fixes, refactorings, and taking the reduction along."""

from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types

from lumpwise.output.export import TARGETS
from lumpwise_dsl.diagnostics import Diagnostic, Fix, Span
from lumpwise_dsl.formats.registry import FORMATS
from lumpwise_server import commands
from lumpwise_server.documents import Document
from lumpwise_server.editing.refactorings import refactorings_at
from lumpwise_server.equation_comment import comment_fix
from lumpwise_server.findings import findings
from lumpwise_server.observing import observe_fix, touches_observe
from lumpwise_server.publishing import protocol_diagnostic
from lumpwise_server.results import fingerprint
from lumpwise_server.server import Server
from lumpwise_server.settings import Settings
from lumpwise_server.suggesting.marks import marked_offers

# Actions on the reduction are quick fixes, since editors offer only those from a diagnostic's hover.
FIX, REWRITE, SOURCE = "quickfix", "refactor.rewrite", "source.export"


class Action(NamedTuple):
    """It has a fix or a command. The command's argument holds `options` beside the document's URI."""

    title: str
    kind: str
    fix: Fix | None = None
    command: str = ""
    options: tuple[tuple[str, object], ...] = ()
    diagnostic: Diagnostic | None = None


def register(server: Server) -> None:
    options = types.CodeActionOptions(code_action_kinds=[FIX, REWRITE, SOURCE])
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION, options)(code_action)


def code_action(server: Server, params: types.CodeActionParams) -> list[types.CodeAction | types.Command]:
    document = server.documents.get(params.text_document.uri)
    if document is None:
        return []
    wanted = params.context.only or [FIX, REWRITE]
    actions = [
        action
        for action in actions_at(document, document.positions.span(params.range), server.settings)
        if any(not kind or f"{action.kind}.".startswith(kind + ".") for kind in wanted)
    ]
    if server.supports("text_document.code_action.code_action_literal_support"):
        return [_literal(server, document, action) for action in actions]
    return [_command(document, action) for action in actions if action.command]


def actions_at(document: Document, span: Span, settings: Settings) -> list[Action]:
    """Best first. An edit that comes twice is offered once."""
    marks = [each for each in findings(document, settings) if each.span and _touch(each.span, span)]
    actions = [
        *(Action(fix.title, FIX, fix, diagnostic=each) for each in marks for fix in each.fixes),
        *_on_suggestions(document, span),
        *_on_reduction(document, span, marks),
        *_on_text(document, span, marks),
        *_on_whole_model(document),
    ]
    first: dict[object, Action] = {}
    for action in actions:
        first.setdefault(action.fix.edits if action.fix else (action.title, action.options), action)
    return list(first.values())


def _touch(one: Span, other: Span) -> bool:
    return one.start <= other.end and other.start <= one.end


def _on_suggestions(document: Document, span: Span) -> Iterator[Action]:
    """Edits were checked on the text that was searched. For any other, the command makes and checks them anew."""
    exploration = document.current_exploration
    for offer, mark in marked_offers(document):
        if exploration is None or mark.span is None or not _touch(mark.span, span):
            continue
        if offer.edits and fingerprint(document.text) == document.offers.source_fingerprint:
            yield Action(offer.title, FIX, Fix(offer.title, offer.edits), diagnostic=mark)
        else:
            options = (("suggestion", exploration.id_of(offer)),)
            yield Action(offer.title, FIX, None, commands.APPLY, options, mark)


def _may_have_laws(document: Document) -> bool:
    """Only a search that was complete rules them out."""
    offers = document.offers
    return not (offers.packed and offers.complete) or any(each.kind == "conserved" for each in offers.listed)


def _on_reduction(document: Document, span: Span, marks: list[Diagnostic]) -> Iterator[Action]:
    check, result, outcome = document.check, document.result, document.current_outcome
    if check is None or check.meaning is None or not touches_observe(document, span):
        return
    mark = next((each for each in marks if each.code in ("reduction", "stale-result")), None)

    def command(title: str, name: str, **options: object) -> Action:
        return Action(title, FIX, None, name, tuple(options.items()), mark)

    if result is not None:
        yield command("Show the reduced model", commands.SHOW)
    elif not document.is_reducing and not (outcome and outcome.faults):
        yield command("Reduce now", commands.REDUCE)
    if document.is_reducing:
        yield command("Cancel the reduction" if result is None else "Cancel the proof", commands.CANCEL)
    unlimited = document.is_reducing and document.job is not None and document.job.unlimited
    if not unlimited and (not result.proved if result else outcome and outcome.interruption):
        yield command("Prove now, with no time limit", commands.PROVE)
    if result is None:
        return
    if fix := comment_fix(document, result):
        yield Action(fix.title, FIX, fix, diagnostic=mark)
    for target in TARGETS:
        if target.key in FORMATS:
            title = f"Export the reduced model as {target.title} ({target.suffix})"
        else:
            title = f"Export the lumping matrix as {target.key.upper()}"
        yield command(title, commands.EXPORT, format=target.key)
    if _may_have_laws(document):
        yield command("Eliminate the conservation laws, in a new file", commands.ELIMINATE)


def _on_text(document: Document, span: Span, marks: list[Diagnostic]) -> Iterator[Action]:
    analysis = document.analysis
    if analysis is None:
        return
    yield from (Action(fix.title, REWRITE, fix) for fix in refactorings_at(analysis, span))
    mark = next(
        (each for each in marks if each.code in ("no-observable", "unneeded-species", "merged")), None
    )
    if fix := observe_fix(analysis, span.start, document.line_end):
        yield Action(fix.title, FIX if mark else REWRITE, fix, diagnostic=mark)


def _on_whole_model(document: Document) -> Iterator[Action]:
    if document.check is None or document.check.meaning is None:
        return
    if document.format_key != "lump":
        yield Action("Convert to a .lump file", REWRITE, command=commands.IMPORT)
    for target in TARGETS:
        if target.key in FORMATS and target.key != document.format_key:
            title = f"Export this model, not reduced, as {target.title} ({target.suffix})"
            yield Action(title, SOURCE, None, commands.EXPORT, (("format", target.key), ("original", True)))
    if _may_have_laws(document):
        title = "Eliminate the conservation laws of this model, not reduced, in a new file"
        yield Action(title, SOURCE, None, commands.ELIMINATE, (("original", True),))


def _literal(server: Server, document: Document, action: Action) -> types.CodeAction:
    return types.CodeAction(
        action.title,
        kind=action.kind,
        diagnostics=[protocol_diagnostic(server, document, action.diagnostic)] if action.diagnostic else None,
        edit=server.workspace_edit(document, action.fix.edits) if action.fix else None,
        command=_command(document, action) if action.command else None,
    )


def _command(document: Document, action: Action) -> types.Command:
    return types.Command(
        action.title, command=action.command, arguments=[{"uri": document.uri, **dict(action.options)}]
    )
