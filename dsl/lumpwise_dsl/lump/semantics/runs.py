"""Runs of plain reactions, each read as one statement, since a generated network has a million of them.

Only what needs the place of one of these reactions, such as an error in it, makes them be read one by one.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from lumpwise_dsl.diagnostics import Span, Subject
from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.lump.semantics.contribution import Contribution, Item
from lumpwise_dsl.lump.semantics.plain import PlainReader, plain_term
from lumpwise_dsl.lump.syntax.source import Source
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.memo import Memo
from lumpwise_dsl.model import Model, Reaction, Side
from lumpwise_dsl.model.dynamics import make_side, stoichiometries


class InsideRunError(Exception):
    """A single statement of a run was asked for."""


class RunSource(Source):
    """Each run is one of the `pieces`, and `runs` has what it contributes."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.runs: dict[str, Contribution] = {}
        self._reader = PlainReader()
        # The names that the current run is the first to bring in and to use.
        self._introduced: list[str] = []
        self._used: list[str] = []
        self._terms = Memo(self._term)
        self.pieces = list(self._joined(self.pieces))
        del self._reader, self._terms

    def statement(self, index: int) -> Statement:
        if self.pieces[index] in self.runs:
            raise InsideRunError
        return super().statement(index)

    def counts_outside_runs(self, contributions: list[Contribution]) -> set[Expr]:
        """The stoichiometries there. Those in a run are all numbers."""
        pairs = zip(self.pieces, contributions, strict=True)
        items = [item for piece, each in pairs if piece not in self.runs for item in each.items]
        return stoichiometries(Model(reactions=tuple([item for item in items if isinstance(item, Reaction)])))

    def _joined(self, pieces: list[str]) -> Iterator[str]:
        sides, laws, new = Memo(self._side), Memo(self._law), tuple.__new__
        items: list[Item] = []
        for index, piece in enumerate([*pieces, ""]):
            equation, _, rest = piece.partition(" @ ")
            left, arrow, right = equation.partition(" -> ")
            if (
                arrow
                and (reactants := sides[left]) is not None
                and (products := sides[right]) is not None
                and (law := laws[rest])
            ):
                items.append(new(Reaction, (reactants, products, law[0], True, None, False, "", law[1])))
            elif "@" in piece and (plain := self._reader.read(piece)) and plain.kind == "reaction":
                items += plain.items
                self._introduced += plain.introduced
                self._used += plain.used
            else:
                if items:
                    run = "".join(pieces[index - len(items) : index])
                    names = tuple(self._introduced), tuple(self._used)
                    self.runs.setdefault(run, Contribution("reaction", tuple(items), *names))
                    items, self._introduced, self._used = [], [], []
                    yield run
                if piece:
                    yield piece

    def _law(self, text: str) -> tuple[Expr, str] | None:
        """The constant and the note in what follows `@`."""
        plain = self._reader.read(f"-> @ {text}")
        if plain is None or not isinstance(reaction := plain.items[0], Reaction):
            return None
        self._used += plain.used
        return reaction.rate, reaction.note

    def _side(self, text: str) -> Side | None:
        terms = self._terms
        first, plus, second = text.partition(" + ")
        try:
            if not plus:
                return (terms[text],)
            if "+" not in second and (one := terms[first])[0] != (other := terms[second])[0]:
                return one, other
            return make_side([terms[term] for term in text.split(" + ")])
        except ValueError:
            return None

    def _term(self, text: str) -> tuple[str, Expr]:
        term = plain_term(text)
        if term is None:
            raise ValueError
        self._introduced.append(term[0])
        return term


class RunPlaces(Mapping[Subject, Span]):
    """The places that `outside` runs knows, and else those that `find_all` gives."""

    def __init__(
        self, outside: Mapping[Subject, Span], find_all: Callable[[], Mapping[Subject, Span]]
    ) -> None:
        self._outside, self._find_all = outside, find_all

    @cached_property
    def _all(self) -> Mapping[Subject, Span]:
        return self._find_all()

    def __getitem__(self, subject: Subject) -> Span:
        try:
            return self._outside[subject]
        except InsideRunError:
            return self._all[subject]

    def __iter__(self) -> Iterator[Subject]:
        return iter(self._outside)

    def __len__(self) -> int:
        return len(self._outside)
