"""Telling the user why a request failed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from lumpwise_dsl.diagnostics import Diagnostic, ModelError
from lumpwise_dsl.diagnostics.lines import LineIndex
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.messages import sentences
from lumpwise_server.workers.pool import Interrupted


@contextmanager
def refusing() -> Iterator[None]:
    """Turn what a job raises into a Refusal."""
    try:
        yield
    except ModelError as error:
        raise refusal(error.diagnostics, error.text, error.path) from None
    except Interrupted as interruption:
        raise refusal([interruption.diagnostic]) from None


def refusal(diagnostics: Sequence[Diagnostic], text: str = "", name: str = "") -> Refusal:
    """The first error with its place, and how many follow."""
    errors = [each for each in diagnostics if each.severity == "error"] or diagnostics
    first = errors[0]
    place = [name] if name else []
    if text and first.span is not None:
        place.append(f"line {LineIndex(text).position(first.span.start)[0] + 1}")
    message = f"{', '.join(place)}: {first.message}" if place else first.message
    others = f"{len(errors):,} errors in all" if len(errors) > 1 else ""
    codes = list(dict.fromkeys(each.code for each in errors))
    return Refusal(sentences(message, first.hint, others), data={"codes": codes})
