"""The arguments of calls, found from tokens, so that a call may still be unfinished."""

from collections.abc import Iterator
from typing import NamedTuple

from lumpwise_dsl.lump.syntax.keywords import type_at
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.lump.syntax.tokens import Token


class Argument(NamedTuple):
    """The room between `(` or `,` and the next `,` or `)`. It holds the tokens from `first` up to `last`."""

    function: str
    position: int
    start: int
    end: int
    first: int
    last: int

    def tokens(self, statement: Statement) -> list[Token]:
        return statement.tokens[self.first : self.last]


def arguments_in(statement: Statement) -> Iterator[Argument]:
    """Inner arguments come before those around them. Offsets count from the start of the statement."""
    calls = {mention.span.end: mention.name for mention in statement.mentions if mention.role == "call"}
    tokens = statement.tokens
    unfinished: list[Argument] = []
    for index, token in enumerate(tokens):
        if token.type == "OPEN":
            function = calls.get(tokens[index - 1].end, "") if type_at(tokens, index - 1) == "NAME" else ""
            unfinished.append(Argument(function, 0, token.end, 0, index + 1, 0))
        elif token.type in ("COMMA", "CLOSE") and unfinished:
            argument = unfinished.pop()
            if argument.function:
                yield argument._replace(end=token.start, last=index)
            if token.type == "COMMA":
                unfinished.append(
                    Argument(argument.function, argument.position + 1, token.end, 0, index + 1, 0)
                )
    for argument in reversed(unfinished):
        if argument.function:
            yield argument._replace(end=len(statement.text), last=len(tokens))


def argument_at(statement: Statement, offset: int) -> Argument | None:
    return next((each for each in arguments_in(statement) if each.start <= offset <= each.end), None)
