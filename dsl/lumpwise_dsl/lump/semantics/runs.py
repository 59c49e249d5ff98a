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

# By its first line, the text of a run and what it contributes.
KnownRuns = dict[str, tuple[str, Contribution]]
_LINES_OF_A_KNOWN_RUN = 500


class InsideRunError(Exception):
    """A single statement of a run was asked for."""


class RunSource(Source):
    """Each run is one of the `pieces`, and `runs` has what it contributes.

    The runs that are `known` are not read again, and afterwards those of this text are.
    """

    def __init__(self, text: str, known: KnownRuns | None = None) -> None:
        super().__init__(text)
        self.runs: dict[str, Contribution] = {}
        self._reader = PlainReader()
        # The names that the current run is the first to bring in, and those that it uses.
        self._introduced: list[str] = []
        self._used: list[str] = []
        self._terms = Memo(self._term)
        self._sides = Memo(self._side)
        self.pieces = list(self._joined(self.pieces) if known is None else self._rejoined(self.pieces, known))
        del self._reader, self._terms, self._sides

    def statement(self, index: int) -> Statement:
        if self.pieces[index] in self.runs:
            raise InsideRunError
        return super().statement(index)

    def counts_outside_runs(self, contributions: list[Contribution]) -> set[Expr]:
        """The stoichiometries there. Those in a run are all numbers."""
        pairs = zip(self.pieces, contributions, strict=True)
        items = [item for piece, each in pairs if piece not in self.runs for item in each.items]
        return stoichiometries(Model(reactions=tuple([item for item in items if isinstance(item, Reaction)])))

    def _rejoined(self, pieces: list[str], known: KnownRuns) -> Iterator[str]:
        """Runs are short here, so that an edit spoils little, and each lists all of its names."""
        earlier, start = dict(known), 0
        known.clear()
        while start < len(pieces):
            run, contribution = earlier.get(pieces[start], ("", None))
            if contribution and run == "".join(pieces[start : start + len(contribution.items)]):
                self.runs[run], found = contribution, [run]
            else:
                end = min(start + _LINES_OF_A_KNOWN_RUN, len(pieces))
                end = next((index for index in range(start + 1, end) if pieces[index] in earlier), end)
                found = list(self._joined(pieces[start:end]))
                for run in filter(self.runs.__contains__, found):
                    self.runs[run] = _with_all_species(self.runs[run])
            for piece in found:
                if contribution := self.runs.get(piece):
                    known[pieces[start]] = piece, contribution
                start += len(contribution.items) if contribution else 1
            yield from found

    def _joined(self, pieces: list[str]) -> Iterator[str]:
        sides, laws, new = self._sides, Memo(self._law), tuple.__new__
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
                    laws.clear()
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


def _with_all_species(run: Contribution) -> Contribution:
    reactions = [item for item in run.items if isinstance(item, Reaction)]
    names = [species for r in reactions for side in (r.reactants, r.products) for species, _ in side]
    return run._replace(introduced=tuple(dict.fromkeys(names)))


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
