"""ERODE's reactions. Large networks repeat their sides and rates, so each text is read once."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import Any

from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Span, model_error
from lumpwise_dsl.expr.graph import ONE, Expr, name
from lumpwise_dsl.expr.printer import NAME_PATTERN
from lumpwise_dsl.formats.common.infix import InfixParser, checked_number, tokens_of
from lumpwise_dsl.formats.common.source import Section, Source, trimmed
from lumpwise_dsl.formats.erode.table import columns, is_table, molecules
from lumpwise_dsl.memo import Numbering, numbers_in
from lumpwise_dsl.model import Reaction, Side
from lumpwise_dsl.model.dynamics import make_side
from lumpwise_dsl.model.table import BLANK, ReactionTable
from lumpwise_dsl.sources import ErodeDialect

_TERM = re.compile(rf"\s*(?:([0-9]+(?:\.[0-9]+)?)\s*(?:\*\s*)?)?({NAME_PATTERN})\s*")
_KEYWORD = re.compile(r"\s*(?:(arbitrary)(?=\s+\S|[(-])|(Hill)(?=\s+[\w(]))")
_HILL_TAG = re.compile(r"\bh_\w+\s*=?")
_NOTHING = ("", "0", "∅")

# Reactants, products, the rest of the line, and the offset of its end.
_Row = tuple[Side, Side, str, int]
# A rate, and whether it is a mass-action constant.
_Rate = tuple[Expr, bool]


class ReactionReader:
    """`species` has at least the undeclared species on the sides, each with the offset of its first reaction."""

    def __init__(
        self, source: Source, parser: InfixParser, dialect: ErodeDialect, declared: Collection[str]
    ) -> None:
        self.species: dict[str, int] = {}
        self._source, self._parser, self._dialect, self._declared = source, parser, dialect, declared
        self._rows: list[_Row] = []
        self._sides: dict[str, Side] = {}
        # By a term's text, with and without the spaces around it.
        self._terms: dict[str, tuple[str, Expr]] = {}
        self._table: tuple[list[str], list[list[int]]] = [], []
        self._implicit_fluxes: list[Span] = []

    def read(self, sections: Sequence[Section], by_columns: bool) -> Sequence[Reaction]:
        """`by_columns` is faster, but may report a mistake only once, or in the wrong place."""
        if by_columns and len(sections) == 1 and is_table(sections[0].body):
            reactions = self._read_table(sections[0])
        else:
            reactions = self._read_lines(sections)
        if self._implicit_fluxes:
            message = "rates that mention a reacting species are read as the whole flux"
            hint = "write `arbitrary` before them; for a file written for CLUE, use `--erode-dialect clue`"
            self._source.report("implicit-flux", message, self._implicit_fluxes[0], hint, "warning")
        return reactions

    def _read_table(self, section: Section) -> Sequence[Reaction]:
        self._source.reaction_lines = section
        sides: dict[str, int] = {}
        distinct: Numbering[str] = Numbering()
        ends: list[int] = []
        numbers: list[int] = []
        for side_texts, rate_texts in columns(section.body):
            ends += numbers_in(sides, side_texts)
            numbers += map(distinct.__getitem__, rate_texts)
        species, places, others = molecules(list(sides), ends, self._declared, self._read_new)
        self._table = species, places
        body, position, rates = section.body, 0, []
        for text in distinct:
            if (position := body.find(f",{text}\n", position)) < 0:
                position = body.rindex(",")  # The section ends on this line.
            rates.append(self._new_rate(text, section.offset + position + 1, (), {}))
        table = ReactionTable(
            species, places, others, [rate for rate, _ in rates], ends[::2], ends[1::2], numbers
        )
        if all(mass_action for _, mass_action in rates):
            return table
        return tuple(
            r if rates[n][1] else r._replace(mass_action=False) for r, n in zip(table, numbers, strict=True)
        )

    def _read_new(self, word: str, text: str, end: int) -> Side | None:
        """Take a new `word` as a species, or else read the whole side that it is in."""
        code, start = self._source.code, self._source.reactions[end // 2]
        if word.isidentifier():
            self.species.setdefault(word, start)
            return None
        return self._side(text, code.index(text, code.index("->", start) + 2 if end % 2 else start))

    def _read_lines(self, sections: Iterable[Section]) -> tuple[Reaction, ...]:
        # What a rate means depends on the sides of all reactions, so those come first.
        for section in sections:
            self._read_sides(section)
        rates: dict[str, _Rate] = {}
        reactions, new = [], tuple.__new__
        for reactants, products, text, end in self._rows:
            rate, label = rates.get(text), ""
            if rate is None:
                offset = end - len(text)
                if "[" in text and text.rstrip().endswith("]"):
                    text, _, label = text.partition("[")
                    label = label.rstrip()[:-1].strip()
                rate = rates.get(text) or self._new_rate(text, offset, reactants, rates)
            reactions.append(new(Reaction, (reactants, products, rate[0], rate[1], None, False, label, "")))
        return tuple(reactions)

    @cached_property
    def _reacting(self) -> set[str]:
        species, places = self._table
        in_table = [species[number] for number in set[int]().union(*places) - {BLANK}]
        return {species for side in self._sides.values() for species, _ in side}.union(self.species, in_table)

    @cached_property
    def _order(self) -> dict[str, int]:
        return {
            species: index for index, species in enumerate(dict.fromkeys([*self._declared, *self.species]))
        }

    def _read_sides(self, section: Section) -> None:
        known, rows, starts = self._sides.get, self._rows, self._source.reactions
        end = section.offset - 1
        for line in section.body.split("\n"):
            offset = end + 1
            end = offset + len(line)
            left, arrow, rest = line.partition("->")
            if not arrow:
                left, arrow, rest = line.partition("→")
            right, comma, rate = rest.partition(",")
            if comma:
                reactants = known(left.strip()) or self._side(left, offset)
                products = known(right.strip()) or self._side(right, end - len(rest))
                rows.append((reactants, products, rate, end))
                starts.append(offset)
            elif line.strip():
                missing = "`, rate` after the products" if arrow else "`->`"
                hint = "a reaction reads `2*A + B -> C , k`"
                self._source.report("syntax", f"this reaction has no {missing}", trimmed(line, offset), hint)

    def _side(self, text: str, offset: int) -> Side:
        pieces, known = text.split("+"), self._terms
        terms: list[Any] = list(map(known.get, pieces))
        for place, piece in enumerate(pieces) if None in terms else ():
            if (term := known.get(word := piece.strip())) is None:
                if not (word.isidentifier() and word.isascii()):
                    errors = self._source.errors
                    terms = list(self._new_terms(text, offset))
                    if self._source.errors > errors:
                        # It is not remembered, so that the same mistake is reported on each line.
                        return tuple(terms)
                    break
                self.species.setdefault(word, offset)
                term = known[word] = word, ONE
            terms[place] = known[piece] = term
        side = self._sides[text.strip()] = make_side(terms)
        return side

    def _new_terms(self, text: str, offset: int) -> Side:
        terms = []
        for piece in [] if text.strip() in _NOTHING else text.split("+"):
            try:
                term = self._terms.get(piece.strip()) or self._term(piece, offset)
                if term[1].value:
                    terms.append(self._terms.setdefault(piece.strip(), term))
            except ModelError as error:
                self._source.absorb(error, offset)
            offset += len(piece) + 1
        return tuple(terms)

    def _term(self, text: str, offset: int) -> tuple[str, Expr]:
        found = _TERM.fullmatch(text)
        if found is None:
            reversible = text.endswith("<")
            hint = "write a reversible reaction as two" if reversible else "a side reads `2*A + B`"
            span = trimmed(text, offset) if text.strip() else Span(max(offset - 1, 0), offset + len(text))
            raise ModelError([Diagnostic("syntax", "expected a species here", span, hint)])
        self.species.setdefault(found[2], offset + found.start(2))
        times = checked_number(found[1]) if found[1] else ONE
        return found[2], ONE if times.value == 1 else times

    def _new_rate(self, text: str, offset: int, reactants: Side, rates: dict[str, _Rate]) -> _Rate:
        """It joins `rates` if it means the same in every reaction."""
        keyword = _KEYWORD.match(text)
        skip = keyword.end() if keyword else 0
        try:
            if keyword and keyword[2]:
                return self._hill(text[skip:], offset + skip, reactants), False
            return rates.setdefault(text, self._rate(text, offset, skip))
        except ModelError as error:
            self._source.absorb(error, offset)
            return ONE, True

    def _rate(self, text: str, offset: int, keyword_length: int) -> _Rate:
        rate = self._parser.parse(text[keyword_length:], offset + keyword_length)
        if self._dialect == "clue":
            return rate, True
        if keyword_length:
            return rate, False
        named = [token for token in tokens_of(text) if token in self.species or token in self._declared]
        if not named or self._reacting.isdisjoint(named):
            return rate, True
        self._implicit_fluxes.append(trimmed(text, offset))
        return rate, False

    def _hill(self, text: str, offset: int, reactants: Side) -> Expr:
        untagged = _HILL_TAG.sub(lambda tag: "\n" * len(tag[0]), text)
        pieces = list(re.finditer(r"\S[^\n]*" if untagged != text else r"\S+", untagged))
        if len(pieces) != 5:
            raise model_error("wrong-arguments", "`Hill` takes five values", "write `Hill K R1 R2 n1 n2`")
        k, r1, r2, n1, n2 = (self._parser.parse(piece[0], offset + piece.start()) for piece in pieces)
        if [times.value for _, times in reactants] not in ([1, 1], [2]):
            raise model_error("wrong-arguments", "a `Hill` reaction must have two reactants")
        pair = sorted((species for species, _ in reactants), key=self._order.__getitem__)
        x, y = name(pair[0]), name(pair[-1])
        return k * x**n1 * y**n2 / ((r1 + x**n1) * (r2 + y**n2))
