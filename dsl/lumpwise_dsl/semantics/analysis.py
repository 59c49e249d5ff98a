"""All that can be known about a `.lump` text without reducing it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain, islice

from lumpwise_dsl import limits
from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.diagnostics import Diagnostic, Reading, Span
from lumpwise_dsl.model import Model
from lumpwise_dsl.semantics.advice import find_advice
from lumpwise_dsl.semantics.assembly import assemble
from lumpwise_dsl.semantics.brackets import BracketReader
from lumpwise_dsl.semantics.linearity import find_nonlinear_observables
from lumpwise_dsl.semantics.meaning import Meaning, Scope, interpret
from lumpwise_dsl.semantics.names import find_name_faults
from lumpwise_dsl.semantics.places import Places
from lumpwise_dsl.semantics.plain import PlainReader
from lumpwise_dsl.semantics.structure import Finding, Mentioned, find_structure_faults, mentioned_in
from lumpwise_dsl.semantics.symbols import Symbols, collect_symbols
from lumpwise_dsl.syntax.source import Source, shifted, span_shifted
from lumpwise_dsl.syntax.statements import Statement


@dataclass(frozen=True, repr=False, eq=False)
class Analysis:
    """`meanings` go with `source.pieces`. `draft` is what the statements without errors add up to: unlike
    `reading.model`, it is always there, but may have unknown names and cycles.
    """

    reading: Reading
    source: Source
    meanings: list[Meaning]
    symbols: Symbols
    draft: Model
    reusable: Mapping[str, Meaning]
    mentioned: Mentioned


@collector_paused()
def analyze(text: str, previous: Analysis | None = None) -> Analysis:
    """Never raises. The statements that `previous` has too are not parsed again."""
    if max(text.count("\n"), text.count("\r")) > limits.LINES:
        refusal = limits.beyond("the length of the text", limits.LINES, "lines", Span(0, 0))
        return replace(analyze(""), reading=Reading(None, (refusal,), text))
    source = Source(text, previous.source if previous else None)
    scope = previous.symbols.scope if previous else Scope()
    meanings, reusable = _interpret_all(source, scope, previous.reusable if previous else {})
    symbols = collect_symbols(meanings)
    if changed := symbols.scope.differences(scope):
        unaffected = {piece: m for piece, m in reusable.items() if changed.isdisjoint(m.called + m.used)}
        meanings, reusable = _interpret_all(source, symbols.scope, unaffected)
    draft = assemble(meanings, symbols)
    places = Places(source, meanings, symbols)
    known = previous.mentioned if previous and previous.draft.functions == draft.functions else None
    mentioned = mentioned_in(draft, known)
    diagnostics = _diagnose(source, meanings, symbols, draft, places, mentioned)
    model = None if any(diagnostic.severity == "error" for diagnostic in diagnostics) else draft
    return Analysis(
        Reading(model, diagnostics, text, places), source, meanings, symbols, draft, reusable, mentioned
    )


def _interpret_all(
    source: Source, scope: Scope, known: Mapping[str, Meaning]
) -> tuple[list[Meaning], dict[str, Meaning]]:
    read_plain, read_long = PlainReader().read, BracketReader(scope).read
    meanings = []
    errors = 0
    for piece in source.pieces:
        # The trees are not kept: so many objects would slow down every garbage collection.
        meaning = (
            known.get(piece) or read_plain(piece) or read_long(piece) or interpret(Statement(piece), scope)
        )
        meanings.append(meaning)
        if meaning.faults and not meaning.items:
            errors += 1
            # This is no model, and reading on would take long.
            if errors > limits.ERRORS:
                break
    reusable = dict(zip(source.pieces, meanings, strict=False))
    return meanings + [Meaning("blank")] * (len(source.pieces) - len(meanings)), reusable


def _diagnose(
    source: Source,
    meanings: list[Meaning],
    symbols: Symbols,
    draft: Model,
    places: Places,
    mentioned: Mentioned,
) -> tuple[Diagnostic, ...]:
    if all(meaning.kind == "blank" and not meaning.faults for meaning in meanings):
        hint = "write a reaction like `A -> B @ 0.1`, or an ODE like `x' = -x`"
        return (Diagnostic("empty-model", "there is no model in this file", Span(0, 0), hint),)
    used = set(chain.from_iterable([meaning.used for meaning in meanings]))
    called = set(chain.from_iterable([meaning.called for meaning in meanings]))

    def everything() -> Iterator[Diagnostic]:
        for index in [index for index, meaning in enumerate(meanings) if meaning.faults]:
            yield from (shifted(fault, source.starts[index]) for fault in meanings[index].faults)
        yield from find_name_faults(source, meanings, symbols, used, called)
        findings = list(islice(find_structure_faults(draft, mentioned), limits.ERRORS + 1))
        functions_whole = all(meaning.items for meaning in meanings if meaning.kind == "function")
        if functions_whole and not any(finding.diagnostic.code == "cycle" for finding in findings):
            findings += map(Finding, find_nonlinear_observables(draft))
        yield from (_located(finding, source, places) for finding in findings)
        yield from find_advice(draft, source, places, used | called)

    errors: list[Diagnostic] = []
    others: list[Diagnostic] = []
    for diagnostic in everything():
        if diagnostic.severity != "error":
            others.append(diagnostic)
        elif len(errors) < limits.ERRORS:
            errors.append(diagnostic)
        else:
            errors.append(
                limits.beyond("the number of errors", limits.ERRORS, span=diagnostic.span or Span(0, 0))
            )
            break
    return tuple(
        sorted(errors + others[: limits.ERRORS], key=lambda diagnostic: diagnostic.span or Span(0, 0))
    )


def _located(finding: Finding, source: Source, places: Places) -> Diagnostic:
    diagnostic, culprit = finding
    assert diagnostic.subject is not None
    span = places[diagnostic.subject]
    statement, start = source.statement_at(span.start)
    for mention in statement.mentions if culprit else ():
        if (
            mention.name == culprit
            and mention.role != "declaration"
            and mention.span.start + start >= span.start
        ):
            return replace(diagnostic, span=span_shifted(mention.span, start))
    return replace(diagnostic, span=span)
