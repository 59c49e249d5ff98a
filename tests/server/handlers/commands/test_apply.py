"""Suggestions over real stdio."""

import asyncio

import psutil
import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

import lumpwise
from lumpwise_server.lsp.positions import Positions
from lumpwise_server.lsp.uris import path_of
from tests.dsl.marked import edited
from tests.server.editor import PATIENCE, between, ended
from tests.server.models import COMPETING, ERODE, MERGING, sources

pytestmark = pytest.mark.asyncio(loop_scope="session")

BINDING = "species E = 1, S = 9\nE + S <-> C @ 2, 3\nC -> E + P @ 5\nobserve S\n"
UNOBSERVED = MERGING.replace("observe C\n", "")


@pytest.fixture
def uri(editor, tmp_path):
    editor.configure(suggestionTime=50)
    return (tmp_path / "model.lump").as_uri()


async def searched(editor, uri, text):
    """Waits without asking, so the search is the one that opening has started."""
    editor.open(uri, text)
    await editor.until(lambda: editor.searches[uri][-1:] == ["ended"])


async def size_after(editor, uri, text, edit):
    """Make the edit, and save."""
    [change] = edit.document_changes
    assert change.text_document.version == editor.versions[uri]
    editor.change(
        uri, edited(text, [(Positions(text).span(each.range), each.new_text) for each in change.edits])
    )
    editor.save(uri)
    return int((await editor.state(uri, "proved")).text.split()[2])


@pytest.mark.parametrize(
    ("text", "title", "size"),
    [
        (COMPETING, "Assume a3 = a2 (6 → 5)", 5),
        (COMPETING, "Assume a3 = a2, a4 = a2, a5 = a2, a6 = a2 (6 → 2)", 2),
        ("parameter k = 0, d = 1\nA -> B @ k\nB -> @ d\nobserve B", "Assume k = 0 (2 → 1)", 1),
        (
            "parameter a = 1, b = 2\nA -> C @ 2*a\nB -> C @ b\nC -> @ 3\nobserve C",
            "Set option parameters = values (3 → 2)",
            2,
        ),
        (UNOBSERVED, "Observe C (4 → 2)", 2),
        (UNOBSERVED, "Observe the plain sums (4 → 3)", 3),
        ("x' = y/(x - y)\ny' = x/(x - y)", "Observe x - y (2 → 1)", 1),
    ],
    ids=["pair", "combination", "zero", "values", "observe", "partition", "hidden"],
)
async def test_an_action_edits_the_text_and_saving_gives_the_promised_size(editor, uri, text, title, size):
    await searched(editor, uri, text)
    action = (await editor.actions(uri, between((0, 0), (99, 0))))[title]
    assert action.diagnostics[0] in editor.marks(uri, "suggestion")
    assert await size_after(editor, uri, text, action.edit) == size


@pytest.mark.parametrize(
    ("text", "kind", "size"),
    [
        (BINDING, "conserved", 2),
        ("species x = 1, y = 1\nx' = -x*y^2\ny' = -y*x^2\nobserve x", "backward", 1),
        ("fixed species F = 0\nA + F -> B + F @ 2\nB -> @ 1\nobserve B", "condition", 1),
    ],
    ids=["conserved", "backward", "fixed species"],
)
async def test_an_action_writes_and_opens_a_file_of_the_promised_size(
    editor, uri, tmp_path, text, kind, size
):
    await searched(editor, uri, text)
    mark = editor.marks(uri, "suggestion")[0]
    title, action = next(iter((await editor.actions(uri, mark.range)).items()))
    assert ", in a new file (" in title
    assert title.endswith(f"→ {size})")
    await editor.run(action.command)
    path = tmp_path / f"model.{kind}.lump"
    assert [shown.uri for shown in editor.shown_documents] == [path.as_uri()]
    assert path.read_text(encoding="utf-8").startswith("# From model.lump")
    assert lumpwise.reduce(lumpwise.load(path)).dimension == size

    path.write_text("mine", encoding="utf-8")
    assert await editor.run(action.command) is None
    assert (len(editor.questions), path.read_text(encoding="utf-8")) == (1, "mine")


async def test_an_erode_document_gets_a_new_file(editor, uri, tmp_path):
    uri = (tmp_path / "model.ode").as_uri()
    await searched(editor, uri, ERODE.replace("B -> C , k", "B -> C , d"))
    [mark] = [each for each in editor.marks(uri, "suggestion") if "d = k" in each.message]
    assert mark.range == between((3, 2), (3, 3))
    written = await editor.run(
        (await editor.actions(uri, mark.range))["Assume d = k, in a new file (3 → 2)"].command
    )
    assert lumpwise.reduce(lumpwise.load(path_of(written["uri"]))).dimension == 2


async def test_any_of_the_full_list_can_be_applied_after_a_comment_has_moved_the_text(editor, uri):
    editor.open(uri, COMPETING)
    answer = await editor.suggestions(uri)
    assert (answer.complete, answer.observed, len(answer.suggestions)) == (True, True, 12)
    conditions = [each for each in answer.suggestions if each.kind == "condition"]
    editor.change(uri, text := "# 🧬\n" + COMPETING)
    assert await editor.command("apply", uri=uri, suggestion=conditions[-1].id) == {"uri": uri}
    actions = await editor.actions(uri, editor.marks(uri, "suggestion")[0].range)
    await editor.run(actions["Assume a3 = a2 (6 → 5)"].command)
    assert [edit.document_changes[0].edits[0].new_text for edit in editor.edits] == ["a5", "a2"]
    assert await size_after(editor, uri, text, editor.edits[0]) == 5


async def test_a_suggestion_for_an_older_model_is_neither_shown_nor_applied(editor, uri):
    editor.open(uri, COMPETING)
    old = (await editor.suggestions(uri)).suggestions[0].id
    editor.change(uri, COMPETING.replace("a6*x6", "a6*x6^2"))
    await editor.until(lambda: editor.searches[uri][-1] == "none")
    assert not editor.marks(uri, "suggestion")
    for _ in ("before", "after the new search"):
        with pytest.raises(JsonRpcException, match="not for the present text"):
            await editor.command("apply", uri=uri, suggestion=old)
        await editor.suggestions(uri)
    assert not editor.edits


async def test_conservation_laws_are_eliminated_with_the_search_turned_off(editor, uri):
    editor.configure(suggestionTime=0)
    editor.open(uri, BINDING)
    assert "turned suggestions off" in (await editor.suggestions(uri)).note
    assert editor.searches[uri] == []
    actions = await editor.actions(uri, editor.marks(uri, "reduction")[0].range)
    written = await editor.run(actions["Eliminate the conservation laws, in a new file"].command)
    assert len(lumpwise.load(path_of(written["uri"])).species) == 2

    editor.configure(suggestionTime=50)
    await editor.until(lambda: editor.marks(uri, "suggestion"))
    editor.change(uri, MERGING)
    with pytest.raises(JsonRpcException, match="no linear conservation law"):
        await editor.command("eliminate", uri=uri)


async def test_the_result_has_the_chains_as_related_locations(editor, uri):
    await searched(editor, uri, "feed: A -> B @ 1\nB -> P @ 2\nobserve P\n")
    related = editor.marks(uri, "reduction")[0].related_information
    assert [(each.location.range.start.line, each.message) for each in related] == [
        (1, "P depends on B through the reaction B -> P"),
        (0, "B depends on A through reaction feed (A -> B)"),
    ]


async def test_a_file_that_observes_nothing_gets_a_list_and_hints_and_stays_idle(editor, uri):
    await searched(editor, uri, UNOBSERVED)
    answer = await editor.suggestions(uri)
    assert (answer.observed, answer.suggestions[0].group) == (False, "observe")
    assert {status.state for status in editor.statuses[uri]} == {"idle"}
    await editor.until(lambda: "hints" in editor.refreshes)
    params = types.InlayHintParams(types.TextDocumentIdentifier(uri), between((0, 0), (9, 0)))
    hints = await editor.request(types.TEXT_DOCUMENT_INLAY_HINT, params)
    assert [hint.label for hint in hints] == [
        f"(observed alone: {size} of 4 species)" for size in (1, 1, 2, 3)
    ]


async def begin_endless_search(editor, uri):
    """Gives the worker that is searching. It is suspended, so the search lasts until it is stopped."""
    ring = "".join(
        f"S{i} + S{(7 * i + 3) % 150} -> S{(i + 1) % 150} @ k{i}\nparameter k{i}\n" for i in range(150)
    )
    editor.open(uri, ring + "observe S0\n")
    await editor.until(
        lambda: any(each.related_information for each in editor.published[uri] and editor.marks(uri))
    )
    # The reasons have come, so the search is under way. A spare that is starting is busy too, for a while.
    async with asyncio.timeout(PATIENCE):
        while (
            len(busy := [each for each in editor.workers() if each.status() != psutil.STATUS_SLEEPING]) != 1
        ):
            await asyncio.sleep(0.01)
    busy[0].suspend()
    assert editor.searches[uri] == ["running"]
    return busy[0]


async def test_nothing_waits_for_the_search_and_a_newer_save_kills_it(editor, uri):
    worker = await begin_endless_search(editor, uri)
    assert (await editor.command("reduce", uri=uri))["state"] == "proved"
    assert "observe S0" in (await editor.command("render", uri=uri))["text"]
    assert (await editor.request("lumpwise/panel", {"uri": uri})).proved
    assert editor.searches[uri] == ["running"]
    editor.change(uri, sources(3))
    editor.save(uri)
    await ended([worker])
    assert (await editor.state(uri, "proved")).text == "4 → 2 proved"


async def test_a_search_that_dies_leaves_the_proved_result(editor, uri):
    (await begin_endless_search(editor, uri)).kill()
    answer = await editor.suggestions(uri)
    assert (answer.complete, answer.suggestions) == (False, [])
    assert "ended unexpectedly" in editor.marks(uri, "search-incomplete")[0].message
    assert editor.statuses[uri][-1].state == "proved"
    assert editor.marks(uri, "reduction")
