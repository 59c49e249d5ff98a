"""A short cut past the parser for the lines that make up generated networks, which run to megabytes.

It takes only comments, mass-action reactions, declarations of numbers and observed names, in their plainest
spelling and with no error. For those it gives just what `interpret` gives, and for all else nothing.
"""

import re

from lumpwise_dsl import limits
from lumpwise_dsl.expr.builtins import CONSTANTS
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, literal, multiply, name, reciprocal
from lumpwise_dsl.lump.semantics.contribution import Contribution, Item, comment_text
from lumpwise_dsl.lump.syntax.keywords import OPENING_WORDS
from lumpwise_dsl.model import Observable, Parameter, Reaction, Side, Species
from lumpwise_dsl.model.dynamics import make_side

_SPECIAL_WORDS = frozenset((*OPENING_WORDS, *CONSTANTS, "rate", "time", "and", "or", "in"))
_SPECIAL = "|".join(sorted(_SPECIAL_WORDS))
_NAME = rf"(?!(?:{_SPECIAL})\b)[A-Za-z_]\w*+"
_NUMBER = r"[0-9]{1,40}(?:\.[0-9]{0,40})?(?:[eE][-+]?[0-9]{1,3})?"
_LABEL = re.compile(rf" *({_NAME}) *", re.ASCII)
_TERM = re.compile(rf" *(?:([0-9]{{1,9}})(?: *\* *| +))?({_NAME}) *", re.ASCII)
_FACTOR = re.compile(rf" *(?:({_NAME})|({_NUMBER})) *", re.ASCII)
_DECLARED = re.compile(rf" *({_NAME}) *(?:= *({_NUMBER}) *)?", re.ASCII)
_LONGEST = 2_000
_BLANK = Contribution("blank")


class PlainReader:
    """Reads the statements of one text. Sides and constants repeat, so each is read once."""

    def __init__(self) -> None:
        self._sides: dict[str, tuple[Side, tuple[str, ...]] | None] = {}
        self._laws: dict[str, tuple[Expr, Expr | None, tuple[str, ...]] | None] = {}

    def read(self, piece: str) -> Contribution | None:
        code, mark, comment = piece.rstrip("\r\n").partition("#")
        if mark:
            comment = mark + comment
            if "\n" in comment or "\r" in comment:
                return None
        if "@" in code:
            return self._reaction(code, comment) if len(code) <= _LONGEST else None
        if not code.strip(" \t"):
            return Contribution("blank", comments=(comment,)) if comment else _BLANK
        return _declaration(code, comment)

    def _reaction(self, code: str, comment: str) -> Contribution | None:
        label = ""
        if ":" in code:
            head, _, code = code.partition(":")
            if not (found := _LABEL.fullmatch(head)):
                return None
            label = found[1]
        sides, _, constants = code.partition("@")
        left, arrow, right = sides.partition("->")
        reversible = left.endswith("<")
        reactants = self._side(left[:-1] if reversible else left)
        products = self._side(right)
        law = self._laws.get(constants) or self._laws.setdefault(constants, _law(constants))
        if not (arrow and reactants and products and law):
            return None
        forward, backward, used = law
        species = reactants[1] + products[1]
        if reversible == (backward is None):
            return None
        note = comment and comment_text(comment)
        reaction = Reaction(reactants[0], products[0], forward, True, backward, reversible, label, note)
        return Contribution("reaction", (reaction,), species, used)

    def _side(self, text: str) -> tuple[Side, tuple[str, ...]] | None:
        text = text.strip(" ")
        return self._sides.get(text) or self._sides.setdefault(text, _side(text))


def _side(text: str) -> tuple[Side, tuple[str, ...]] | None:
    if text in ("", "0"):
        return (), ()
    terms = []
    for part in text.split("+"):
        if not (term := plain_term(part)):
            return None
        terms.append(term)
    return make_side(terms), tuple([species for species, _ in terms])


def plain_term(text: str) -> tuple[str, Expr] | None:
    """A species with its stoichiometry."""
    if text.isidentifier() and text.isascii() and text not in _SPECIAL_WORDS:
        return text, ONE
    found = _TERM.fullmatch(text)
    return found and (found[2], literal(found[1]) if found[1] else ONE)


def _law(text: str) -> tuple[Expr, Expr | None, tuple[str, ...]] | None:
    constants, used = [], []
    for constant in text.split(", "):
        parts = re.split("([*/])", constant)
        factors = []
        for operator, part in zip(["*", *parts[1::2]], parts[::2], strict=True):
            if not (found := _FACTOR.fullmatch(part)):
                return None
            factor = name(found[1]) if found[1] else literal(found[2])
            factors.append(factor if operator == "*" else reciprocal(factor))
            used += [found[1]] if found[1] else []
        constants.append(multiply(factors) if len(factors) > 1 else factors[0])
    if len(constants) > 2:
        return None
    return constants[0], constants[1] if len(constants) == 2 else None, tuple(used)


def _declaration(code: str, comment: str) -> Contribution | None:
    keyword, _, listed = code.partition(" ")
    if keyword not in ("parameter", "species", "observe"):
        return None
    parts = listed.split(",")
    if 4 * len(parts) > limits.STATEMENT_TOKENS:
        return None
    if keyword == "observe":
        return _observed(parts, comment)
    note = comment_text(comment) if len(parts) == 1 else ""
    items: list[Item] = []
    names = []
    for part in parts:
        if not (found := _DECLARED.fullmatch(part)):
            return None
        value = literal(found[2]) if found[2] else None
        names.append(found[1])
        if keyword == "species":
            items.append(Species(found[1], value or ZERO, note=note))
        else:
            items.append(Parameter(found[1], value, note))
    comments = (comment,) if comment and len(parts) > 1 else ()
    return Contribution(OPENING_WORDS[keyword], tuple(items), declared=tuple(names), comments=comments)


def _observed(parts: list[str], comment: str) -> Contribution | None:
    """Such a line would otherwise be the only reason to build the parser."""
    names = tuple([found[1] for part in parts if (found := _LABEL.fullmatch(part))])
    if len(names) < len(parts):
        return None
    items = tuple([Observable(name(key)) for key in names])
    return Contribution("observe", items, used=names, comments=(comment,) if comment else ())
