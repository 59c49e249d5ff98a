"""What to tell the author when tokens do not fit the grammar: the likely mistake, in the language's words."""

from collections.abc import Iterable
from typing import NamedTuple

from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, Span
from lumpwise_dsl.diagnostics.speller import Speller
from lumpwise_dsl.lump.syntax.keywords import (
    ARROWS,
    ENDS_OPERAND,
    OPENING_WORDS,
    STARTS_OPERAND,
    StatementKind,
    type_at,
)
from lumpwise_dsl.lump.syntax.token_errors import BACKTICKS_HINT, replacement
from lumpwise_dsl.lump.syntax.tokens import Token
from lumpwise_dsl.lump.syntax.trees import Mismatch

_EXAMPLES: dict[StatementKind, str] = {
    "model": "write `model Name`; a name with spaces or signs goes in backticks",
    "parameter": "parameters are declared like `parameter k = 0.1, K`",
    "compartment": "a compartment is declared like `compartment cell = 2`",
    "species": "species are declared like `species A = 1, B` or `fixed species ATP = 3 in cell`",
    "function": "a function is defined like `function f(s, k) = s/(k + s)`",
    "let": "a formula is named like `let total = E + ES`",
    "event": "an event reads like `event dose when time >= 10: S = S + 5`",
    "alias": 'an alias reads like `alias Glc "Glucose" id s12`, with a display name, an SBML id or both',
    "observe": "observables are listed like `observe P, bound = ES + 2*D`",
    "option": "each option has a line of its own, like `option parameters = values` or `option tolerance = 5%`",
    "reaction": "a reaction reads like `A + 2 B -> C @ k` or `S -> P rate mm(S, Vmax, Km)`",
    "ode": "an ODE reads like `x' = a - b*x`",
}
_CONTINUATION = "a statement goes on in the next line only inside brackets"
_OPERATORS = ("PLUS", "MINUS", "TIMES", "OVER", "POWER")


class _Place(NamedTuple):
    """Where parsing stopped. `found` is None at the end of the statement."""

    tokens: list[Token]
    kind: StatementKind
    at: int
    expected: frozenset[str]
    found: Token | None
    previous: Token
    depth: int
    in_side: bool

    @property
    def span(self) -> Span:
        return (self.found or self.previous).span

    @property
    def found_type(self) -> str:
        return self.found.type if self.found else ""


def explain_mismatch(tokens: list[Token], kind: StatementKind, mismatch: Mismatch) -> Diagnostic:
    if kind == "unknown":
        return _unknown_statement(tokens)
    at = mismatch.at
    before = [token.type for token in tokens[:at]]
    depth = before.count("OPEN") - before.count("CLOSE")
    in_side = kind == "reaction" and not depth and "AT" not in before and "RATE" not in before
    found = tokens[at] if at < len(tokens) else None
    place = _Place(tokens, kind, at, mismatch.expected, found, tokens[max(at - 1, 0)], depth, in_side)
    return (
        decimal_comma(tokens, (at, at - 1, at - 2) if "COMMA" in (place.found_type, *before[-1:]) else ())
        or (_in_event(place) if kind == "event" else None)
        or (_in_side(place) if in_side else _in_expression(place))
        or _unexpected(place)
    )


def decimal_comma(tokens: list[Token], commas: Iterable[int]) -> Diagnostic | None:
    """The message for the first of these indices that holds the comma of a number like `0,5`."""
    for index in commas:
        if [type_at(tokens, index + step) for step in (-1, 0, 1)] == ["NUMBER", "COMMA", "NUMBER"]:
            whole, _, fraction = tokens[index - 1 : index + 2]
            if whole.text.isdigit() and "." not in fraction.text and whole.end + 1 == fraction.start:
                span, number = Span(whole.start, fraction.end), f"{whole.text}.{fraction.text}"
                hint = f"write `{number}`"
                fixes: tuple[Fix, ...] = replacement(span, number)
                if len(fraction.text) == 3 and whole.text != "0":
                    hint += f", or `{whole.text}{fraction.text}` if the comma marks thousands"
                    fixes += replacement(span, whole.text + fraction.text)
                message = f"`{whole.text},{fraction.text}` has a decimal comma"
                return Diagnostic("decimal-comma", message, span, hint, fixes)
    return None


def _unknown_statement(tokens: list[Token]) -> Diagnostic:
    first, second = tokens[0], type_at(tokens, 1)
    whole = Span(first.start, tokens[-1].end)
    if first.type == "NAME" and second == "NAME":
        word = Speller(OPENING_WORDS).closest(first.text)
        if word:
            message = f"unknown statement `{first.text}`; did you mean `{word}`?"
            hint = _EXAMPLES[OPENING_WORDS[word]]
            return Diagnostic("unknown-statement", message, first.span, hint, replacement(first.span, word))
    if any(token.type == "AT" for token in tokens):
        return Diagnostic("syntax", "this reaction has no arrow", whole, _EXAMPLES["reaction"])
    if first.type == "NAME" and second == "EQUALS":
        hint = "start it with `let`, `parameter` or `species`; an ODE reads like `x' = a - b*x`"
        return Diagnostic("unknown-statement", "this line does not say what it declares", whole, hint)
    hint = f"a line is a reaction, an ODE, or starts with one of: {', '.join(OPENING_WORDS)}"
    hint = _CONTINUATION if first.type in _OPERATORS else hint
    return Diagnostic("unknown-statement", "this line is not a statement", whole, hint)


def _in_event(place: _Place) -> Diagnostic | None:
    if "WHEN" in place.expected:
        message = f"expected `when` after `{place.previous.text}`"
        return Diagnostic("syntax", message, place.span, _EXAMPLES["event"])
    if place.found is None and not any(token.type == "COLON" for token in place.tokens):
        span = Span(place.tokens[0].start, place.previous.end)
        return Diagnostic("syntax", "this event has no `:` and assignments", span, _EXAMPLES["event"])
    return None


def _in_side(place: _Place) -> Diagnostic | None:
    found, previous = place.found, place.previous
    after_arrow = any(token.type in ARROWS for token in place.tokens[: place.at])
    if found is None and "AT" in place.expected:
        hint = "add `@ k` for a mass-action constant, or `rate` and the whole flux"
        return Diagnostic(
            "missing-rate", "this reaction has no rate", Span(place.tokens[0].start, previous.end), hint
        )
    if found is None or found.type == "TIME":
        return None
    if found.type in ARROWS and after_arrow:
        return Diagnostic(
            "syntax", "a reaction has one arrow", found.span, "write each step on a line of its own"
        )
    if previous.type == "NUMBER" and found.type in ("PLUS", "AT", "RATE", *ARROWS):
        message = f"expected a species after the stoichiometry `{previous.text}`"
        hint = "an empty side is `0` alone, or nothing"
        if "e" in previous.value.lower():
            hint = "this reads as one number; put a space between a stoichiometry and its species"
        return Diagnostic("syntax", message, previous.span, hint)
    if previous.type != "NAME":
        return None
    if found.text == "rate":
        return _both_laws(found)
    follow = "`+`, `@` or `rate`" if after_arrow else "`+` or an arrow"
    hint = BACKTICKS_HINT
    if found.type in ("NAME", "TIMES"):
        hint = f"join species with `+`; a stoichiometry that is not a number goes in brackets: `({previous.text}) X`"
        if after_arrow and not any(token.type == "AT" or token.text == "rate" for token in place.tokens):
            hint = "put `@` before a mass-action constant, or `rate` before the whole flux"
    elif found.type in ("COMMA", "COLON", "NUMBER"):
        hint = _EXAMPLES["reaction"]
    return Diagnostic(
        "syntax", f"expected {follow} after `{previous.text}`, found `{found.text}`", found.span, hint
    )


def _in_expression(place: _Place) -> Diagnostic | None:
    found, previous = place.found, place.previous
    if found is None or "POWER" not in place.expected or previous.type not in ENDS_OPERAND:
        if found is not None and found.type == "COMPARISON" and previous.type in ENDS_OPERAND:
            return _chained_comparison(place)
        return None
    if found.type in STARTS_OPERAND:
        if previous.text == "not":
            return Diagnostic("syntax", "`not` needs brackets", previous.span, "write `not(condition)`")
        if found.text == "rate" and any(token.type == "AT" for token in place.tokens):
            return _both_laws(found)
        if previous.type == "NUMBER" and found.type == "NUMBER":
            hint = "a number has one decimal point, and no spaces or marks between thousands"
            return Diagnostic("syntax", "two numbers in a row", Span(previous.start, found.end), hint)
        message = f"missing operator between `{previous.text}` and `{found.text}`"
        if type_at(place.tokens, place.at + 1) == "EQUALS" and not place.depth and "COMMA" in place.expected:
            fix = Fix("Insert `,`", (Edit(Span(previous.end, previous.end), ","),))
            return Diagnostic(
                "syntax", f"missing `,` before `{found.text}`", found.span, _EXAMPLES[place.kind], (fix,)
            )
        hint = "write `*` to multiply"
        if previous.type == "NUMBER" and place.kind in ("parameter", "species", "compartment"):
            hint += "; numbers have no units, so put a unit in a comment"
        between = Span(previous.end, previous.end)
        fixes = [Fix("Insert `*`", (Edit(between, "*"),))]
        if place.kind == "observe" and not place.depth and previous.type != "NUMBER":
            hint = "write `,` between observables, or `*` to multiply"
            fixes.insert(0, Fix("Insert `,`", (Edit(between, ","),)))
        return Diagnostic("missing-operator", message, found.span, hint, tuple(fixes))
    if found.type == "PRIME":
        hint = "a derivative cannot be used in an expression; name its formula with `let`"
        return Diagnostic("syntax", f"unexpected `{found.text}`", found.span, hint)
    return _chained_comparison(place) if found.type == "COMPARISON" else None


def _both_laws(rate: Token) -> Diagnostic:
    return Diagnostic("syntax", "a reaction has `@` or `rate`, not both", rate.span, _EXAMPLES["reaction"])


def _chained_comparison(place: _Place) -> Diagnostic | None:
    if not any(token.type == "COMPARISON" for token in place.tokens[: place.at]):
        return None
    return Diagnostic("syntax", "comparisons cannot be chained", place.span, "write `a < b and b < c`")


def _unexpected(place: _Place) -> Diagnostic:
    found, previous, expected = place.found, place.previous, place.expected
    if place.found_type == "TIME" and "NAME" in expected:
        hint = "choose another name, or put this one in backticks"
        return Diagnostic("reserved-name", "`time` is built in", place.span, hint)
    hint = _EXAMPLES[place.kind]
    if found is None and previous.type in (*_OPERATORS, "COMMA"):
        hint = _CONTINUATION
    elif place.in_side and previous.type == "PLUS" and place.tokens[place.at - 2].end == previous.start:
        hint = BACKTICKS_HINT
    elif place.found_type == "EQUALS" and (place.depth or "AFTER" in expected):
        hint = "write `==` to compare"
    if "NAME" in expected:
        wanted = "a species" if place.in_side else "a value" if "NUMBER" in expected else "a name"
    elif expected in ({"EQUALS"}, {"OPEN"}, {"SPECIES"}):
        wanted = {"EQUALS": "`=`", "OPEN": "`(`", "SPECIES": "`species`"}[min(expected)]
    else:
        message = f"unexpected `{found.text}`" if found else "this statement is not finished"
        return Diagnostic("syntax", message, place.span, hint)
    after = f" after `{previous.text}`" if place.at and previous.text else ""
    instead = f", found `{found.text}`" if found else ""
    return Diagnostic("syntax", f"expected {wanted}{after}{instead}", place.span, hint)
