"""Feature tests as tiny sources: `$0` is the cursor, and `# ^^^ code: message` expects a mark on the line above."""

import re
from dataclasses import replace
from textwrap import dedent

from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.diagnostics.lines import LineIndex
from lumpwise_server.jobs.reduction import reduce_text
from lumpwise_server.jobs.results import Outcome
from lumpwise_server.jobs.suggestions.exploration import Exploration
from lumpwise_server.jobs.suggestions.search import explore_text
from lumpwise_server.session.actions import actions_at
from lumpwise_server.session.documents import Document
from lumpwise_server.session.findings import findings
from lumpwise_server.settings import Settings

DEFAULTS = Settings()


def reduced(text, settings=DEFAULTS, stage=-1):
    """The document as it stands after a save. Stage 0 is before the proof."""
    document = Document("untitled:model.lump", text)
    if document.check.content is not None and document.check.has_observables:
        result = list(reduce_text(text, "lump", settings))[stage]
        document.outcome = Outcome(document.version, document.check.content, result)
    return document


def searched(text, settings=DEFAULTS):
    """The document as it stands once the search has ended. However busy the machine is, it has time enough."""
    document = reduced(text, settings)
    patient = (
        replace(settings, suggestion_time=600)
        if settings.suggestion_time == DEFAULTS.suggestion_time
        else settings
    )
    *reasons, offers = explore_text(text, "lump", patient, document.result)
    document.exploration = Exploration(document.check.content, "key", *reasons, offers=offers)
    return document


def check_marks(source, settings=DEFAULTS):
    """Compares the first line of each message. `#^^` also covers the first column."""
    lines, expected = [], []
    for line in dedent(source).strip("\n").split("\n"):
        if found := re.fullmatch(r"( *# *)(\^+) (.*)", line):
            start = 0 if found[1] == "#" else found.start(2)
            expected.append((len(lines) - 1, start, found.end(2), found[3]))
        else:
            lines.append(line)
    text = "\n".join(lines)
    index = LineIndex(text)
    actual = [
        (
            *index.position(mark.span.start),
            index.position(mark.span.end)[1],
            f"{mark.code}: {mark.message}".split("\n")[0],
        )
        for mark in findings(reduced(text, settings), settings)
    ]
    assert sorted(actual) == sorted(expected), actual


def actions(source, stage=-1):
    """The text without its cursor, and the actions there by title."""
    before, _, after = dedent(source).lstrip("\n").partition("$0")
    offered = actions_at(reduced(before + after, stage=stage), Span(len(before), len(before)), DEFAULTS)
    return before + after, {
        action.title: action for action in offered if not action.kind.startswith("source")
    }


def applied(title, source):
    text, offered = actions(source)
    for span, new in sorted(offered[title].fix.edits, reverse=True):
        text = text[: span.start] + new + text[span.end :]
    return text


def check_action(title, before, after):
    assert applied(title, before) == dedent(after).lstrip("\n")
