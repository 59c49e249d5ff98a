"""All that can be known about a `.lump` text without reducing it."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice

from lumpwise_dsl import limits
from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.diagnostics import Diagnostic, Span
from lumpwise_dsl.lump.semantics.advice import find_advice
from lumpwise_dsl.lump.semantics.assembly import assemble
from lumpwise_dsl.lump.semantics.brackets import BracketReader
from lumpwise_dsl.lump.semantics.contribution import Contribution, Scope, interpret
from lumpwise_dsl.lump.semantics.fixes import with_sound_fixes
from lumpwise_dsl.lump.semantics.names import find_name_errors
from lumpwise_dsl.lump.semantics.places import Places
from lumpwise_dsl.lump.semantics.plain import PlainReader
from lumpwise_dsl.lump.semantics.runs import InsideRunError, KnownRuns, RunPlaces, RunSource
from lumpwise_dsl.lump.semantics.symbols import Symbols, collect_symbols
from lumpwise_dsl.lump.syntax.source import Source, shifted, span_shifted
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.dependencies import Dependencies
from lumpwise_dsl.model.structure import Finding, find_structure_errors, start_dependencies
from lumpwise_dsl.sources import Reading

_SHORTEST_WITH_RUNS = 20_000


@dataclass(frozen=True, repr=False, eq=False)
class Analysis:
    """`contributions` go with `source.pieces`. `draft` is what the statements without errors add up to: unlike
    `reading.model`, it is always there, but may have unknown names and cycles.
    """

    reading: Reading
    source: Source
    contributions: list[Contribution]
    symbols: Symbols
    draft: Model
    reusable: Mapping[str, Contribution]
    dependencies: Dependencies


@collector_paused()
def analyze(text: str, previous: Analysis | None = None) -> Analysis:
    """Never raises. The statements that `previous` has too are not parsed again."""
    found = _analyze(text, previous)
    diagnostics = with_sound_fixes(
        found.reading.diagnostics,
        found.source,
        found.symbols,
        lambda other: _analyze(other, found).reading.diagnostics,
    )
    return replace(found, reading=replace(found.reading, diagnostics=diagnostics))


@collector_paused()
def read_once(text: str, known: KnownRuns | None = None) -> Reading:
    """The reading of `analyze`, in less time and memory, for a caller that needs no statements.

    One that reads version after version of a text passes the same `known` each time, empty at first.
    """
    if len(text) > _SHORTEST_WITH_RUNS and not _is_too_long(text):
        with suppress(InsideRunError):
            source = RunSource(text, known)
            reading = _analysis_of(source, None, source.runs).reading
            if reading.model is not None and not any(each.fixes for each in reading.diagnostics):
                return replace(
                    reading, places=RunPlaces(reading.places, lambda: analyze(text).reading.places)
                )
    return analyze(text).reading


def _is_too_long(text: str) -> bool:
    return len(text) > limits.LINES and max(text.count("\n"), text.count("\r")) > limits.LINES


def _analyze(text: str, previous: Analysis | None) -> Analysis:
    if _is_too_long(text):
        refusal = limits.beyond("the length of the text", limits.LINES, "lines", Span(0, 0))
        return replace(analyze(""), reading=Reading(None, (refusal,), text))
    source = Source(text, previous.source if previous else None)
    return _analysis_of(source, previous, previous.reusable if previous else {})


def _analysis_of(source: Source, previous: Analysis | None, known: Mapping[str, Contribution]) -> Analysis:
    scope = previous.symbols.scope if previous else Scope()
    contributions, reusable = _interpret_all(source, scope, known)
    symbols = collect_symbols(contributions)
    if changed := symbols.scope.differences(scope):
        unaffected = {piece: m for piece, m in reusable.items() if changed.isdisjoint(m.called + m.used)}
        contributions, reusable = _interpret_all(source, symbols.scope, unaffected)
    draft = assemble(contributions, symbols)
    places = Places(source, contributions, symbols)
    dependencies = start_dependencies(draft, previous.dependencies if previous else None)
    diagnostics = _diagnose(source, contributions, symbols, draft, places, dependencies)
    model = None if any(diagnostic.severity == "error" for diagnostic in diagnostics) else draft
    return Analysis(
        Reading(model, diagnostics, source.text, places),
        source,
        contributions,
        symbols,
        draft,
        reusable,
        dependencies,
    )


def _interpret_all(
    source: Source, scope: Scope, known: Mapping[str, Contribution]
) -> tuple[list[Contribution], dict[str, Contribution]]:
    read_plain, read_long = PlainReader().read, BracketReader(scope).read
    contributions = []
    errors = 0
    for piece in source.pieces:
        # The trees are not kept: so many objects would slow down every garbage collection.
        contribution = (
            known.get(piece) or read_plain(piece) or read_long(piece) or interpret(Statement(piece), scope)
        )
        contributions.append(contribution)
        if contribution.diagnostics and not contribution.items:
            errors += 1
            # This is no model, and reading on would take long.
            if errors > limits.ERRORS:
                break
    reusable = dict(zip(source.pieces, contributions, strict=False))
    return contributions + [Contribution("blank")] * (len(source.pieces) - len(contributions)), reusable


def _diagnose(
    source: Source,
    contributions: list[Contribution],
    symbols: Symbols,
    draft: Model,
    places: Places,
    dependencies: Dependencies,
) -> tuple[Diagnostic, ...]:
    if all(contribution.kind == "blank" and not contribution.diagnostics for contribution in contributions):
        hint = "write a reaction like `A -> B @ 0.1`, or an ODE like `x' = -x`"
        return (Diagnostic("empty-model", "there is no model in this file", Span(0, 0), hint),)
    used = set(chain.from_iterable([contribution.used for contribution in contributions]))
    called = set(chain.from_iterable([contribution.called for contribution in contributions]))
    counts = source.counts_outside_runs(contributions) if isinstance(source, RunSource) else None

    def everything() -> Iterator[Diagnostic]:
        for index in [index for index, contribution in enumerate(contributions) if contribution.diagnostics]:
            yield from (
                shifted(diagnostic, source.starts[index]) for diagnostic in contributions[index].diagnostics
            )
        yield from find_name_errors(source, contributions, symbols, used, called)
        findings = islice(find_structure_errors(draft, dependencies, counts), limits.ERRORS + 1)
        yield from (_located(finding, source, places) for finding in findings)
        yield from find_advice(draft, source, places, symbols, used | called)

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
    mentions = statement.mentions
    if statement.kind == "event":
        mentions = [mention for mention in reversed(mentions) if mention.role == "target"]
    for mention in mentions if culprit else ():
        if (
            mention.name == culprit
            and mention.role != "declaration"
            and mention.span.start + start >= span.start
        ):
            return replace(diagnostic, span=span_shifted(mention.span, start))
    return replace(diagnostic, span=span)
