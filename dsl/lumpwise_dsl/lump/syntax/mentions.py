"""The part that each name plays in a statement. It needs only tokens, so it works on wrong ones too."""

from typing import Literal, NamedTuple

from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.lump.syntax.keywords import StatementKind, type_at
from lumpwise_dsl.lump.syntax.tokens import Token

Role = Literal[
    "declaration",  # `parameter k`
    "introduction",  # a species beside an arrow, or the one that an ODE is for
    "reference",  # in an expression
    "home",  # the compartment after `in`
    "target",  # what an event assigns
    "listed",  # after `alias` or `option protect`
    "call",
    "argument",  # `function f(s)`
    "argument use",  # `s` in the body of that function
    "argument label",  # `Km=` in a call
    "label",  # of the model, a reaction, an event or an observable
]
_DECLARING = ("PARAMETER", "COMPARTMENT", "SPECIES", "FIXED", "LET", "FUNCTION", "COMMA")


class Mention(NamedTuple):
    """`function` is the one that an argument belongs to."""

    name: str
    span: Span
    role: Role
    function: str = ""


def find_mentions(tokens: list[Token], kind: StatementKind) -> list[Mention]:
    if kind == "model":
        return [Mention(t.value, t.span, "label") for t in tokens[1:2] if t.type == "NAME"]
    if kind == "option":
        protected = tokens[3:] if len(tokens) > 3 and tokens[1].value == "protect" else []
        return [Mention(t.value, t.span, "listed") for t in protected if t.type == "NAME"]
    if kind == "alias":
        return [Mention(t.value, t.span, "listed") for t in tokens if t.type == "NAME"]
    mentions: list[Mention] = []
    calls: list[str] = []  # for each open bracket, the function that it belongs to
    arguments: set[str] = set()
    declared = tokens[1].value if kind == "function" and len(tokens) > 1 else ""
    declares = kind in ("parameter", "compartment", "species", "let")
    in_head = kind in ("function", "reaction", "ode")
    for index, token in enumerate(tokens):
        previous = type_at(tokens, index - 1)
        if token.type == "OPEN":
            calls.append(tokens[index - 1].value if previous == "NAME" else "")
        elif token.type == "CLOSE":
            del calls[-1:]
        elif token.type in ("AT", "RATE") or (token.type == "EQUALS" and kind != "reaction"):
            in_head = False
        if token.type not in ("NAME", "LABEL"):
            continue
        role: Role = "reference"
        function = ""
        if token.type == "LABEL":
            role, function = ("argument label", calls[-1]) if calls else ("label", "")
        elif previous == "FUNCTION" or (declares and not calls and previous in _DECLARING):
            role = "declaration"
        elif in_head and kind == "function":
            role, function = "argument", declared
            arguments.add(token.value)
        elif in_head and (kind == "ode" or not calls):
            role = "introduction"
        elif (
            kind == "event"
            and previous in ("COLON", "COMMA", "OPEN")
            and type_at(tokens, index + 1) == "EQUALS"
        ):
            role = "target"
        elif previous == "IN":
            role = "home"
        elif type_at(tokens, index + 1) == "OPEN":
            role = "call"
        elif token.value in arguments:
            role, function = "argument use", declared
        mentions.append(Mention(token.value, token.span, role, function))
    return mentions
