"""One record for every problem, in the terminal and in the editor."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "information", "hint"]

# A part of a model: ("name", a declared name), ("ode", a species), ("reaction", index), ("event", index) or
# ("observable", index). Code that never sees text points at these, and `Reading.locate` finds them.
Subject = tuple[Literal["name", "ode", "reaction", "event", "observable"], str | int]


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
