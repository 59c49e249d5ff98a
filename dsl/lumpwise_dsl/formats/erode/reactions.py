"""ERODE's reactions. Large networks repeat their sides and rates, so each text is read once."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Span, model_error
from lumpwise_dsl.expr.graph import ONE, Expr, name
from lumpwise_dsl.expr.printer import NAME_PATTERN
from lumpwise_dsl.formats.common.infix import InfixParser, checked_number, tokens_of
from lumpwise_dsl.formats.common.source import Section, Source, trimmed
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
    """`species` has each species that stands on a side, with the offset of its first reaction."""

    def __init__(self, source: Source, parser: InfixParser, dialect: ErodeDialect) -> None:
        self.species: dict[str, int] = {}
        self._source, self._parser, self._dialect = source, parser, dialect
        self._rows: list[_Row] = []
        self._sides: dict[str, Side] = {}
        # By a term's text, with and without the spaces around it.
        self._terms: dict[str, tuple[str, Expr]] = {}
        self._implicit_fluxes: list[Span] = []

    def read(self, sections: Iterable[Section], declared: Iterable[str]) -> tuple[Reaction, ...]:
        # What a rate means depends on the sides of all reactions, so those come first.
        for section in sections:
            self._read_sides(section)
        order = {species: index for index, species in enumerate(dict.fromkeys([*declared, *self.species]))}
        rates: dict[str, _Rate] = {}
        reactions, new = [], tuple.__new__
        for reactants, products, text, end in self._rows:
            rate, label = rates.get(text), ""
            if rate is None:
                offset = end - len(text)
                if "[" in text and text.rstrip().endswith("]"):
                    text, _, label = text.partition("[")
                    label = label.rstrip()[:-1].strip()
                rate = rates.get(text) or self._new_rate(text, offset, reactants, order, rates)
            reactions.append(new(Reaction, (reactants, products, rate[0], rate[1], None, False, label, "")))
        if self._implicit_fluxes:
            message = "rates that mention a reacting species are read as the whole flux"
            hint = "write `arbitrary` before them; for a file written for CLUE, use `--erode-dialect clue`"
            self._source.report("implicit-flux", message, self._implicit_fluxes[0], hint, "warning")
        return tuple(reactions)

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

    def _new_rate(
        self, text: str, offset: int, reactants: Side, order: Mapping[str, int], rates: dict[str, _Rate]
    ) -> _Rate:
        """It joins `rates` if it means the same in every reaction."""
        keyword = _KEYWORD.match(text)
        skip = keyword.end() if keyword else 0
        try:
            if keyword and keyword[2]:
                return self._hill(text[skip:], offset + skip, reactants, order), False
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
        if self.species.keys().isdisjoint(tokens_of(text)):
            return rate, True
        self._implicit_fluxes.append(trimmed(text, offset))
        return rate, False

    def _hill(self, text: str, offset: int, reactants: Side, order: Mapping[str, int]) -> Expr:
        untagged = _HILL_TAG.sub(lambda tag: "\n" * len(tag[0]), text)
        pieces = list(re.finditer(r"\S[^\n]*" if untagged != text else r"\S+", untagged))
        if len(pieces) != 5:
            raise model_error("wrong-arguments", "`Hill` takes five values", "write `Hill K R1 R2 n1 n2`")
        k, r1, r2, n1, n2 = (self._parser.parse(piece[0], offset + piece.start()) for piece in pieces)
        if [count.value for _, count in reactants] not in ([1, 1], [2]):
            raise model_error("wrong-arguments", "a `Hill` reaction must have two reactants")
        pair = sorted((species for species, _ in reactants), key=order.__getitem__)
        x, y = name(pair[0]), name(pair[-1])
        return k * x**n1 * y**n2 / ((r1 + x**n1) * (r2 + y**n2))
