"""How the editor says whether a reduced file still holds for its original."""

from typing import Literal, NamedTuple, assert_never

from lumpwise_dsl.diagnostics import Diagnostic, Span
from lumpwise_server.messages import one_line, sentences
from lumpwise_server.session.documents import Document


class Standing(NamedTuple):
    """`text` fits a lens or a status bar, and `detail` gives the cause or the conditions."""

    state: Literal["working", "proved", "approximate", "refuted", "undecided"]
    text: str
    detail: str

    @property
    def is_in_doubt(self) -> bool:
        return self.state in ("refuted", "undecided")


def standing_of(document: Document) -> Standing | None:
    """None unless it is a reduced file with its original beside it."""
    if document.comparison is None:
        return None
    name, judgement = one_line(document.comparison.original.name), document.judgement
    if judgement is None:
        return Standing("working", f"Not yet checked against {name}", "It is checked once it has no errors.")
    match judgement.status:
        case "proved":
            detail = sentences(judgement.headline, *judgement.conditions)
            return Standing(judgement.status, f"Still holds for {name}, proved", detail)
        case "approximate":
            detail = sentences(judgement.headline, *judgement.conditions)
            return Standing(judgement.status, f"Still approximates {name}: measured, not proved", detail)
        case "refuted":
            return Standing(judgement.status, f"No longer holds for {name}", judgement.headline)
        case "undecided":
            return Standing(judgement.status, f"Could not be verified against {name}", judgement.headline)
        case unknown:
            assert_never(unknown)


def judgement_mark(document: Document) -> Diagnostic | None:
    """On the part that differs, or else on the first line."""
    standing, judgement, check = standing_of(document), document.judgement, document.check
    if standing is None or judgement is None or check is None:
        return None
    place = check.places.get(judgement.subject) if judgement.subject else None
    span = place or document.positions.lines_of(Span(0, 0))
    if standing.is_in_doubt:
        return Diagnostic("not-verified", standing.text, span, standing.detail, severity="warning")
    return Diagnostic("verified", standing.text, span, standing.detail, severity="information")
