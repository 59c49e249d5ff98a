"""What can be done at the cursor: fixes, refactorings, and taking the reduction along."""

from collections.abc import Iterator
from typing import NamedTuple

from lumpwise.output.export import TARGETS
from lumpwise_dsl.diagnostics import Diagnostic, Fix, Span
from lumpwise_dsl.formats.registry import FORMATS
from lumpwise_server.jobs.results import fingerprint
from lumpwise_server.messages import one_line
from lumpwise_server.queries.refactorings import refactorings_at
from lumpwise_server.session import commands
from lumpwise_server.session.approximation_marks import option_fix
from lumpwise_server.session.documents import Document
from lumpwise_server.session.equation_comment import comment_fix
from lumpwise_server.session.findings import findings
from lumpwise_server.session.observe_line import observe_fix, touches_observe
from lumpwise_server.session.suggestion_marks import marked_offers
from lumpwise_server.settings import Settings

# Actions on the reduction are quick fixes, since editors offer only those from a diagnostic's hover.
FIX, REWRITE, SOURCE = "quickfix", "refactor.rewrite", "source.export"
# An approximation's other formats are source actions, so that the exact result's actions stay in sight.
_AT_HAND = ("lump", "sbml")


class Action(NamedTuple):
    """It has a fix or a command. The command's argument holds `options` beside the document's URI."""

    title: str
    kind: str
    fix: Fix | None = None
    command: str = ""
    options: tuple[tuple[str, object], ...] = ()
    diagnostic: Diagnostic | None = None


def actions_at(document: Document, span: Span, settings: Settings) -> list[Action]:
    """Best first. An edit that comes twice is offered once."""
    marks = [each for each in findings(document, settings) if each.span and _touch(each.span, span)]
    actions = [
        *(Action(fix.title, FIX, fix, diagnostic=each) for each in marks for fix in each.fixes),
        *_on_reduced_file(document, span, marks),
        *_on_suggestions(document, span),
        *_on_approximation(document, marks),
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


def _on_reduced_file(document: Document, span: Span, marks: list[Diagnostic]) -> Iterator[Action]:
    """On the mark that doubts it, and on the first line."""
    mark = next((each for each in marks if each.code == "not-verified"), None)
    is_at_top = span.start <= document.positions.lines_of(Span(0, 0)).end
    if document.comparison and document.judgement is not None and (mark or is_at_top):
        title = f"Export again from {one_line(document.comparison.original.name)}"
        yield Action(title, FIX, None, commands.EXPORT_AGAIN, diagnostic=mark)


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


def _on_approximation(document: Document, marks: list[Diagnostic]) -> Iterator[Action]:
    attempt, best = document.current_attempt, document.approximation
    mark = next((each for each in marks if each.code == "approximation"), None)
    if attempt is None or best is None or mark is None:
        return
    which = ("approximation", attempt.id_of(best.result.dimension))
    yield Action("Show the approximate model", FIX, None, commands.SHOW, (which,), mark)
    if fix := option_fix(document):
        yield Action(fix.title, FIX, fix, diagnostic=mark)
    for target in TARGETS:
        if target.key in FORMATS:
            title = f"Export the approximate model as {target.title} ({target.suffix})"
            kind = FIX if target.key in _AT_HAND else SOURCE
            yield Action(title, kind, None, commands.EXPORT, (("format", target.key), which), mark)


def _on_reduction(document: Document, span: Span, marks: list[Diagnostic]) -> Iterator[Action]:
    check, result, outcome = document.check, document.result, document.current_outcome
    if check is None or check.content is None or not touches_observe(document, span):
        return
    mark = next((each for each in marks if each.code in ("reduction", "stale-result")), None)

    def command(title: str, name: str, **options: object) -> Action:
        return Action(title, FIX, None, name, tuple(options.items()), mark)

    # In a file that asks for an approximation, that is what "the reduced model" would mean.
    exact = {"exact": True} if result and result.tolerance is not None else {}
    what = "the exact reduction" if exact else "the reduced model"
    if result is not None:
        yield command(f"Show {what}", commands.SHOW, **exact)
    elif not document.is_reducing and not (outcome and outcome.errors):
        yield command("Reduce now", commands.REDUCE)
    if document.is_reducing:
        yield command("Cancel the reduction" if result is None else "Cancel the proof", commands.CANCEL)
    unlimited = document.is_reducing and document.job is not None and document.job.unlimited
    if not unlimited and (result.awaits_proof if result else outcome and outcome.interruption):
        yield command("Prove now, with no time limit", commands.PROVE)
    if result is None:
        return
    if fix := comment_fix(document, result):
        yield Action(fix.title, FIX, fix, diagnostic=mark)
    for target in TARGETS:
        if target.key in FORMATS:
            title = f"Export {what} as {target.title} ({target.suffix})"
        else:
            title = f"Export the lumping matrix as {target.key.upper()}"
        yield command(title, commands.EXPORT, format=target.key, **exact)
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
    if document.check is None or document.check.content is None:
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
