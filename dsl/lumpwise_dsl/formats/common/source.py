"""What the readers of line-by-line formats share: statements, their places, and the problems found."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import compress, islice
from typing import NamedTuple

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Severity, Span, Subject
from lumpwise_dsl.diagnostics.lines import line_starts
from lumpwise_dsl.model import Model
from lumpwise_dsl.sources import Reading

_MOST_NAMED = 5


class Section(NamedTuple):
    """The text between `begin X` and `end X`, and its offset in the file."""

    body: str
    offset: int

    def lines(self) -> Iterator[tuple[str, int]]:
        """Each line that is not blank, with its offset."""
        offset = self.offset
        for line in self.body.split("\n"):
            if line and not line.isspace():
                yield line, offset
            offset += len(line) + 1


class Source:
    """A file being read. `code` is `text` with comments blanked and `\\n` for line ends, at the same offsets.

    Readers note where each part of the model starts; spans are worked out only when one is asked for.
    """

    def __init__(self, text: str, code: str) -> None:
        self.text, self.code = text, code
        self.diagnostics: list[Diagnostic] = []
        self.errors = 0
        self.names: dict[str, int] = {}
        self.odes: dict[str, int] = {}
        self.observables: list[Span] = []
        # A reader whose reactions are just the lines of one section sets this, and need not note each.
        self.reaction_lines = Section("", 0)

    @cached_property
    def reactions(self) -> list[int]:
        body, offset = self.reaction_lines
        lines = body.split("\n")
        return list(compress(line_starts(lines, offset), map(str.strip, lines)))

    def report(
        self, code: str, message: str, span: Span, hint: str = "", severity: Severity = "error"
    ) -> None:
        self.add(Diagnostic(code, message, span, hint, severity=severity))

    def add(self, diagnostic: Diagnostic) -> None:
        self.diagnostics.append(diagnostic)
        self.errors += diagnostic.severity == "error"
        if self.errors > limits.ERRORS:
            stop = limits.beyond("the number of errors", limits.ERRORS, span=diagnostic.span)
            raise ModelError([*self.diagnostics[:-1], stop], self.text)

    def absorb(self, error: ModelError, offset: int) -> None:
        """Note an error. One that has no place gets the line from `offset` on."""
        for diagnostic in error.diagnostics:
            self.add(diagnostic if diagnostic.span else replace(diagnostic, span=self.line(offset)))

    def declare(self, name: str, offset: int) -> bool:
        """Whether the name is new. If not, that is reported."""
        if name in self.names:
            self.report("duplicate-name", f"`{name}` is declared twice", self.word(name, offset))
            return False
        self.names[name] = offset
        return True

    def line(self, offset: int) -> Span:
        """From `offset` to the end of its line, without the spaces around."""
        end = self.code.find("\n", offset)
        return trimmed(self.code[offset : end if end >= 0 else None], offset)

    def word(self, name: str, offset: int) -> Span:
        """The first `name` from `offset` on in its line, or else the line."""
        start, end = self.line(offset)
        found = self.code.find(name, start, end)
        while found >= 0:
            after = found + len(name)
            beside = self.code[max(start, found - 1) : found] + self.code[after : after + 1]
            if "_" not in beside and not any(map(str.isalnum, beside)):
                return Span(found, after)
            found = self.code.find(name, found + 1, end)
        return Span(start, end)

    def reading(self, model: Model | None) -> Reading:
        draft = Reading(None, (), self.text, _Places(self))
        located = sorted(
            map(draft.locate, self.diagnostics), key=lambda diagnostic: diagnostic.span or (0, 0)
        )
        return replace(draft, model=None if self.errors else model, diagnostics=tuple(located))


class _Places(Mapping[Subject, Span]):
    def __init__(self, source: Source) -> None:
        self._source = source

    def __getitem__(self, subject: Subject) -> Span:
        source = self._source
        match subject:
            case "name", str(name):
                return source.word(name, source.names[name])
            case "ode", str(species):
                return source.line(source.odes[species])
            case "reaction", int(index) if 0 <= index < len(source.reactions):
                return source.line(source.reactions[index])
            case "observable", int(index) if 0 <= index < len(source.observables):
                return source.observables[index]
        raise KeyError(subject)

    def __iter__(self) -> Iterator[Subject]:
        source = self._source
        yield from (("name", name) for name in source.names)
        yield from (("ode", species) for species in source.odes)
        yield from (("reaction", index) for index in range(len(source.reactions)))
        yield from (("observable", index) for index in range(len(source.observables)))

    def __len__(self) -> int:
        source = self._source
        return len(source.names) + len(source.odes) + len(source.reactions) + len(source.observables)


def with_plain_line_ends(text: str) -> str:
    return text.replace("\r\n", " \n").replace("\r", "\n") if "\r" in text else text


def blanked(text: str) -> str:
    """Spaces in place of everything but line ends."""
    return "\n".join(" " * len(line) for line in text.split("\n"))


def trimmed(text: str, offset: int) -> Span:
    """The span of `text`, which stands at `offset`, without the spaces around it."""
    start = offset + len(text) - len(text.lstrip())
    return Span(start, start + len(text.strip()))


def listed(names: Collection[str]) -> str:
    """The first few names for a message, and how many more there are."""
    first = ", ".join(f"`{name}`" for name in islice(names, _MOST_NAMED))
    return f"{first} and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else first
