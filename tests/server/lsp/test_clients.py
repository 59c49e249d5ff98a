"""Clients of other kinds, and the server's own start and end."""

import asyncio
import json

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import client_capabilities

from lumpwise_server.lsp.uris import path_of
from tests.server.editor import PATIENCE, between, ended, running_editor
from tests.server.models import MERGING, MERGING_HEADLINE, OBSERVE_LINE, sources

pytestmark = pytest.mark.asyncio(loop_scope="session")
URI = "untitled:Untitled-1"


async def check_positions_after_an_emoji(editor, column):
    """`column` is that of `kk`, in the negotiated units."""
    editor.open(URI, "parameter k = 1\n`🧬é` -> B @ kk\nobserve B\n")
    await editor.state(URI, "error")
    [error] = editor.marks(URI, "unknown-name")
    assert error.range == between((1, column), (1, column + 2))
    editor.change(URI, "", (1, column), (1, column + 1))
    editor.save(URI)
    await editor.state(URI, "proved")


async def test_utf_16_positions_after_an_emoji(editor):
    await check_positions_after_an_emoji(editor, 13)


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
async def test_other_line_ends_and_characters_that_only_look_like_them(editor, line_end):
    editor.open(URI, ("# a\fb\u2028c\n" + MERGING).replace("\n", line_end))
    await editor.state(URI, "proved")
    editor.change(URI, "d", (4, 9), (4, 99))
    editor.save(URI)
    assert (await editor.state(URI, "proved")).text == "4 → 3 proved"
    [result] = editor.marks(URI, "reduction")
    assert result.range == between((OBSERVE_LINE + 1, 0), (OBSERVE_LINE + 1, 9))
    action = (await editor.actions(URI, result.range))["Insert the reduced equations as a comment"]
    [edit] = action.edit.document_changes[0].edits
    assert action.edit.document_changes[0].text_document.version == 2
    assert set("\r\n").isdisjoint(edit.new_text.replace(line_end, ""))


async def test_what_is_not_needed_is_faded(editor):
    editor.open(URI, MERGING)
    await editor.state(URI, "proved")
    assert {each.code for each in editor.marks(URI) if each.tags} == {
        "unneeded-species",
        "unneeded-parameter",
    }


async def test_wrong_calls_are_answered(editor):
    for name, argument in [
        ("reduce", {}),
        ("export", {"uri": 3}),
        ("export", {"uri": URI, "overwrite": "no"}),
        ("x", {}),
    ]:
        with pytest.raises(JsonRpcException) as caught:
            await editor.command(name, **argument)
        assert caught.value.code == types.ErrorCodes.InvalidParams
    with pytest.raises(JsonRpcException, match="is not an open model"):
        await editor.command("reduce", uri="file:///absent.lump")

    waiting = editor.protocol._request_futures["malformed"] = asyncio.get_running_loop().create_future()
    body = json.dumps({"jsonrpc": "2.0", "id": "malformed", "method": "textDocument/codeLens", "params": {}})
    editor.protocol.writer.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
    with pytest.raises(JsonRpcException, match="malformed"):
        await asyncio.wait_for(waiting, PATIENCE)


async def test_neovim_gets_utf_8_positions_and_no_process_outlives_a_killed_server():
    async with running_editor(client_capabilities("neovim@0.11")) as editor:
        assert editor.initialization.capabilities.position_encoding == "utf-8"
        await check_positions_after_an_emoji(editor, 16)
        async with editor.frozen_workers(URI):
            editor.change(URI, sources(5))
            editor.save(URI)
            await editor.progress_begun()
            family = editor.process.children(recursive=True)
            assert len(family) >= 2
            editor.process.kill()
            await ended(family)
        await editor._server.wait()


async def test_a_client_with_no_optional_capabilities(tmp_path):
    # Python must not take this for its own module when the editor starts the server in the project's folder.
    (tmp_path / "fractions.py").write_text("raise SystemExit('imported from the workspace')")
    async with running_editor(
        types.ClientCapabilities(), {"method": "closure"}, tmp_path, cwd=tmp_path
    ) as editor:
        editor.open(URI, MERGING)
        await editor.state(URI, "proved")
        [result] = editor.marks(URI, "reduction")
        assert result.message.startswith(MERGING_HEADLINE)
        assert not any(each.tags for each in editor.marks(URI))

        actions = await editor.actions(URI, result.range)
        assert all(isinstance(action, types.Command) for action in actions.values())
        shown = await editor.run(actions["Show the reduced model"])
        assert editor.messages[-1].message.endswith("Untitled-1.reduced.lump")

        export = actions["Export the reduced model as Lumpwise (.lump)"]
        assert await editor.run(export) == {"uri": (tmp_path / "Untitled-1.reduced.lump").as_uri()}
        editor.answer = NotImplemented
        for name in ("Untitled-1.reduced-2.lump", "Untitled-1.reduced-3.lump"):
            assert await editor.run(export) == {"uri": (tmp_path / name).as_uri()}
            assert editor.messages[-1].message.endswith(name)

        assert (editor.shown_documents, editor.progress_reports, editor.refreshes) == ([], {}, [])
        family = editor.process.children(recursive=True)
    await ended(family)
    assert not path_of(shown["uri"]).exists()


async def test_the_server_ends_with_an_editor_that_has_crashed():
    async with running_editor() as editor:
        editor.open(URI, MERGING)
        shown = await editor.command("show", uri=URI)
        async with editor.frozen_workers(URI):
            editor.change(URI, sources(5))
            editor.save(URI)
            await editor.progress_begun()
            family = editor.process.children(recursive=True)
            editor.protocol.writer.close()
            assert await asyncio.wait_for(editor._server.wait(), PATIENCE) == 1
            await ended(family)
    assert not path_of(shown["uri"]).exists()


async def test_a_client_that_names_no_kinds_gets_the_source_actions_too(editor):
    editor.open(URI, MERGING)
    await editor.state(URI, "proved")
    title, start = "Export this model, not reduced, as SBML (.xml)", between((0, 0), (0, 0))
    assert (await editor.actions(URI, start))[title].kind == "source.export"
    assert title not in await editor.actions(URI, start, ["quickfix"])


async def test_an_action_returns_while_its_job_runs_and_reports_the_end_in_a_message(editor, tmp_path):
    uri = editor.open((tmp_path / "m.lump").as_uri(), MERGING)
    await editor.state(uri, "proved")
    actions = await editor.actions(uri, editor.marks(uri, "reduction")[0].range)
    export = actions["Export the reduced model as Lumpwise (.lump)"].command

    async with editor.frozen_workers(uri):
        assert await editor.run(export, background=True) is None
        assert not list(tmp_path.iterdir())
    [message] = await editor.until(lambda: editor.messages)
    assert message.message == f"Exported to {tmp_path / 'm.reduced.lump'}"

    async with editor.frozen_workers(uri):
        assert await editor.run(export, background=True) is None
        editor.change(uri, sources(5))
        await editor.state(uri, "stale")
    [message] = await editor.until(lambda: editor.messages[1:])
    assert (message.type, message.message) == (
        types.MessageType.Error,
        "m.lump has changed in the meantime. Try again.",
    )


async def test_a_client_can_turn_off_the_notifications_that_it_does_not_know():
    async with running_editor(settings={"statusNotifications": False}) as editor:
        editor.configure(method="closure")
        editor.open(URI, MERGING)
        await editor.suggestions(URI)
        assert editor.marks(URI, "reduction")
        assert (editor.statuses[URI], editor.searches[URI]) == ([], [])


async def test_a_file_on_localhost_is_a_local_file(tmp_path):
    file = tmp_path / "a b.lump"
    assert path_of(file.as_uri().replace("file://", "file://LocalHost")) == file
