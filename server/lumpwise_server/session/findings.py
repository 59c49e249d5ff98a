"""Everything that the editor marks in a document, as the diagnostics that the terminal also uses."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from lumpwise_dsl.diagnostics import Diagnostic, Span
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.lump.syntax.tokens import spell_name
from lumpwise_server.jobs.results import Check, Outcome, Result
from lumpwise_server.messages import shortened
from lumpwise_server.session.approximation_marks import approximation_marks
from lumpwise_server.session.documents import MOST_CHARACTERS, Document
from lumpwise_server.session.equation_comment import outdated_comment
from lumpwise_server.session.judgement_marks import judgement_mark
from lumpwise_server.session.observe_line import observe_span
from lumpwise_server.session.suggestion_marks import search_marks
from lumpwise_server.settings import Settings

_MOST_OF_A_CODE = 50
_MOST_FATES = 100
_MOST_LINES = 6
_LINE_CHARACTERS = 160


def findings(document: Document, settings: Settings) -> list[Diagnostic]:
    """Each has a span. A result of an older model is only ever called stale."""
    check = document.check
    if check is None:
        return []
    found = list(_capped(check.diagnostics))
    if check.content is not None:
        found.extend(_about_reduction(document, check, settings))
        found.extend(approximation_marks(document, settings))
        found.extend(search_marks(document))
    if mark := judgement_mark(document):
        found.append(mark)
    if document.format_key == "lump" and document.is_read_in_worker:
        message = f"Hover, completion and the like are off in a file of over {MOST_CHARACTERS:,} characters"
        top, hint = document.positions.lines_of(Span(0, 0)), "It is still checked, reduced and exported"
        found.append(Diagnostic("large-file", message, top, hint, severity="information"))
    anchor = observe_span(document) or document.positions.lines_of(Span(0, 0))
    return [each if each.span else replace(each, span=anchor) for each in found]


def missing_observable(format_key: str, check: Check) -> Diagnostic:
    species = check.species[0] if check.species else "x"
    if format_key == "erode":
        hint = f"Name what must be kept in a section such as `begin partition {{{species}}} end partition`"
    else:
        hint = f"Name what must be kept with a line such as `observe {spell_name(species)}`"
    message = "Nothing is observed yet, so the model is not reduced"
    return Diagnostic(
        "no-observable", message, check.places.get(("name", species)), hint, severity="information"
    )


def _about_reduction(document: Document, check: Check, settings: Settings) -> Iterator[Diagnostic]:
    outcome = document.current_outcome
    if not check.has_observables:
        if check.species:
            yield missing_observable(document.format_key, check)
    elif outcome is not None:
        yield from _of_outcome(outcome, check, settings)
        if outcome.result and (comment := outdated_comment(document, outcome.result)):
            yield comment
    elif document.outcome and document.outcome.result:
        yield _stale(document, settings)


def _stale(document: Document, settings: Settings) -> Diagnostic:
    if document.is_reducing or settings.reduce_on == "type":
        hint = "Reducing it again"
    else:
        hint = "Save to reduce it again" if settings.reduce_on == "save" else "Choose “Reduce now”"
    return Diagnostic(
        "stale-result", "The model has changed since it was reduced", hint=hint, severity="hint"
    )


def _of_outcome(outcome: Outcome, check: Check, settings: Settings) -> Iterator[Diagnostic]:
    for error in outcome.errors:
        yield replace(error, span=check.places.get(error.subject)) if error.subject else error
    if outcome.interruption:
        yield outcome.interruption
    result = outcome.result
    if result is None:
        return
    yield Diagnostic("reduction", _summary(result), severity="information")
    yield from _capped(Diagnostic("reduction-warning", text, severity="warning") for text in result.warnings)
    if settings.show_merged:
        yield from _fates("merged", {name: _merged(result, name) for name in _few(result.merged)}, check)
    if settings.show_unneeded:
        species = dict.fromkeys(_few(result.dropped), "is not needed for the observables")
        yield from _fates("unneeded-species", species, check)
        parameters = dict.fromkeys(_few(result.dropped_parameters), "drops out of the reduced model")
        yield from _fates("unneeded-parameter", parameters, check)


def _summary(result: Result) -> str:
    if result.dimension == result.species_count and not (result.savings and result.savings.groups):
        return result.headline
    lines = result.lines(_MOST_LINES)
    return "\n".join([result.headline, *(shortened(line, _LINE_CHARACTERS) for line in lines)])


def _merged(result: Result, species: str) -> str:
    into = result.merged[species]
    if len(into) == 1:
        return "is merged into " + shortened(result.definitions[into[0]], _LINE_CHARACTERS)
    return "is merged into " + shortened(", ".join(map(format_name, into)), _LINE_CHARACTERS)


def _few(names: Iterable[str]) -> list[str]:
    """All of them or none: marks on only some would say that the others are kept."""
    listed = list(names)
    return listed if len(listed) <= _MOST_FATES else []


def _fates(code: str, fates: dict[str, str], check: Check) -> Iterator[Diagnostic]:
    taken = {each.span for each in check.diagnostics if each.code == "unused-parameter"}
    places = {
        name: span for name in fates if (span := check.places.get(("name", name))) and span not in taken
    }
    for name in sorted(places, key=places.__getitem__):
        yield Diagnostic(code, f"{format_name(name)} {fates[name]}", places[name], severity="hint")


def _capped(diagnostics: Iterable[Diagnostic]) -> Iterator[Diagnostic]:
    """The first of each code, and one more that counts the rest."""
    listed = list(diagnostics)
    totals = Counter(each.code for each in listed)
    seen: Counter[str] = Counter()
    for each in listed:
        seen[each.code] += 1
        rest = totals[each.code] - seen[each.code]
        if seen[each.code] < _MOST_OF_A_CODE or (seen[each.code] == _MOST_OF_A_CODE and not rest):
            yield each
        elif seen[each.code] == _MOST_OF_A_CODE:
            yield replace(each, message=f"{each.message} (and {rest:,} more of this kind, not shown)")
