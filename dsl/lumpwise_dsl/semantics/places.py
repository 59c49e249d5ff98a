"""Where each part of a model stands in its text."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from lumpwise_dsl.diagnostics import Span, Subject
from lumpwise_dsl.semantics.meaning import Meaning
from lumpwise_dsl.semantics.symbols import Symbols
from lumpwise_dsl.syntax.source import Source


class Places(Mapping[Subject, Span]):
    """A name's place is its declaration, or else where a reaction or an ODE first brings it in.

    Only the statements that are asked about get parsed.
    """

    def __init__(self, source: Source, meanings: Sequence[Meaning], symbols: Symbols) -> None:
        self._source, self._meanings, self._symbols = source, meanings, symbols
        self._names: dict[int, dict[str, Span]] = {}
        self._observables: dict[int, list[Span]] = {}

    def __getitem__(self, subject: Subject) -> Span:
        index, position = self._origins[subject]
        if subject[0] == "name":
            return self._source.in_text(index, self._names_in(index)[str(subject[1])])
        if subject[0] == "observable":
            return self._source.in_text(index, self._observables_in(index)[position])
        return self._source.in_text(index, self._source.statement(index).span)

    def __iter__(self) -> Iterator[Subject]:
        return iter(self._origins)

    def __len__(self) -> int:
        return len(self._origins)

    def statement_index(self, subject: Subject) -> int:
        return self._origins[subject][0]

    def _names_in(self, index: int) -> dict[str, Span]:
        if index not in self._names:
            mentions = reversed(self._source.statement(index).mentions)
            self._names[index] = {
                m.name: m.span for m in mentions if m.role in ("declaration", "introduction")
            }
        return self._names[index]

    def _observables_in(self, index: int) -> list[Span]:
        if index not in self._observables:
            tree = self._source.statement(index).tree
            self._observables[index] = [node.span for node in tree.nodes("observable")] if tree else []
        return self._observables[index]

    @cached_property
    def _origins(self) -> dict[Subject, tuple[int, int]]:
        """Each subject's statement, and its position among that statement's items."""
        origins: dict[Subject, tuple[int, int]] = {}
        first = {
            name: index
            for index in reversed(range(len(self._meanings)))
            for name in self._meanings[index].introduced
        }
        for name, index in (first | self._symbols.declared_in).items():
            origins["name", name] = index, 0
        reactions = observables = 0
        for index, meaning in enumerate(self._meanings):
            if meaning.kind == "reaction" and meaning.items:
                origins["reaction", reactions] = index, 0
                reactions += 1
            elif meaning.kind == "ode" and meaning.items:
                origins.setdefault(("ode", meaning.introduced[0]), (index, 0))
            elif meaning.kind == "observe":
                for position in range(len(meaning.items)):
                    origins["observable", observables] = index, position
                    observables += 1
        return origins
