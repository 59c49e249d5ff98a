"""One statement's syntax. Offsets count from the statement's own start, so it can be reused where it moves."""

from functools import cached_property

from lumpwise_dsl.diagnostics import Diagnostic, Span
from lumpwise_dsl.lump.syntax.keywords import StatementKind, mark_expression_words, mark_keywords
from lumpwise_dsl.lump.syntax.mentions import Mention, find_mentions
from lumpwise_dsl.lump.syntax.parse_errors import explain_mismatch
from lumpwise_dsl.lump.syntax.token_errors import find_token_errors
from lumpwise_dsl.lump.syntax.tokens import Token, tokenize
from lumpwise_dsl.lump.syntax.trees import Node, parse_tokens


class Statement:
    """Every text gives tokens and mentions. It gives either a tree or diagnostics, unless it is blank.

    With `opening`, the text is what follows that keyword, as an observable on the command line does.
    """

    def __init__(self, text: str, opening: StatementKind | None = None) -> None:
        self.text = text
        everything = tokenize(text)
        self.comments = [token for token in everything if token.type == "COMMENT"]
        self.tokens = [token for token in everything if token.type != "COMMENT"]
        self._count = len(everything)
        if opening:
            self.tokens.insert(0, Token(opening.upper(), "", "", 0, 0))
            mark_expression_words(self.tokens, opening)
        self.kind = opening or mark_keywords(self.tokens)

    @property
    def span(self) -> Span:
        """The code, without the comment and the space around it."""
        return Span(self.tokens[0].start, self.tokens[-1].end) if self.tokens else Span(0, 0)

    @property
    def tree(self) -> Node | None:
        return self._parsed[0]

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return self._parsed[1]

    @cached_property
    def mentions(self) -> list[Mention]:
        return find_mentions(self.tokens, self.kind)

    @cached_property
    def _parsed(self) -> tuple[Node | None, list[Diagnostic]]:
        diagnostics = find_token_errors(self.tokens, self._count)
        if diagnostics or not self.tokens:
            return None, diagnostics
        result = parse_tokens(self.tokens)
        if isinstance(result, Node):
            return result, []
        return None, [explain_mismatch(self.tokens, self.kind, result)]
