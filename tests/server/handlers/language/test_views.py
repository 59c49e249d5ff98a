"""Outline, folding, colours, inlay hints and formatting: the features that look at the whole text."""

from dataclasses import replace

import pytest
from lsprotocol import types

from lumpwise_server.handlers.language import semantic_tokens
from lumpwise_server.handlers.language.completion import completion
from lumpwise_server.handlers.language.folds import folding
from lumpwise_server.handlers.language.formatter import format_document, format_range
from lumpwise_server.handlers.language.inlay_hints import inlay_hints
from lumpwise_server.handlers.language.outline import outline
from tests.server.cursor import BARE, VSCODE, Cursor

MODEL = """
    # Two lines
    # of comment.
    model M

    # Constants
    parameter k = max(1, 2), K
    fixed species A = 1 +

    bind: A -> B @ k
    B -> rate (
        K
    )
    x' = -x
    observe A + B, free = A
"""


def test_outline():
    assert [(s.name, s.detail) for s in Cursor(MODEL).whole(outline, types.DocumentSymbolParams)] == [
        ("M", ""),
        ("k", "= max(1, 2)"),
        ("K", ""),
        ("A", "= 1 +"),
        ("bind", "A -> B @ k"),
        ("B ->", "rate ( K )"),
        ("x'", "= -x"),
        ("A + B", ""),
        ("free", "= A"),
    ]


def test_outline_for_a_bare_client():
    symbol = Cursor(MODEL, BARE).whole(outline, types.DocumentSymbolParams)[1]
    assert (symbol.name, symbol.kind, symbol.location.range.start.line) == ("k", types.SymbolKind.Constant, 5)


def test_folding():
    folds = Cursor(MODEL).whole(folding, types.FoldingRangeParams)
    assert [(f.start_line, f.end_line, f.kind) for f in folds] == [
        (0, 1, "comment"),
        (4, 6, None),
        (8, 13, None),
        (9, 11, None),
    ]


def colours(cursor, answer):
    line = column = 0
    for index in range(0, len(answer.data), 5):
        down, along, length, kind, bits = answer.data[index : index + 5]
        line, column = line + down, along if down else column + along
        start, end = cursor.document.positions.span(
            types.Range(types.Position(line, column), types.Position(line, column + length))
        )
        modifiers = [name for bit, name in enumerate(semantic_tokens.MODIFIERS) if bits >> bit & 1]
        yield " ".join([cursor.text[start:end], semantic_tokens.TYPES[kind], *modifiers])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_semantic_tokens(encoding):
    cursor = Cursor("parameter rate\r\n`🧪` -> rate mm(rate, # c\r\n Km=2*unknown", encoding=encoding)
    assert list(colours(cursor, cursor.whole(semantic_tokens.all_tokens, types.SemanticTokensParams))) == [
        "parameter keyword",
        "rate variable declaration readonly",
        "`🧪` variable",
        "-> keyword",
        "rate keyword",
        "mm function defaultLibrary",
        "rate variable readonly",
        "# c comment",
        "Km parameter",
        "2 number",
    ]


def test_semantic_tokens_of_a_range():
    cursor = Cursor("x' = 1\ny' = 2\nz' = 3")
    second = types.Range(types.Position(1, 0), types.Position(1, 6))
    answer = cursor.whole(semantic_tokens.tokens_in_range, types.SemanticTokensRangeParams, range=second)
    assert list(colours(cursor, answer)) == ["y variable", "2 number"]


def hinted(cursor):
    hints = cursor.whole(inlay_hints, types.InlayHintParams, range=cursor.everything)
    return cursor.after(types.TextEdit(types.Range(h.position, h.position), f"[{h.label}]") for h in hints)


def test_argument_names_are_hinted_where_they_add_something():
    cursor = Cursor("x' = hill(S, 2*v, K + 1, n=exp(2)) + mm(x,")
    assert hinted(cursor) == "x' = hill(S, [Vmax=]2*v, [K=]K + 1, n=exp(2)) + mm([S=]x,"


def test_hints_obey_the_settings():
    cursor = Cursor("species A\nA -> B rate mm(A, 1, 2)\nobserve y = A + B").reduced()
    cursor.session.settings = replace(cursor.session.settings, show_argument_names=False)
    assert hinted(cursor) == "species A[→ y]\nA -> B[→ y] rate mm(A, 1, 2)\nobserve y = A + B"
    cursor.session.settings = replace(cursor.session.settings, show_macro_variables=False)
    assert hinted(cursor) == cursor.text


def test_formatting():
    cursor, options = Cursor("x'=1 #🧪\ny'=(\nz'=3\n"), types.FormattingOptions(4, True)
    edits = cursor.whole(format_document, types.DocumentFormattingParams, options=options)
    assert cursor.after(edits) == "x' = 1  #🧪\ny'=(\nz' = 3\n"
    first = types.Range(types.Position(0, 0), types.Position(1, 0))
    edits = cursor.whole(format_range, types.DocumentRangeFormattingParams, options=options, range=first)
    assert cursor.after(edits) == "x' = 1  #🧪\ny'=(\nz'=3\n"


def test_a_client_gets_no_kind_above_18_that_it_has_not_listed():
    def kinds(capabilities):
        cursor = Cursor("parameter k = 1\nA -> B @ k\nC' = $0", capabilities)
        items = cursor.at(completion, types.CompletionParams).items
        return {each.kind for each in [*cursor.whole(outline, types.DocumentSymbolParams), *items]}

    assert max(kinds(BARE)) <= 18
    assert {types.SymbolKind.Operator, types.CompletionItemKind.Constant} <= kinds(VSCODE)
