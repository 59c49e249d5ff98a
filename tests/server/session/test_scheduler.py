"""Background work, over real stdio."""

import asyncio

import pytest
from lsprotocol import types

from lumpwise_server.lsp.uris import path_of
from tests.server.editor import between, ended
from tests.server.models import ERODE, MERGING, MERGING_HEADLINE, OBSERVE_LINE, sources

pytestmark = pytest.mark.asyncio(loop_scope="session")


@pytest.fixture
def uri(tmp_path):
    return (tmp_path / "model.lump").as_uri()


async def proved(editor, uri, text=MERGING):
    editor.open(uri, text)
    await editor.state(uri, "proved")


async def begin_long_job(editor, uri):
    """With frozen workers: save another model, and give the token of its progress."""
    editor.change(uri, sources(5))
    editor.save(uri)
    return await editor.progress_begun()


def states(editor, uri):
    return [status.state for status in editor.statuses[uri]]


async def test_open_edit_save_diagnostic_and_export(editor, uri, tmp_path):
    await proved(editor, uri)
    [result] = editor.marks(uri, "reduction")
    assert result.message.splitlines()[0] == MERGING_HEADLINE
    assert result.range == between((OBSERVE_LINE, 0), (OBSERVE_LINE, 9))

    editor.change(uri, "q", (3, 9), (3, 10))
    await editor.state(uri, "error")
    assert [(each.code, each.range) for each in editor.marks(uri)] == [
        ("unknown-name", between((3, 9), (3, 10)))
    ]

    editor.change(uri, "d", (3, 9), (3, 10))
    await editor.state(uri, "stale")
    assert [each.code for each in editor.marks(uri)] == ["stale-result"]

    editor.save(uri)
    assert (await editor.state(uri, "proved")).text == "4 → 3 proved"
    assert editor.published[uri][-1].version == 3

    actions = await editor.actions(uri, result.range)
    await editor.run(actions["Export the reduced model as Lumpwise (.lump)"].command)
    exported = tmp_path / "model.reduced.lump"
    await proved(editor, exported.as_uri(), exported.read_text(encoding="utf-8"))
    assert editor.statuses[exported.as_uri()][-1].text == "already minimal"
    assert "3 species" in editor.statuses[exported.as_uri()][-1].detail


async def test_results_come_in_stages(editor, uri):
    await proved(editor, uri)
    assert states(editor, uri)[-3:] == ["working", "probable", "proved"]
    headlines = [d.message for p in editor.published[uri] for d in p.diagnostics if d.code == "reduction"]
    assert ["proved exact" in headline for headline in headlines] == [False, True]
    await editor.until(lambda: editor.refreshes.count("lenses") >= len(editor.statuses[uri]))
    assert "hints" in editor.refreshes


async def test_ten_quick_saves_end_in_one_result_for_the_last_text(editor, uri):
    await proved(editor, uri)
    for count in range(11, 21):
        editor.change(uri, sources(count))
        editor.save(uri)
    assert (await editor.state(uri, "proved")).text == "21 → 2 proved"
    assert [mark.message.splitlines()[0][:14] for mark in editor.marks(uri, "reduction")] == [
        "Reduces 21 → 2"
    ]
    for published in editor.published[uri]:
        for mark in published.diagnostics:
            if mark.code == "reduction" and published.version > 1:
                assert f" {published.version + 10} → 2 " in mark.message


async def test_a_newer_save_kills_the_older_job(editor, uri):
    await proved(editor, uri)
    async with editor.frozen_workers(uri) as workers:
        await begin_long_job(editor, uri)
        editor.change(uri, sources(7))
        editor.save(uri)
        await ended(workers, 1)
    assert (await editor.state(uri, "proved")).text == "8 → 2 proved"
    assert not any("6 → 2" in status.text for status in editor.statuses[uri])


async def test_a_result_that_comes_after_an_edit_is_stale_until_the_edit_is_undone(editor, uri):
    await proved(editor, uri)
    async with editor.frozen_workers(uri):
        token = await begin_long_job(editor, uri)
        editor.change(uri, sources(6))
        await editor.state(uri, "stale")
    await editor.until(lambda: editor.progress_reports[token][-1].kind == "end")
    assert [lens.title for lens in await editor.lenses(uri)] == ["Reduce now (stale)"]
    assert [each.code for each in editor.marks(uri)] == ["stale-result"]
    editor.change(uri, sources(5))
    assert (await editor.state(uri, "proved")).text == "6 → 2 proved"


async def test_comments_and_spacing_recompute_nothing(editor, uri):
    await proved(editor, uri)
    async with editor.frozen_workers(uri):
        editor.statuses[uri].clear()
        editor.change(uri, "# A title\n\n" + MERGING.replace("A -> C @ k", "A  ->  C@k  # fast"))
        editor.save(uri)
        await editor.command("reduce", uri=uri)
    assert states(editor, uri) == ["proved"]
    assert editor.marks(uri, "reduction")[0].range.start.line == OBSERVE_LINE + 2


async def test_a_killed_worker_is_reported_and_the_next_save_works(editor, uri):
    await proved(editor, uri)
    async with editor.frozen_workers(uri) as workers:
        await begin_long_job(editor, uri)
        for worker in workers:
            worker.kill()
        await ended(workers)
    assert (await editor.state(uri, "error")).text == "worker died"
    assert [each.code for each in editor.marks(uri)] == ["worker-died"]
    editor.save(uri)
    await editor.state(uri, "proved")
    assert not editor.marks(uri, "worker-died")


async def test_workers_that_die_while_idle_go_unnoticed(editor, uri):
    await proved(editor, uri)
    async with editor.frozen_workers(uri) as workers:
        for worker in workers:
            worker.kill()
    await ended(workers)
    editor.change(uri, sources(5))
    editor.save(uri)
    assert (await editor.state(uri, "proved", "error")).text == "6 → 2 proved"


@pytest.mark.parametrize("way", ["progress", "lens"])
async def test_a_job_can_be_cancelled(editor, uri, way):
    await proved(editor, uri)
    async with editor.frozen_workers(uri) as workers:
        token = await begin_long_job(editor, uri)
        assert editor.progress_reports[token][0].cancellable
        if way == "progress":
            editor.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
        else:
            await editor.run((await editor.lenses(uri))[0])
        assert (await editor.state(uri, "error")).text == "cancelled"
        await ended(workers, 1)
    assert editor.progress_reports[token][-1].kind == "end"
    editor.save(uri)
    await editor.state(uri, "proved")


async def test_closing_during_a_job_kills_it_and_clears_the_diagnostics(editor, uri):
    await proved(editor, uri)
    async with editor.frozen_workers(uri) as workers:
        token = await begin_long_job(editor, uri)
        editor.close(uri)
        await ended(workers, 1)
    await editor.until(lambda: editor.progress_reports[token][-1].kind == "end")
    await editor.command("formats")
    assert not editor.marks(uri)


async def test_the_time_limit_is_reported(editor, uri):
    await proved(editor, uri)
    async with editor.frozen_workers(uri):
        editor.configure(timeLimit=0.01)
        editor.change(uri, sources(5))
        editor.save(uri)
        await editor.state(uri, "error")
    [mark] = editor.marks(uri)
    assert mark.message == "Stopped at the time limit of 0.01 s\nThe setting `lumpwise.timeLimit` raises it"
    assert "Prove now, with no time limit" in await editor.actions(uri, mark.range)
    editor.configure()
    await editor.state(uri, "proved")


async def test_proving_on_request_has_no_time_limit(editor, uri):
    await proved(editor, uri)
    async with editor.frozen_workers(uri):
        editor.configure(timeLimit=0.01)
        editor.change(uri, sources(5))
        proving = asyncio.create_task(editor.command("prove", uri=uri))
        await editor.progress_begun()
    assert (await proving)["state"] == "proved"


async def test_the_memory_limit_is_reported_and_raising_it_tries_again(editor, uri):
    await proved(editor, uri)
    async with editor.frozen_workers(uri):
        editor.configure(memoryLimit=1)
        editor.change(uri, sources(5))
        editor.save(uri)
        assert (await editor.state(uri, "error")).detail == "Stopped at the memory limit of 1 MB"
    editor.configure(memoryLimit=2000)
    await editor.state(uri, "proved")


async def test_an_error_that_only_the_engine_finds_is_an_error_that_follows_the_text(editor, uri):
    editor.open(uri, "x' = 1/((x + 1)^2 - x^2 - 2*x - 1)\nobserve x\n")
    await editor.state(uri, "error")
    [before] = editor.marks(uri)
    editor.change(uri, "# moved\n", (0, 0))
    await editor.state(uri, "error")
    [after] = editor.marks(uri)
    assert (after.code, after.range.start.line) == ("zero-denominator", before.range.start.line + 1)


async def test_reducing_as_you_type_needs_no_save(editor, uri):
    await proved(editor, uri)
    editor.configure(reduceOn="type")
    editor.change(uri, sources(5))
    assert (await editor.state(uri, "proved")).text == "6 → 2 proved"


async def test_manual_reduction_waits_for_the_lens(editor, uri):
    editor.configure(reduceOn="manual")
    editor.open(uri, MERGING)
    editor.save(uri)
    await editor.state(uri, "idle")
    [lens] = await editor.lenses(uri)
    assert set(states(editor, uri)) == {"idle"}
    assert (await editor.run(lens))["text"] == "4 → 2 proved"
    assert [lens.title for lens in await editor.lenses(uri)] == [MERGING_HEADLINE]


async def test_a_new_parameter_mode_withdraws_the_result_and_reduces_again(editor, uri):
    await proved(editor, uri, MERGING.replace("B -> C @ k", "B -> C @ same\nparameter same = 1"))
    assert editor.statuses[uri][-1].text == "4 → 3 proved"
    editor.statuses[uri].clear()
    editor.set_configuration({"parameters": "values"}, section="lumpwise")
    editor.workspace_did_change_configuration(types.DidChangeConfigurationParams(None))
    try:
        assert (await editor.state(uri, "proved")).text == "4 → 2 proved"
    finally:
        editor.set_configuration(None, section="lumpwise")


async def test_hints_can_be_turned_off_and_a_wrong_setting_is_named(editor, uri):
    await proved(editor, uri)
    editor.configure(hints={"merged": False, "unneeded": False, "codeLens": False}, epsilon=2)
    await editor.until(lambda: [each.code for each in editor.marks(uri)] == ["reduction"])
    assert await editor.lenses(uri) == []
    assert ["lumpwise.epsilon" in each.message for each in editor.messages] == [True]


async def test_an_erode_document_gets_errors_a_reduction_and_a_conversion(editor, tmp_path):
    uri = editor.open((tmp_path / "merging.ode").as_uri(), ERODE, "plaintext")
    assert (await editor.state(uri, "proved")).text == "4 → 2 proved"
    [result] = editor.marks(uri, "reduction")
    assert result.range == between((17, 2), (17, 5))

    editor.change(uri, "k +", (13, 11), (13, 12))
    await editor.state(uri, "error")
    assert [each.range.start.line for each in editor.marks(uri)] == [13]

    editor.change(uri, "d", (13, 11), (13, 14))
    editor.save(uri)
    assert (await editor.state(uri, "proved")).text == "4 → 3 proved"

    written = await editor.run((await editor.actions(uri, result.range))["Convert to a .lump file"].command)
    assert [shown.uri for shown in editor.shown_documents] == [(tmp_path / "merging.lump").as_uri()]
    assert "B -> C @ d" in path_of(written["uri"]).read_text(encoding="utf-8")


async def test_the_erode_dialect_changes_without_a_restart(editor, tmp_path):
    text = ERODE.replace("A -> C , k", "A -> C , arbitrary k*A")
    uri = editor.open((tmp_path / "merging.ode").as_uri(), text, "erode")
    assert (await editor.state(uri, "proved")).text == "4 → 2 proved"
    editor.configure(erodeDialect="clue")
    await editor.until(lambda: editor.statuses[uri][-1].text == "4 → 3 proved")


async def test_an_erode_document_whose_reading_was_stopped_is_read_again_on_save(editor, tmp_path):
    uri = editor.open((tmp_path / "merging.ode").as_uri(), ERODE, "erode")
    await editor.state(uri, "proved")
    async with editor.frozen_workers(uri) as workers:
        editor.change(uri, "// a comment\n", (0, 0))
        assert (await editor.state(uri, "working")).text == "reading"
        assert not editor.marks(uri)
        for worker in workers:
            worker.kill()
        await ended(workers)
    await editor.state(uri, "error")
    assert [each.code for each in editor.marks(uri)] == ["worker-died"]
    editor.save(uri)
    await editor.state(uri, "proved")
