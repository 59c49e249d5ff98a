"""Where each part of a model stands in its text."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from lumpwise_dsl.diagnostics import Span, Subject
from lumpwise_dsl.lump.semantics.contribution import Contribution
from lumpwise_dsl.lump.semantics.symbols import Symbols
from lumpwise_dsl.lump.syntax.keywords import StatementKind
from lumpwise_dsl.lump.syntax.source import Source


class Places(Mapping[Subject, Span]):
    """A name's place is its declaration, or else where a reaction or an ODE first brings it in.

    Only the statements that are asked about get parsed.
    """

    def __init__(self, source: Source, contributions: Sequence[Contribution], symbols: Symbols) -> None:
        self._source, self._contributions, self._symbols = source, contributions, symbols
        self._names: dict[int, dict[str, Span]] = {}

    def __getitem__(self, subject: Subject) -> Span:
        kind, key = subject
        if kind == "name" and isinstance(key, str):
            declared_in = self._symbols.declared_in
            index = declared_in[key] if key in declared_in else self._introductions[key]
            return self._source.in_text(index, self._names_in(index)[key])
        if kind == "observable" and isinstance(key, int) and 0 <= key < len(self._observables):
            return self._observables[key]
        if kind == "reaction" and isinstance(key, int) and 0 <= key < len(self.reaction_statements):
            index = self.reaction_statements[key]
        elif kind == "event" and isinstance(key, int) and 0 <= key < len(self._events):
            index = self._events[key]
        elif kind == "ode" and isinstance(key, str):
            index = self._odes[key]
        else:
            raise KeyError(subject)
        return self._source.in_text(index, self._source.statement(index).span)

    def __iter__(self) -> Iterator[Subject]:
        yield from (("name", name) for name in self._symbols.kinds)
        yield from (("ode", species) for species in self._odes)
        yield from (("reaction", position) for position in range(len(self.reaction_statements)))
        yield from (("event", position) for position in range(len(self._events)))
        yield from (("observable", position) for position in range(len(self._observables)))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __bool__(self) -> bool:
        return bool(self._symbols.kinds) or len(self) > 0

    @cached_property
    def reaction_statements(self) -> list[int]:
        """The index of each reaction's statement."""
        return [index for index in self._whole("reaction") for _ in self._contributions[index].items]

    @cached_property
    def _events(self) -> list[int]:
        return self._whole("event")

    @cached_property
    def _odes(self) -> dict[str, int]:
        return {self._contributions[index].introduced[0]: index for index in reversed(self._whole("ode"))}

    @cached_property
    def _observables(self) -> list[Span]:
        trees = ((index, self._source.statement(index).tree) for index in self._whole("observe"))
        return [
            self._source.in_text(i, node.span)
            for i, tree in trees
            if tree
            for node in tree.nodes("observable")
        ]

    @cached_property
    def _introductions(self) -> dict[str, int]:
        backwards = reversed(range(len(self._contributions)))
        return {name: index for index in backwards for name in self._contributions[index].introduced}

    def _whole(self, kind: StatementKind) -> list[int]:
        return [
            index
            for index, contribution in enumerate(self._contributions)
            if contribution.kind == kind and contribution.items
        ]

    def _names_in(self, index: int) -> dict[str, Span]:
        if index not in self._names:
            mentions = reversed(self._source.statement(index).mentions)
            self._names[index] = {
                m.name: m.span for m in mentions if m.role in ("declaration", "introduction")
            }
        return self._names[index]
