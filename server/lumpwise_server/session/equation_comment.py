"""The reduced equations as a comment in the model, which is replaced when it is inserted again."""

import re

from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, Span
from lumpwise_server.jobs.results import Result
from lumpwise_server.messages import one_line
from lumpwise_server.session.documents import Document
from lumpwise_server.session.observe_line import line_after_observe

_FIRST, _LAST = "# --- Reduced model ---", "# --- End of the reduced model ---"
_BREAK = r"(?:\r\n|\r|\n)[ \t]*"
# Only comment lines lie between the two marks, so replacing them can lose no statement.
_BLOCK = re.compile(
    rf"(?<![^\r\n])[ \t]*{_FIRST}(?:{_BREAK}(?!{_FIRST})#[^\r\n]*)*?{_BREAK}{_LAST}(?![^\r\n])"
)
_MOST_LINES = 200


def comment_fix(document: Document, result: Result) -> Fix | None:
    """None when the comment is there and right, or the document is no `.lump` text."""
    if document.analysis is None:
        return None
    block, comment = _block(document), _comment(result, document.line_end)
    if block is None:
        edit = line_after_observe(document.analysis, document.line_end + comment, document.line_end)
        return Fix("Insert the reduced equations as a comment", (edit,))
    if document.text[block.start : block.end] == comment:
        return None
    return Fix("Update the comment with the reduced equations", (Edit(block, comment),))


def outdated_comment(document: Document, result: Result) -> Diagnostic | None:
    block = _block(document)
    fix = comment_fix(document, result) if block and result.proved else None
    if block is None or fix is None:
        return None
    span = document.positions.lines_of(Span(block.start, block.start))
    message = "This comment does not show the present reduction"
    return Diagnostic("stale-comment", message, span, fixes=(fix,), severity="warning")


def _block(document: Document) -> Span | None:
    found = _BLOCK.search(document.text) if _FIRST in document.text else None
    return Span(*found.span()) if found else None


def _comment(result: Result, line_end: str) -> str:
    body = [
        f"# {one_line(result.headline)}",
        *(f"#   {one_line(line)}" for line in result.lines(_MOST_LINES)),
    ]
    return line_end.join([_FIRST, *body, _LAST])
