"""Random edits and requests. The server must answer every one, and keep the same text as the editor."""

import asyncio
import re
from random import Random

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from lumpwise_dsl.files import read_text
from lumpwise_dsl.formats import lump
from tests.corpus import EXAMPLES
from tests.server.editor import between
from tests.server.models import ERODE

pytestmark = pytest.mark.asyncio(loop_scope="session")

STEPS = 80
PIECES = [
    *"()`#,=+-*/^@'.:{}\n\r\t \f\0\u2028\ufeff\ud800é🧬→∅²",
    *("\r\n", " -> ", " <-> ", " rate ", "observe ", "parameter ", "species ", "let ", "function f(", " in "),
    *(
        "mm(",
        "hill(x1, 1, 2, n)",
        "Km=",
        "x1",
        "time",
        "0",
        "1e999999",
        "9^9^9^9",
        "/0",
        "(" * 40,
        "/*",
        "end ",
    ),
    *("\noption parameters = states\n", "\ncompartment c = 0\n", "\n# --- Reduced model ---\n"),
]
TEXTS = {path.name: path.read_text(encoding="utf-8") for path in sorted(EXAMPLES.glob("*.lump"))} | {
    "m.ode": ERODE
}


def requests(uri, start, end, random):
    document = types.TextDocumentIdentifier(uri)
    at, span = types.Position(*start), between(start, end)
    return {
        types.TEXT_DOCUMENT_HOVER: types.HoverParams(document, at),
        types.TEXT_DOCUMENT_COMPLETION: types.CompletionParams(document, at),
        types.TEXT_DOCUMENT_SIGNATURE_HELP: types.SignatureHelpParams(document, at),
        types.TEXT_DOCUMENT_DEFINITION: types.DefinitionParams(document, at),
        types.TEXT_DOCUMENT_REFERENCES: types.ReferenceParams(types.ReferenceContext(True), document, at),
        types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: types.DocumentHighlightParams(document, at),
        types.TEXT_DOCUMENT_PREPARE_RENAME: types.PrepareRenameParams(document, at),
        types.TEXT_DOCUMENT_RENAME: types.RenameParams(document, at, random.choice(PIECES)),
        types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: types.DocumentSymbolParams(document),
        types.TEXT_DOCUMENT_FOLDING_RANGE: types.FoldingRangeParams(document),
        types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: types.SemanticTokensParams(document),
        types.TEXT_DOCUMENT_INLAY_HINT: types.InlayHintParams(document, between((0, 0), end)),
        types.TEXT_DOCUMENT_FORMATTING: types.DocumentFormattingParams(
            document, types.FormattingOptions(4, True)
        ),
        types.TEXT_DOCUMENT_CODE_LENS: types.CodeLensParams(document),
        types.TEXT_DOCUMENT_CODE_ACTION: types.CodeActionParams(document, span, types.CodeActionContext([])),
        types.WORKSPACE_EXECUTE_COMMAND: types.ExecuteCommandParams(
            f"lumpwise.server.{random.choice(['reduce', 'render', 'render', 'show'])}",
            [{"uri": uri, "format": random.choice(["lump", "erode", "latex", "python", "csv"])}],
        ),
    }


def place(text, offset):
    """The line and UTF-16 column."""
    lines = re.split("\r\n|\r|\n", text[:offset])
    return len(lines) - 1, len(lines[-1].encode("utf-16-le", "surrogatepass")) // 2


def random_offset(text, random, low=0, reach=None):
    offset = random.randint(low, len(text) if reach is None else min(len(text), low + reach))
    return offset + (text[offset - 1 : offset + 1] == "\r\n")


async def answered(request):
    try:
        await request
    except JsonRpcException as error:
        assert error.code == types.LSPErrorCodes.RequestFailed, (error.message, error.data)
        assert "Lumpwise failed" not in error.message


@pytest.mark.parametrize("name", TEXTS)
async def test_every_request_is_answered(editor, name):
    random, text = Random(name), TEXTS[name]
    uri = editor.open(f"untitled:{name}", text)
    undo, waiting = [], []

    def edit(start, end, piece):
        nonlocal text
        editor.change(uri, piece, place(text, start), place(text, end))
        text, removed = text[:start] + piece + text[end:], text[start:end]
        return start, start + len(piece), removed

    for _ in range(STEPS):
        start = random_offset(text, random)
        end = random_offset(text, random, start, random.choice([0, 1, 5, 60]))
        piece = random.choice([*PIECES, *[""] * 10, *text.splitlines(keepends=True)])
        # An edit that joins `\r` and `\n` has no position to be undone from.
        joins = "\r\n" in (
            text[start - 1 : start] + (piece + text[end:])[:1],
            piece[-1:] + text[end : end + 1],
        )
        if undo and random.random() < 0.55:
            edit(*undo.pop())
        elif not joins:
            undo.append(edit(start, end, piece))
        if random.random() < 0.1:
            editor.save(uri)
        # Now and then beyond the text, or about a document that is not open.
        near = place(text, start) if random.random() < 0.9 else (random.randrange(99), random.randrange(99))
        about = uri if random.random() < 0.97 else "untitled:absent"
        chosen = random.sample(list(requests(about, near, max(near, place(text, end)), random).items()), 3)
        waiting += [asyncio.ensure_future(answered(editor.request(*request))) for request in chosen]
        await editor.lenses(uri)
    await asyncio.gather(*waiting)

    while undo:
        edit(*undo.pop())
    assert text == TEXTS[name]
    assert (await editor.command("reduce", uri=uri))["state"] == "proved"
    kept = (await editor.command("render", uri=uri, original=True))["text"]
    expected = read_text(text, "erode" if name.endswith(".ode") else "lump").model
    assert lump.write(lump.read(kept).model).endswith(lump.write(expected).partition("\nmodel ")[2])
    assert "Traceback" not in editor.log
    assert not [each.message for each in editor.messages if each.type == types.MessageType.Error]
