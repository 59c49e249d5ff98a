"""Which words are keywords. None is reserved: `rate`, `model` or `in` is a name wherever a name fits."""

import re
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
    "observe",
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
    "observe": "observe",
    "option": "option",
}
KEYWORD_TYPES = frozenset({*map(str.upper, OPENING_WORDS), "IN", "RATE", "AND", "OR", "D", "DT"})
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
    if kind not in ("model", "option"):
        mark_expression_words(tokens, kind)
    return kind


def mark_expression_words(tokens: list[Token], kind: StatementKind) -> None:
    """Mark `time`, `and`, `or` and `in`, and the labels of arguments and observables."""
    depth, previous = 0, ""
    for index, token in enumerate(tokens):
        if token.type == "NAME":
            if token.text == "time":
                token.type = "TIME"
            elif previous in ENDS_OPERAND:
                if token.text in ("and", "or") or (token.text == "in" and kind == "species"):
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
