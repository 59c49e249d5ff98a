"""Long files, whose result would be off the screen, and those too large to parse on the main loop."""

import pytest
from lsprotocol import types

from lumpwise_server.session.documents import MOST_CHARACTERS
from tests.server.models import MERGING, MERGING_HEADLINE, OBSERVE_LINE, sources

pytestmark = pytest.mark.asyncio(loop_scope="session")
URI = "untitled:large.lump"


async def placed_lenses(editor):
    params = types.CodeLensParams(types.TextDocumentIdentifier(URI))
    lenses = await editor.request(types.TEXT_DOCUMENT_CODE_LENS, params)
    return {lens.range.start.line: lens.command.title for lens in lenses}


async def test_a_result_below_the_first_screen_is_at_the_top_too(editor):
    editor.open(URI, MERGING)
    await editor.state(URI, "proved")
    assert await placed_lenses(editor) == {OBSERVE_LINE: MERGING_HEADLINE}
    editor.change(URI, "\n" * 30 + MERGING)
    assert await placed_lenses(editor) == {0: MERGING_HEADLINE, 30 + OBSERVE_LINE: MERGING_HEADLINE}
    editor.change(URI, sources(30).replace("observe C", ""))
    assert await placed_lenses(editor) == {0: "Not reduced until it has an observe line"}


async def test_a_large_file_is_read_in_a_worker_and_still_reduced(editor):
    large = MERGING + ("#" * 999 + "\n") * (MOST_CHARACTERS // 1000)
    editor.open("untitled:small.lump", MERGING)
    async with editor.frozen_workers("untitled:small.lump"):
        editor.open(URI, large.replace("@ d", "@ typo"))
        assert (await editor.state(URI, "working", "error")).text == "reading"
    await editor.state(URI, "error")
    assert editor.marks(URI, "unknown-name")[0].range.start.line == 4

    editor.change(URI, large)
    editor.save(URI)
    assert (await editor.state(URI, "proved")).text == "4 → 2 proved"
    assert editor.marks(URI, "reduction")[0].range.start.line == OBSERVE_LINE
    assert editor.marks(URI, "large-file")
    assert "A + B" in (await editor.command("render", uri=URI))["text"]

    hover = types.HoverParams(types.TextDocumentIdentifier(URI), types.Position(2, 0))
    assert await editor.request(types.TEXT_DOCUMENT_HOVER, hover) is None
    editor.change(URI, MERGING)
    assert await editor.request(types.TEXT_DOCUMENT_HOVER, hover) is not None
