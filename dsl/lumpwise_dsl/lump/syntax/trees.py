"""Tokens as a syntax tree, by the rules of grammar.lark."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.lump.syntax.tokens import Token

if TYPE_CHECKING:
    from lark import Lark


class Node:
    """`type` is a rule of the grammar. `children` holds every token, so the tree loses nothing."""

    __slots__ = ("children", "end", "start", "type")

    def __init__(self, rule: str, children: list["Node | Token"]) -> None:
        self.type, self.children = str(rule), children
        self.start: int = children[0].start
        self.end: int = children[-1].end

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    def nodes(self, *rules: str) -> list["Node"]:
        return [child for child in self.children if isinstance(child, Node) and child.type in rules]

    def tokens(self, *types: str) -> list[Token]:
        return [child for child in self.children if isinstance(child, Token) and child.type in types]

    def after(self, token_type: str) -> "Node | Token | None":
        """The child that follows the first token of that type."""
        for index, child in enumerate(self.children):
            if child.type == token_type:
                return self.children[index + 1]
        return None


Tree = Node | Token


class Mismatch(NamedTuple):
    """The index of the first token that does not fit, or the number of tokens if more were due."""

    at: int
    expected: frozenset[str]


def parse_tokens(tokens: list[Token]) -> Node | Mismatch:
    from lark.exceptions import UnexpectedToken

    # Lark reads only the `type` of a token, and ours are much cheaper to make than its own.
    state: Any = _parser().parse_interactive("").parser_state
    fed = 0
    try:
        for token in tokens:
            state.feed_token(token)
            fed += 1
        return cast(Node, state.feed_token(Token("$END", "", "", 0, 0), True))
    except UnexpectedToken as error:
        return Mismatch(fed, frozenset(error.expected))


def descendants(root: Tree) -> Iterator[Node]:
    """The nodes of the tree, each before those inside it."""
    stack = [root]
    while stack:
        node = stack.pop()
        if isinstance(node, Node):
            yield node
            stack += node.children[::-1]


@cache
def _parser() -> "Lark":
    from lark import Lark

    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", tree_class=Node, maybe_placeholders=False)
