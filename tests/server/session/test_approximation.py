"""Approximations through a real server: after the exact result, apart from it, and never without their error."""

import asyncio
import re
import sys

import psutil
import pytest
from pygls.exceptions import JsonRpcException

from tests.server.editor import PATIENCE, between, ended
from tests.server.models import MERGING

pytestmark = pytest.mark.asyncio(loop_scope="session")

URI = "untitled:chain"
# B and C are passed through quickly, and nothing lumps.
CHAIN = """\
parameter slow = 1, fast = 2000, brisk = 100, decay = 0.4
species A = 1, B, C, D
A -> B @ slow
B -> C @ fast
C -> D @ brisk
D -> @ decay
observe D
option until = 10
"""
ASKED = CHAIN + "option tolerance = 3%\n"
OBSERVE = between((6, 0), (6, 0))
CONDITIONS = r"measured error [\d.]+% up to time 10, with values varied by 10%"


async def searched(editor, text=CHAIN, uri=URI):
    """The news of the search, once it has ended."""
    editor.configure(approximationTime=30)
    editor.open(uri, text)
    return await reached(editor, "ended", uri)


async def reached(editor, state, uri=URI):
    news = editor.approximations[uri]
    return await editor.until(lambda: news and news[-1].state == state and news[-1])


async def path_of(editor, uri=URI):
    return await editor.request("lumpwise/path", {"uri": uri})


def background_workers(editor):
    return editor.workers("lumpwise_server.jobs.approximation")


async def test_already_minimal_is_no_dead_end(editor):
    news = await searched(editor)
    [mark] = editor.marks(URI, "approximation")
    assert re.fullmatch(rf"No exact reduction\. Within 5%: 4 → 2\n≈ Approximate: {CONDITIONS}", mark.message)
    assert re.fullmatch(r"4 → 2 approximate \(error [\d.]+%, t ≤ 10, ±10%\)", news.text)
    assert (news.detail, mark.range.start.line) == (mark.message, 6)
    assert f"≈ {news.text}" in [lens.title for lens in await editor.lenses(URI)]


async def test_the_exact_result_comes_first_and_keeps_its_answers(editor):
    await searched(editor)
    codes = [{mark.code for mark in each.diagnostics} for each in editor.published[URI]]
    assert "approximation" not in next(each for each in codes if "reduction" in each)
    assert (editor.statuses[URI][-1].state, editor.statuses[URI][-1].text) == ("proved", "already minimal")
    assert "Already minimal" in (await editor.command("render", uri=URI))["text"]
    assert (await editor.request("lumpwise/panel", {"uri": URI})).proved


async def test_it_runs_at_a_low_priority_and_nothing_else_does(editor):
    await searched(editor)
    low = (
        psutil.BELOW_NORMAL_PRIORITY_CLASS if sys.platform == "win32" else min(editor.process.nice() + 10, 19)
    )
    assert {worker.nice() for worker in background_workers(editor)} == {low}
    assert {worker.nice() for worker in editor.workers()} == {editor.process.nice()}


async def test_a_file_that_asks_gets_the_status_and_the_export(editor):
    await searched(editor, ASKED)
    status = await editor.state(URI, "approximate")
    assert re.search(rf"Within 3%: 4 → 2\n.*{CONDITIONS}", status.detail)
    assert "prove" not in status.text + status.detail
    assert "proved" in [each.state for each in editor.statuses[URI]]
    assert re.search(CONDITIONS, (await editor.command("render", uri=URI))["text"])
    assert "Already minimal" in (await editor.command("render", uri=URI, exact=True))["text"]
    actions = await editor.actions(URI, OBSERVE)
    assert "Show the exact reduction" in actions
    assert not [title for title in actions if title.startswith("Write `option")]


async def test_the_actions_show_export_and_write_the_option(editor, tmp_path):
    uri = (tmp_path / "chain.lump").as_uri()
    await searched(editor, uri=uri)
    actions = await editor.actions(uri, OBSERVE)
    shown = await editor.run(actions["Show the approximate model"].command)
    assert shown["uri"].endswith("/chain.approximate.lump")
    await editor.run(actions["Export the approximate model as SBML (.xml)"].command)
    exported = (tmp_path / "chain.approximate.xml").read_text("utf-8")
    assert re.search(CONDITIONS, exported)
    assert "proved" not in exported
    [edit] = actions["Write `option tolerance = 5%`"].edit.document_changes[0].edits
    assert (edit.new_text, edit.range.start.line) == ("\noption tolerance = 5%", 6)
    await editor.command("tolerate", uri=uri)
    assert editor.edits[0].document_changes[0].edits[0].new_text == edit.new_text


async def test_an_error_is_marked_as_the_searchs_own_until_it_is_measured_afresh(editor):
    await searched(editor)
    path = await path_of(editor)
    assert [(each.dimension, each.fresh) for each in path.points[:2]] == [(3, False), (2, True)]
    assert (path.exactDimension, path.best) == (4, path.points[1].id)
    assert path.points[0].label.endswith("in the search's own scenarios")

    point = await editor.request("lumpwise/point", {"uri": URI, "approximation": path.points[0].id})
    assert (point.status, point.dimension, len(point.steps), len(point.equations)) == ("approximate", 3, 1, 3)
    assert re.search(CONDITIONS, point.headline)
    again = (await path_of(editor)).points[0]
    assert (again.fresh, again.error) == (True, point.error)
    assert again.error != path.points[0].error
    text = (await editor.command("render", uri=URI, approximation=point.id))["text"]
    assert re.search(rf"4 → 3 .*{CONDITIONS}", text)


async def test_a_point_has_both_curves_inside_their_spread(editor):
    await searched(editor)
    point = await editor.request(
        "lumpwise/point", {"uri": URI, "approximation": (await path_of(editor)).best}
    )
    [curve] = point.plot.curves
    for line, spread in ((curve.original, curve.spread.original), (curve.reduced, curve.spread.reduced)):
        triples = list(zip(spread.low, line, spread.high, strict=True))
        assert all(low <= value <= high for low, value, high in triples)
        assert max(high - low for low, _, high in triples) > 0.05
    gap = max(abs(a - b) for a, b in zip(curve.original[1:], curve.reduced[1:], strict=True))
    assert 0 < gap / max(curve.original) <= point.error * 1.1


async def test_an_edit_withdraws_it_and_a_comment_does_not(editor):
    await searched(editor)
    best = (await path_of(editor)).best
    editor.change(URI, "# Renewed\n" + CHAIN)
    assert "Renewed" in (await editor.command("render", uri=URI, approximation=best))["text"]
    editor.change(URI, CHAIN.replace("fast = 2000", "fast = 1"))
    await reached(editor, "none")
    assert not editor.marks(URI, "approximation")
    with pytest.raises(JsonRpcException, match="older version"):
        await editor.command("render", uri=URI, approximation=best)


async def test_an_edit_kills_a_search_and_the_exact_result_does_not_wait_for_one(editor):
    await searched(editor)
    workers = background_workers(editor)
    for worker in workers:
        worker.suspend()
    try:
        editor.change(URI, CHAIN.replace("0.4", "0.5"))
        assert (await editor.command("reduce", uri=URI))["state"] == "proved"
        await reached(editor, "running")
        assert (await editor.request("lumpwise/plot", {"uri": URI})).curves
        # The job is handed over after a pause, and a stopped worker gives no sign of it.
        await asyncio.sleep(1)
        editor.change(URI, CHAIN.replace("0.4", "0.6"))
        await reached(editor, "none")
        await asyncio.wait_for(ended(workers, 1), PATIENCE)
    finally:
        for worker in set(workers) & set(background_workers(editor)):
            worker.resume()


async def test_the_setting_turns_it_off_and_on(editor):
    await searched(editor, ASKED)
    editor.configure(approximationTime=0)
    await editor.state(URI, "proved")
    path = await path_of(editor)
    assert (path.points, editor.marks(URI, "approximation")) == ([], [])
    assert "`lumpwise.approximationTime`" in path.note
    editor.configure(approximationTime=30)
    await editor.state(URI, "approximate")


@pytest.mark.parametrize(("text", "marked"), [(CHAIN, 0), (ASKED, 1)])
async def test_a_missing_value_is_a_warning_only_in_a_file_that_asks(editor, text, marked):
    await searched(editor, text.replace("slow = 1", "slow"))
    assert re.search("value for `?slow", (await path_of(editor)).note)
    assert len(editor.marks(URI, "no-approximation")) == marked
    assert editor.statuses[URI][-1].state == "proved"


async def test_when_no_step_is_within_the_tolerance_the_result_is_the_exact_one(editor):
    news = await searched(editor, MERGING + "option tolerance = 0.01%\n")
    [mark] = editor.marks(URI, "no-approximation")
    assert mark.message.startswith("No approximation within 0.01% was found up to time")
    assert (news.text, editor.statuses[URI][-1].state) == ("", "proved")
    assert "proved exact" in (await editor.command("render", uri=URI))["text"]


async def test_an_exported_approximation_is_not_approximated_again(editor):
    await searched(editor, ASKED)
    larger = await editor.command("render", uri=URI, approximation=(await path_of(editor)).points[0].id)
    assert not (await searched(editor, larger["text"], "untitled:exported")).text
    assert "itself approximate" in (await path_of(editor, "untitled:exported")).note
