"""Which words are keywords. None is reserved: `rate`, `model` or `in` is a name wherever a name fits."""

import re
from itertools import pairwise
from typing import Literal

from lumpwise_dsl.expr.printer import NAME_PATTERN
from lumpwise_dsl.lump.syntax.tokens import EMPTY_WORDS, Token

StatementKind = Literal[
    "model",
    "parameter",
    "compartment",
    "species",
    "function",
    "let",
    "event",
    "observe",
    "alias",
    "option",
    "reaction",
    "ode",
    "blank",
    "unknown",
]
OPENING_WORDS: dict[str, StatementKind] = {
    "model": "model",
    "parameter": "parameter",
    "compartment": "compartment",
    "species": "species",
    "fixed": "species",
    "function": "function",
    "let": "let",
    "event": "event",
    "observe": "observe",
    "alias": "alias",
    "option": "option",
}
# What may follow an event's condition, after a comma, with the field of `Event` that it sets and its value.
EVENT_CHOICES = {
    "values from trigger": ("values_from_trigger", True),
    "not persistent": ("persistent", False),
    "not at start": ("at_start", False),
}
KEYWORD_TYPES = frozenset(
    {*map(str.upper, OPENING_WORDS), "IN", "RATE", "AND", "OR", "D", "DT"}
    | {"WHEN", "AFTER", "PRIORITY", "CHOICE", "ID"}
)
_CLAUSE_WORDS = ("after", "priority")
# Besides `and` and `or`, these are keywords where they follow a value.
_INFIX_WORDS = {"species": ("in",), "event": _CLAUSE_WORDS}
ARROWS = ("ARROW", "BOTH_WAYS", "FOREIGN_ARROW")
ENDS_OPERAND = ("NAME", "NUMBER", "TIME", "CLOSE")
STARTS_OPERAND = ("NAME", "NUMBER", "TIME", "OPEN")


def mark_keywords(tokens: list[Token]) -> StatementKind:
    """Give the keywords and labels of one statement their types, and say what statement it is."""
    if not tokens:
        return "blank"
    first = tokens[0]
    second = tokens[1].type if len(tokens) > 1 else ""
    arrow = next((index for index, token in enumerate(tokens) if token.type in ARROWS), None)
    is_name = second == "PRIME" or (arrow is not None and second in ("PLUS", "COLON", *ARROWS))
    kind: StatementKind
    if first.text in OPENING_WORDS and not is_name:
        kind, first.type = OPENING_WORDS[first.text], first.text.upper()
        if first.text == "fixed" and second and tokens[1].text == "species":
            tokens[1].type = "SPECIES"
    elif arrow is not None:
        _mark_reaction(tokens, arrow)
        return "reaction"
    else:
        kind = "ode" if second == "PRIME" or _mark_leibniz(tokens) else "unknown"
    if kind == "event":
        _mark_event(tokens)
    elif kind == "alias":
        _mark_aliases(tokens)
    elif kind == "option":
        for previous, token in pairwise(tokens):
            token.type = "PERCENT" if (previous.type, token.text) == ("NUMBER", "%") else token.type
    elif kind != "model":
        mark_expression_words(tokens, kind)
    return kind


def mark_expression_words(tokens: list[Token], kind: StatementKind) -> None:
    """Mark `time`, the words that follow a value, and the labels of arguments and observables."""
    depth, previous = 0, ""
    for index, token in enumerate(tokens):
        if token.type == "NAME":
            if token.text == "time":
                token.type = "TIME"
            elif previous in ENDS_OPERAND:
                if token.text in ("and", "or") or token.text in _INFIX_WORDS.get(kind, ()):
                    token.type = token.text.upper()
            elif (depth or kind == "observe") and previous in ("OPEN", "COMMA", "OBSERVE"):
                token.type = "LABEL" if type_at(tokens, index + 1) == "EQUALS" else "NAME"
        previous = token.type
        depth += (previous == "OPEN") - (previous == "CLOSE")


def type_at(tokens: list[Token], index: int) -> str:
    return tokens[index].type if 0 <= index < len(tokens) else ""


def _mark_leibniz(tokens: list[Token]) -> bool:
    """Recognise `d(R)/dt`, and `dR/dt`, whose first word is cut in two."""
    over = next((index for index in (1, 2, 4) if type_at(tokens, index) == "OVER"), None)
    if over is None or type_at(tokens, over + 1) != "NAME" or tokens[over + 1].text != "dt":
        return False
    first = tokens[0]
    if over == 1 and re.fullmatch(f"d{NAME_PATTERN}", first.text):
        species = first.text[1:]
        tokens.insert(1, Token("NAME", species, species, first.start + 1, first.end))
        over += 1
    elif over == 1 or first.text != "d":
        return False
    tokens[0] = Token("D", "d", "d", first.start, first.start + 1)
    tokens[over + 1].type = "DT"
    return True


def _mark_event(tokens: list[Token]) -> None:
    words = [token.text if token.type in ("NAME", "NUMBER") else "" for token in tokens[:4]] + [""] * 3
    # In `event when when > 1` the second is a name, and in `event when when x > 1` the first.
    has_label = words[1] != "when" or (
        words[2] == "when" and words[3] not in ("", "and", "or", *_CLAUSE_WORDS)
    )
    if has_label and type_at(tokens, 1) == "NAME":
        tokens[1].type = "LABEL"
    if words[1 + has_label] == "when":
        tokens[1 + has_label].type = "WHEN"
    colon = next((index for index, token in enumerate(tokens) if token.type == "COLON"), len(tokens))
    depth, previous = 0, ""
    for token in tokens[:colon]:
        if token.type == "NAME" and not depth and previous in ("COMMA", "CHOICE"):
            token.type = token.text.upper() if token.text in _CLAUSE_WORDS else "CHOICE"
        previous = token.type
        depth += (previous == "OPEN") - (previous == "CLOSE")
    mark_expression_words(tokens[:colon], "event")
    # The brackets around the assignments hold no arguments.
    mark_expression_words(tokens[colon + 1 + (type_at(tokens, colon + 1) == "OPEN") :], "let")


def _mark_aliases(tokens: list[Token]) -> None:
    for previous, token in pairwise(tokens):
        if token.type == "NAME" and previous.type == "ID":
            token.type = "SOURCE_ID"
        elif token.text == "id" and previous.type in ("NAME", "TEXT"):
            token.type = "ID"


def _mark_reaction(tokens: list[Token], arrow: int) -> None:
    if tokens[0].type == "NAME" and type_at(tokens, 1) == "COLON":
        tokens[0].type = "LABEL"
    law = _find_law(tokens, arrow)
    if type_at(tokens, law) == "NAME":
        tokens[law].type = "RATE"
    for start, end in ((2 if tokens[0].type == "LABEL" else 0, arrow), (arrow + 1, law)):
        side = tokens[start:end]
        if len(side) == 1 and side[0].text in EMPTY_WORDS:
            side[0].type = "EMPTY"
        mark_expression_words(side, "reaction")
        # After a stoichiometry, `and` is a species.
        depth = 0
        for token in side:
            depth += (token.type == "OPEN") - (token.type == "CLOSE")
            if not depth and token.type in ("AND", "OR"):
                token.type = "NAME"
    mark_expression_words(tokens[law:], "reaction")


def _find_law(tokens: list[Token], arrow: int) -> int:
    """The index of `@` or of the keyword `rate`; the end when there is neither."""
    rest = range(arrow + 1, len(tokens))
    at = next((index for index in rest if tokens[index].type == "AT"), None)
    if at is not None:
        return at
    words = [index for index in rest if tokens[index].text == "rate"]
    if not words:
        return len(tokens)
    if words[0] == arrow + 2 and tokens[arrow + 1].text in ("0", "∅", "⌀"):
        return words[0]
    # The keyword follows a whole side and comes before a flux: no expression has two names in a row.
    for index in words:
        after_species = index > arrow + 1 and tokens[index - 1].type == "NAME"
        after_logic = index > words[0] + 1 and tokens[index - 1].text in ("and", "or")
        # In `-> rate rate - k`, the second is a name in a difference.
        starts = STARTS_OPERAND if index == arrow + 2 else (*STARTS_OPERAND, "MINUS")
        if after_species and not after_logic and type_at(tokens, index + 1) in starts:
            return index
    return words[0]
