"""Where a document says what it observes, and adding to that."""

from collections.abc import Iterator
from itertools import count

from lumpwise_dsl.diagnostics import Edit, Fix, Span
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.lump.syntax.tokens import spell_name
from lumpwise_server.session.documents import Document


def observe_span(document: Document) -> Span | None:
    """Where the result is shown: the first `observe` line, up to its last observable."""
    places = _observables(document)
    first = next(places, None)
    if first is None:
        return None
    line = document.positions.lines_of(first)
    end = first.end
    for place in places:
        if not line.start <= place.start < line.end:
            break
        end = place.end
    return Span(first.start - len(document.text[line.start : first.start].lstrip()), end)


def touches_observe(document: Document, span: Span) -> bool:
    lines = document.positions.lines_of(span)
    return any(place.start <= lines.end and lines.start <= place.end for place in _observables(document))


def observe_fix(analysis: Analysis, offset: int, line_end: str) -> Fix | None:
    """For a species at `offset` that is not yet observed."""
    statement, start = analysis.source.statement_at(offset)
    roles = ("declaration", "introduction", "reference")
    here = (
        m.name for m in statement.mentions if m.role in roles and m.span.start <= offset - start <= m.span.end
    )
    species = next((each for each in here if analysis.symbols.kinds.get(each) == "species"), None)
    if species is None or any(observable.value is name(species) for observable in analysis.draft.observables):
        return None
    spelled, last = spell_name(species), _last_observe(analysis)
    if last is None:
        edit = line_after_observe(analysis, f"{line_end}observe {spelled}", line_end)
    else:
        end = analysis.source.in_text(last, analysis.source.statement(last).span).end
        edit = Edit(Span(end, end), f", {spelled}")
    return Fix(f"Observe `{species}`", (edit,))


def line_after_observe(analysis: Analysis, text: str, line_end: str) -> Edit:
    """Put `text` on a line of its own after the last `observe` statement, or else at the end."""
    source, last = analysis.source, _last_observe(analysis)
    if last is None:
        end = len(source.text.rstrip("\r\n"))
    else:
        end = source.starts[last] + len(source.pieces[last].rstrip("\r\n"))
    return Edit(Span(end, end), line_end + text)


def _observables(document: Document) -> Iterator[Span]:
    places = document.check.places if document.check else {}
    for index in count():
        if (place := places.get(("observable", index))) is None:
            return
        yield place


def _last_observe(analysis: Analysis) -> int | None:
    sound = (
        index
        for index, contribution in enumerate(analysis.contributions)
        if contribution.kind == "observe" and contribution.items
    )
    return max(sound, default=None)
