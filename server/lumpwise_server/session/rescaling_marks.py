"""The hints on the parameters that the data cannot tell apart."""

from collections.abc import Iterator

from lumpwise.output.rescaling import CONDITION
from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_server.session.documents import Document
from lumpwise_server.session.observe_line import observe_span

_MOST_MARKS = 100


def rescaling_marks(document: Document) -> Iterator[Diagnostic]:
    """On all of them or on the `observe` line: marks on only some would say that data can fix the others."""
    check, result = document.check, document.result
    savings = (result.savings if result and result.proved else None) or document.offers.savings
    if check is None or savings is None:
        return
    sentences = {name: sentence for names, sentence in savings.groups.items() for name in names}
    places = {name: span for name in sentences if (span := check.places.get(("name", name)))}
    if len(places) < len(sentences) or len(places) > _MOST_MARKS:
        message = f"The observables need only {savings.after:,} of the {savings.before:,} parameters."
        yield Diagnostic("rescale", message, observe_span(document), CONDITION, severity="hint")
        return
    for name in sorted(places, key=places.__getitem__):
        yield Diagnostic("rescale", sentences[name], places[name], CONDITION, severity="hint")
