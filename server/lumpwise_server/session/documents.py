"""An open document: its text, what the text means, and its reduction. Only the main loop touches it."""

import asyncio
from collections.abc import Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from lumpwise.verification import Judgement
from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.diagnostics.lines import line_ending
from lumpwise_dsl.formats.registry import format_for
from lumpwise_dsl.lump.semantics.analysis import Analysis, analyze
from lumpwise_server.jobs.approximation.survey import Attempt, Measured
from lumpwise_server.jobs.check import check_of
from lumpwise_server.jobs.conversion import Snapshot
from lumpwise_server.jobs.results import Check, Outcome, Result
from lumpwise_server.jobs.suggestions.exploration import Exploration, Offers
from lumpwise_server.lsp.positions import Positions
from lumpwise_server.lsp.uris import name_of, path_of

# Parsing a longer text would keep the main loop from answering for seconds.
MOST_CHARACTERS = 1_000_000


@dataclass
class Job:
    """A reduction under way. `found` is set once it has a result, or has ended without one."""

    content: Hashable
    unlimited: bool
    task: "asyncio.Task[Outcome]"
    found: asyncio.Event = field(default_factory=asyncio.Event)


class Comparison(NamedTuple):
    """A reduced file beside its `original`, whose `stamp` changes when it does. The `judgement` comes last."""

    content: Hashable
    notes: tuple[str, ...]
    original: Path
    stamp: Hashable
    judgement: Judgement | None = None


class Document:
    """A `.lump` text is analysed here, on first use after a change. A large one, or ERODE, is read in a worker."""

    def __init__(self, uri: str, text: str, version: int = 0, language: str = "", encoding: str = "utf-16"):
        self.uri, self.text, self.version = uri, text, version
        self.name = name_of(uri)
        known = format_for(self.name)
        self.format_key = "erode" if language == "erode" or (known and known.key == "erode") else "lump"
        self.positions = Positions(text, encoding)
        self.outcome: Outcome | None = None
        self.job: Job | None = None
        self.exploration: Exploration | None = None
        self.search: asyncio.Task[None] | None = None
        self.comparison: Comparison | None = None
        self.watcher: asyncio.Task[None] | None = None
        self.attempt: Attempt | None = None
        self.approximating: asyncio.Task[None] | None = None
        self.reader: asyncio.Task[None] | None = None
        self.timers: dict[str, asyncio.TimerHandle] = {}
        self._announced: dict[str, object] = {}
        self._encoding = encoding
        self._analysis: Analysis | None = None
        self._analysed_text: str | None = None
        self._check: Check | None = None

    def change(self, span: Span, text: str) -> None:
        self.text = self.text[: span.start] + text + self.text[span.end :]
        self.positions, self._check = Positions(self.text, self._encoding), None

    @property
    def is_read_in_worker(self) -> bool:
        return self.format_key != "lump" or len(self.text) > MOST_CHARACTERS

    @property
    def analysis(self) -> Analysis | None:
        """The analysis of the present text, errors or not. One that is read in a worker has none."""
        if self.is_read_in_worker:
            self._analysis = self._analysed_text = None
        elif self._analysed_text is not self.text:
            self._analysis, self._analysed_text = analyze(self.text, self._analysis), self.text
        return self._analysis

    @property
    def check(self) -> Check | None:
        """None while a worker is still reading the present text."""
        if self._check is None and (analysis := self.analysis) is not None:
            self._check = check_of(analysis.reading)
        return self._check

    @check.setter
    def check(self, check: Check | None) -> None:
        self._check = check

    @property
    def current_outcome(self) -> Outcome | None:
        """The outcome, unless the model has changed since."""
        if self.outcome is None or self.check is None or self.outcome.content != self.check.content:
            return None
        return self.outcome

    @property
    def result(self) -> Result | None:
        """The reduction of the present text. It is never one of an older model."""
        outcome = self.current_outcome
        return outcome.result if outcome else None

    @property
    def judgement(self) -> Judgement | None:
        """Whether the present text holds for its original. It is never that of an older text."""
        known, check = self.comparison, self.check
        is_current = known and check and (known.content, known.notes) == (check.content, check.notes)
        return known.judgement if known and is_current else None

    @property
    def is_reducing(self) -> bool:
        """Whether a job is working on the present model."""
        return self.job is not None and self.check is not None and self.job.content == self.check.content

    @property
    def is_searchable(self) -> bool:
        """Whether the present model is ready for suggestions: it is proved, or has nothing to prove."""
        check, result = self.check, self.result
        if check is None or check.content is None or not check.species:
            return False
        return not check.has_observables or (result is not None and result.proved)

    @property
    def current_exploration(self) -> Exploration | None:
        """The search of the present model, ended or not. It is never one of an older model."""
        known, check = self.exploration, self.check
        return known if known and check and known.content == check.content and self.is_searchable else None

    @property
    def offers(self) -> Offers:
        """The suggestions for the present model. It has none until its search has ended."""
        exploration = self.current_exploration
        return (exploration and exploration.offers) or Offers()

    @property
    def current_attempt(self) -> Attempt | None:
        """The search for an approximation of the present model, ended or not. It is never one of an older model."""
        known, check = self.attempt, self.check
        return known if known and check and known.content == check.content and self.result else None

    @property
    def approximation(self) -> Measured | None:
        """The smallest model within the tolerance that was found for the present one."""
        attempt = self.current_attempt
        return attempt.best if attempt else None

    @property
    def snapshot(self) -> Snapshot:
        return Snapshot(self.name, self.text, self.format_key)

    @property
    def path(self) -> Path | None:
        return path_of(self.uri)

    @property
    def line_end(self) -> str:
        """The line end for text that is inserted."""
        return line_ending(self.text)

    def announces(self, topic: str, news: object) -> bool:
        """Record `news`, and tell whether the client last heard something else on this topic."""
        known, self._announced[topic] = self._announced.get(topic), news
        return known != news

    def stop_timer(self, name: str) -> None:
        if timer := self.timers.pop(name, None):
            timer.cancel()
