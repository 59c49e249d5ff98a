"""What the search adds to a document's diagnostics."""

from collections.abc import Iterator

from lumpwise_dsl.diagnostics import Diagnostic, Span, Subject
from lumpwise_server.jobs.suggestions.exploration import Offer
from lumpwise_server.session.documents import Document
from lumpwise_server.session.rescaling_marks import rescaling_marks

# More would push the result's own actions out of its hover.
_MOST_PLACES = 3


def search_marks(document: Document) -> Iterator[Diagnostic]:
    yield from (mark for offer, mark in marked_offers(document) if offer.kind != "rescale")
    yield from rescaling_marks(document)
    exploration = document.current_exploration
    if exploration and exploration.shortfall:
        yield Diagnostic("search-incomplete", exploration.shortfall, severity="hint")


def marked_offers(document: Document) -> Iterator[tuple[Offer, Diagnostic]]:
    """Each is marked on a name's declaration, and so never where the result is. A `rescale` has many marks."""
    places = document.check.places if document.check else {}
    for offer in document.offers.featured:
        if offer.kind == "rescale":
            yield from ((offer, mark) for mark in rescaling_marks(document))
            continue
        span = places.get(("name", offer.anchor or "")) or document.positions.lines_of(Span(0, 0))
        yield offer, Diagnostic("suggestion", f"Suggestion: {offer.summary}", span, severity="information")


def related_to(document: Document, mark: Diagnostic) -> list[tuple[Span, str]]:
    return related_steps(document) if mark.code == "reduction" else []


def related_steps(document: Document) -> list[tuple[Span, str]]:
    """The first reactions through which species are needed, from the observables outwards."""
    exploration, check = document.current_exploration, document.check
    if exploration is None or check is None:
        return []
    words: dict[Subject, list[str]] = {}
    for reason, towards in exploration.reasons.steps.values():
        if towards is not None and (reason.subject in words or len(words) < _MOST_PLACES):
            words.setdefault(reason.subject, []).append(reason.words)
    return [
        (span, f"{first} (+{len(others):,})" if others else first)
        for subject, (first, *others) in words.items()
        if (span := check.places.get(subject))
    ]
