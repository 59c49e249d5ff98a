"""One record for every problem, in the terminal and in the editor."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from lumpwise_dsl.model import Model

Severity = Literal["error", "warning", "information", "hint"]

# A part of a model: ("name", a declared name), ("ode", a species), ("reaction", index) or
# ("observable", index). Code that never sees text points at these, and `Reading.locate` finds them.
Subject = tuple[Literal["name", "ode", "reaction", "observable"], str | int]


class Span(NamedTuple):
    """Offsets into the text, in code points; `end` is exclusive."""

    start: int
    end: int


class Edit(NamedTuple):
    span: Span
    text: str


class Fix(NamedTuple):
    title: str
    edits: tuple[Edit, ...]


@dataclass(frozen=True)
class Diagnostic:
    """`code` is stable, in kebab-case, and listed in docs/diagnostics.md."""

    code: str
    message: str
    span: Span | None = None
    hint: str = ""
    fixes: tuple[Fix, ...] = ()
    severity: Severity = "error"
    subject: Subject | None = None


class ModelError(Exception):
    """A fault in a model, or a model that a format cannot express. Prints as the terminal shows it."""

    def __init__(self, diagnostics: Iterable[Diagnostic], text: str = "", path: str = "") -> None:
        self.diagnostics, self.text, self.path = tuple(diagnostics), text, path
        super().__init__(self.diagnostics, text, path)

    def __str__(self) -> str:
        from lumpwise_dsl.rendering import render_diagnostics

        return render_diagnostics(self.diagnostics, self.text, self.path)


def fault(code: str, message: str, hint: str = "", subject: Subject | None = None) -> ModelError:
    """An error with no place in a text, ready to raise."""
    return ModelError([Diagnostic(code, message, hint=hint, subject=subject)])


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
