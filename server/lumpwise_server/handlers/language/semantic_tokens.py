"""Colours by kind: species, parameters and the rest each look different."""

from collections.abc import Iterable, Iterator

from lsprotocol import types

from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.lump.syntax.keywords import ARROWS, KEYWORD_TYPES
from lumpwise_dsl.lump.syntax.mentions import Mention
from lumpwise_dsl.lump.syntax.tokens import Token
from lumpwise_server.queries.occurrences import ARGUMENT_ROLES, is_provided_call
from lumpwise_server.session.state import Opened, Session

TYPES = (
    "variable",
    "property",
    "namespace",
    "function",
    "parameter",
    "type",
    "keyword",
    "number",
    "comment",
    "string",
)
MODIFIERS = ("declaration", "readonly", "defaultLibrary")
LEGEND = types.SemanticTokensLegend(TYPES, MODIFIERS)
_DECLARATION, _READONLY, _BUILT_IN = 1, 2, 4

_Colour = tuple[str, int]
_BY_KIND: dict[str, _Colour] = {
    "species": ("variable", 0),
    "parameter": ("variable", _READONLY),
    "let": ("property", 0),
    "compartment": ("namespace", 0),
    "function": ("function", 0),
}
_BY_TOKEN: dict[str, _Colour] = {
    **dict.fromkeys((*KEYWORD_TYPES, *ARROWS, "AT"), ("keyword", 0)),
    "NUMBER": ("number", 0),
    "PERCENT": ("number", 0),
    "EMPTY": ("number", 0),
    "TEXT": ("string", 0),
    "SOURCE_ID": ("string", 0),
    "COMMENT": ("comment", 0),
    "TIME": ("variable", _BUILT_IN),
}
# Colouring all of a longer text would hold up the keystrokes behind it. Its visible part can still be asked for.
_MOST_STATEMENTS = 2_000


def all_tokens(session: Session, params: types.SemanticTokensParams) -> types.SemanticTokens | None:
    found = session.opened(params.text_document.uri)
    if not found or len(found.analysis.contributions) > _MOST_STATEMENTS:
        return None
    return _encoded(found, range(len(found.analysis.contributions)))


def tokens_in_range(session: Session, params: types.SemanticTokensRangeParams) -> types.SemanticTokens | None:
    if not (found := session.opened(params.text_document.uri)):
        return None
    indices = found.analysis.source.indices_in(found.document.positions.span(params.range))
    return _encoded(found, indices[:_MOST_STATEMENTS])


def _encoded(found: Opened, indices: Iterable[int]) -> types.SemanticTokens:
    positions, source = found.document.positions, found.analysis.source
    numbers = {name: number for number, name in enumerate(TYPES)}
    data: list[int] = []
    last_line = last_column = 0
    for index in indices:
        start = source.starts[index]
        piece = source.pieces[index].rstrip("\r\n")
        line, first_column = positions.line_and_column(start)
        is_simple = piece.isascii() and "\n" not in piece and "\r" not in piece
        for token, (name, modifiers) in _coloured(found.analysis, index):
            column = first_column + token.start
            if not is_simple:
                line, column = positions.line_and_column(start + token.start)
            step = column - last_column if line == last_line else column
            data += (line - last_line, step, positions.units(token.text), numbers[name], modifiers)
            last_line, last_column = line, column
    return types.SemanticTokens(data)


def _coloured(analysis: Analysis, index: int) -> Iterator[tuple[Token, _Colour]]:
    statement = analysis.source.statement(index)
    mentions = {mention.span.start: mention for mention in statement.mentions}
    tokens = statement.tokens
    for token in sorted(tokens + statement.comments, key=lambda t: t.start) if statement.comments else tokens:
        mention = mentions.get(token.start)
        if colour := _colour_of(analysis, mention) if mention else _BY_TOKEN.get(token.type):
            yield token, colour


def _colour_of(analysis: Analysis, mention: Mention) -> _Colour | None:
    """An unknown name has none."""
    declares = _DECLARATION if mention.role in ("declaration", "argument") else 0
    if mention.role == "label":
        return "type", _DECLARATION
    if mention.role in ARGUMENT_ROLES:
        return "parameter", declares
    if is_provided_call(analysis, mention):
        return "function", _BUILT_IN
    if colour := _BY_KIND.get(analysis.symbols.kinds.get(mention.name, "")):
        return colour[0], colour[1] | declares
    return ("variable", _READONLY | _BUILT_IN) if mention.name in analysis.symbols.scope.constants else None
