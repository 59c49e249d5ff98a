"""What every reader takes beside the text, and what it gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Span, Subject
from lumpwise_dsl.model import Model

ErodeDialect = Literal["erode", "clue"]


@dataclass(frozen=True)
class ReadOptions:
    """`folder` is where the file lies, for models that refer to other files.

    `progress` is called about once a second with a line for the user, while a network is generated from rules.
    """

    erode_dialect: ErodeDialect = "erode"
    ignore_events: bool = False
    folder: Path | None = None
    progress: Callable[[str], None] | None = field(default=None, compare=False)


DEFAULT_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class Reading:
    """What a reader made of `text`. `model` is None exactly when a diagnostic is an error."""

    model: Model | None
    diagnostics: tuple[Diagnostic, ...] = ()
    text: str = ""
    places: Mapping[Subject, Span] = field(default_factory=dict)

    def locate(self, diagnostic: Diagnostic) -> Diagnostic:
        """The diagnostic with the span of its subject, where that is known."""
        if diagnostic.span is not None or diagnostic.subject is None:
            return diagnostic
        return replace(diagnostic, span=self.places.get(diagnostic.subject))

    def require_model(self, path: str = "") -> Model:
        if self.model is None:
            raise ModelError(self.diagnostics, self.text, path)
        return self.model
