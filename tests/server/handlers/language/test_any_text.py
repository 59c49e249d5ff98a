"""Every feature answers at every place of any text, and the answers get through the protocol."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lsprotocol import types

from lumpwise_dsl.diagnostics import Span
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.queries.refactorings import refactorings_at
from tests.dsl.lump_strategies import SCRAPS
from tests.server.cursor import BARE, VSCODE, Cursor


def requests(identifier, position, range_):
    """Each method with its parameters."""
    here, options = {"position": position}, types.FormattingOptions(4, True)
    arguments = {
        "hover": here,
        "completion": here,
        "signatureHelp": here,
        "definition": here,
        "references": here | {"context": types.ReferenceContext(True)},
        "documentHighlight": here,
        "prepareRename": here,
        "rename": here | {"new_name": "renamed"},
        "documentSymbol": {},
        "foldingRange": {},
        "semanticTokens/full": {},
        "semanticTokens/range": {"range": range_},
        "inlayHint": {"range": range_},
        "formatting": {"options": options},
        "rangeFormatting": {"options": options, "range": range_},
    }
    for name, more in arguments.items():
        method = f"textDocument/{name}"
        yield method, types.METHOD_TO_TYPES[method][2](text_document=identifier, **more)


@settings(max_examples=60)
@given(SCRAPS, st.sampled_from([BARE, VSCODE]))
def test_no_feature_fails(text, capabilities):
    cursor = Cursor(text, capabilities)
    for offset in range(0, len(cursor.text) + 1, 3):
        position = cursor.document.positions.position(offset)
        assert isinstance(refactorings_at(cursor.document.analysis, Span(offset, offset)), list)
        for method, params in requests(cursor.identifier, position, cursor.everything):
            if hasattr(params, "position") or offset == 0:
                with suppress(Refusal):
                    cursor.session.client.connection.protocol.fm.features[method](params)


@pytest.mark.asyncio(loop_scope="session")
@pytest.mark.parametrize("language", ["lump", "erode"])
async def test_over_stdio(editor, language):
    uri = editor.open("untitled:editing", "x'=mm(x, 1, 2)\ny' = (", language)
    whole = types.Range(types.Position(0, 0), types.Position(1, 6))
    for method, params in requests(types.TextDocumentIdentifier(uri), types.Position(0, 6), whole):
        assert bool(await editor.request(method, params)) == (language == "lump"), method
