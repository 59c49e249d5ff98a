"""ERODE's reactions. Large networks repeat their sides and rates, so each text is read once."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import filterfalse, repeat
from typing import Any

from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Span, model_error
from lumpwise_dsl.expr.graph import ONE, Expr, name
from lumpwise_dsl.expr.printer import NAME_PATTERN
from lumpwise_dsl.formats.common.infix import InfixParser, checked_number, tokens_of
from lumpwise_dsl.formats.common.source import Section, Source, trimmed
from lumpwise_dsl.formats.erode.table import columns, is_table
from lumpwise_dsl.memo import Numbering
from lumpwise_dsl.model import Reaction, Side
from lumpwise_dsl.model.dynamics import make_side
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
        self._implicit_fluxes: list[Span] = []

    def read(self, sections: Sequence[Section], by_columns: bool) -> tuple[Reaction, ...]:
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

    def _read_table(self, section: Section) -> tuple[Reaction, ...]:
        self._source.reaction_lines = section
        terms = {species: (species, ONE) for species in self._declared}
        sides: list[Side] = []
        distinct: Numbering[str] = Numbering()
        numbers: list[int] = []
        for side_texts, rate_texts in columns(section.body):
            self._learn_sides(side_texts, len(sides), terms)
            sides += map(self._sides.__getitem__, side_texts)
            numbers += map(distinct.__getitem__, rate_texts)
        body, position = section.body + "\n", 0
        rates, kinds = [], []
        for text in distinct:
            position = body.index(f",{text}\n", position)
            rate, mass_action = self._new_rate(text, section.offset + position + 1, (), {})
            rates.append(rate)
            kinds.append(mass_action)
        in_pairs = iter(sides)
        laws = (
            map(rates.__getitem__, numbers),
            repeat(True) if all(kinds) else map(kinds.__getitem__, numbers),
        )
        rows = zip(
            in_pairs, in_pairs, *laws, repeat(None), repeat(False), repeat(""), repeat(""), strict=False
        )
        return tuple(map(tuple.__new__, repeat(Reaction), rows))

    def _learn_sides(self, texts: list[str], earlier: int, terms: dict[str, tuple[str, Expr]]) -> None:
        """Nearly all are up to three distinct species that are known by now, with their `+` spaced alike."""
        sides, code, place = self._sides, self._source.code, 0
        before, _, after = next((text for text in texts if "+" in text), "").partition("+")
        plus = " " * before.endswith(" ") + "+" + " " * after.startswith(" ")
        for text in filterfalse(sides.__contains__, texts):
            words = text.split(plus)
            size = len(words)
            try:
                if size == 2:
                    a, b = words
                    if a != b:
                        sides[text] = terms[a], terms[b]
                        continue
                elif size == 3:
                    a, b, c = words
                    if a != b != c != a:
                        sides[text] = terms[a], terms[b], terms[c]
                        continue
                elif text in terms:
                    sides[text] = (terms[text],)
                    continue
            except KeyError:
                pass
            place = texts.index(text, place)
            start = self._source.reactions[(earlier + place) // 2]
            offset = code.index(text, code.index("->", start) + 2 if place % 2 else start)
            sides[text] = self._side(text, offset)
            for species, _ in sides[text]:
                terms[species] = species, ONE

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
        return {species for side in self._sides.values() for species, _ in side}.union(self.species)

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
        count = checked_number(found[1]) if found[1] else ONE
        return found[2], ONE if count.value == 1 else count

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
        if [count.value for _, count in reactants] not in ([1, 1], [2]):
            raise model_error("wrong-arguments", "a `Hill` reaction must have two reactants")
        pair = sorted((species for species, _ in reactants), key=self._order.__getitem__)
        x, y = name(pair[0]), name(pair[-1])
        return k * x**n1 * y**n2 / ((r1 + x**n1) * (r2 + y**n2))
