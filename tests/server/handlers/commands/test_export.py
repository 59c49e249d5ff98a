"""Showing, exporting and importing, over real stdio."""

import asyncio
import gzip
import shutil
from importlib.util import find_spec

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

import lumpwise
from lumpwise.output.export import TARGETS, render
from lumpwise_server.lsp.uris import path_of
from tests.dsl.formats.samples import archive_of
from tests.server.editor import between, ended
from tests.server.models import ERODE, MERGING, sources

# Branched polymers: too many to generate, though `max_stoich` bounds them.
POLYMER = """\
begin seed species
A(h,l,r,s~0) 1
end seed species
begin reaction rules
A(h) + A(l) -> A(h!1).A(l!1) 1
A(h) + A(r) -> A(h!1).A(r!1) 1
A(s~0) -> A(s~1) 1
end reaction rules
generate_network({max_stoich=>{A=>12}})
"""
pytestmark = pytest.mark.asyncio(loop_scope="session")


@pytest.fixture
def uri(tmp_path):
    return (tmp_path / "model.lump").as_uri()


def species_in(file):
    path = path_of(file["uri"]) if isinstance(file, dict) else file
    return len(lumpwise.load(path).species)


async def refused(request):
    with pytest.raises(JsonRpcException) as caught:
        await request
    assert caught.value.code == types.LSPErrorCodes.RequestFailed
    return caught.value


async def test_every_format_has_an_action_that_writes_it(editor, uri, tmp_path):
    editor.open(uri, MERGING)
    await editor.state(uri, "proved")
    actions = await editor.actions(uri, editor.marks(uri, "reduction")[0].range, ["quickfix"])
    for title, action in actions.items():
        if title.startswith("Export"):
            await editor.run(action.command)
    formats = await editor.command("formats")
    assert [each["key"] for each in formats] == [target.key for target in TARGETS]
    assert {path.name for path in tmp_path.iterdir()} == {
        "model_reduced.m" if each["key"] == "matlab" else f"model.reduced{each['suffix']}" for each in formats
    }
    assert [species_in(tmp_path / f"model.reduced{suffix}") for suffix in (".lump", ".xml")] == [2, 2]
    header = (tmp_path / "model.reduced.lump").read_text(encoding="utf-8").split("\n\n")[0]
    assert all(words in header for words in ("model.lump", "A + B", "proved exact and minimal"))


async def test_unsaved_text_is_reduced_before_it_is_exported(editor, uri):
    editor.open(uri, MERGING)
    await editor.state(uri, "proved")
    editor.change(uri, MERGING.replace("B -> C @ k", "B -> C @ d"))
    assert species_in(await editor.command("export", uri=uri)) == 3


async def test_the_original_can_be_exported_too(editor, uri, tmp_path):
    editor.open(uri, MERGING.replace("observe C", ""))
    await editor.state(uri, "idle")
    actions = await editor.actions(uri, between((0, 0), (0, 0)), ["source"])
    await editor.run(actions["Export this model, not reduced, as SBML (.xml)"].command)
    assert species_in(tmp_path / "model.xml") == 4
    assert (
        "only a reduction"
        in (await refused(editor.command("render", uri=uri, format="csv", original=True))).message
    )


@pytest.mark.parametrize(
    ("answer", "files"),
    [
        (None, {"model.reduced.lump": False}),
        ("Replace", {"model.reduced.lump": True}),
        ("Keep both", {"model.reduced.lump": False, "model.reduced-2.lump": True}),
    ],
)
async def test_an_export_asks_before_it_overwrites(editor, uri, tmp_path, answer, files):
    (tmp_path / "model.reduced.lump").write_text("precious")
    editor.open(uri, MERGING)
    editor.answer = answer
    written = await editor.command("export", uri=uri, overwrite=True)
    assert (written is None) == (answer is None)
    assert editor.questions == [f"{tmp_path / 'model.reduced.lump'} already exists."]
    assert {path.name: path.read_bytes() != b"precious" for path in tmp_path.iterdir()} == files


async def test_nothing_is_written_when_the_model_changes_while_the_question_is_open(editor, uri, tmp_path):
    (tmp_path / "model.reduced.lump").write_text("precious")
    editor.open(uri, MERGING)
    editor.answer = lambda: editor.change(uri, sources(3)) or "Replace"
    assert "has changed" in (await refused(editor.command("export", uri=uri))).message
    assert (tmp_path / "model.reduced.lump").read_text() == "precious"


async def test_a_chosen_path_gives_the_format_and_may_be_agreed_on_already(editor, uri, tmp_path):
    target = tmp_path / "chosen.xml"
    target.write_text("old")
    editor.open(uri, MERGING)
    assert await editor.command("export", uri=uri, target=target.as_uri()) is None
    assert await editor.command("export", uri=uri, target=target.as_uri(), overwrite=True) == {
        "uri": target.as_uri()
    }
    assert (len(editor.questions), editor.messages, "<sbml" in target.read_text(encoding="utf-8")) == (
        1,
        [],
        True,
    )


async def test_places_that_cannot_be_written_are_refused_with_the_cause(editor, uri, tmp_path):
    (tmp_path / "model.lump").write_text(MERGING)
    (tmp_path / "folder.lump").mkdir()
    editor.open(uri, MERGING)
    for target, words in [
        (uri, "the model's own file"),
        ((tmp_path / "absent" / "out.lump").as_uri(), "Cannot write"),
        ((tmp_path / "folder.lump").as_uri(), "Cannot write"),
        ((tmp_path / "out.docx").as_uri(), ".lump"),
        ("untitled:Untitled-2", "not a `file:` URI"),
    ]:
        assert (
            words in (await refused(editor.command("export", uri=uri, target=target, overwrite=True))).message
        )
    assert {path.name for path in tmp_path.iterdir()} == {"model.lump", "folder.lump"}
    assert (tmp_path / "model.lump").read_text() == MERGING


@pytest.mark.parametrize(
    ("text", "format_key", "words"),
    [
        (MERGING.replace("@ d", "@ dd"), "lump", "model.lump, line 5: unknown name `dd`"),
        (MERGING.replace("observe C", ""), "lump", "a line such as `observe A`"),
        (MERGING, "word", "There is no format `word`"),
        ("x' = exp(x)\nobserve x", "erode", "exp"),
    ],
)
async def test_what_cannot_be_exported_says_why_and_writes_nothing(
    editor, uri, tmp_path, text, format_key, words
):
    editor.open(uri, text)
    assert words in (await refused(editor.command("export", uri=uri, format=format_key))).message
    assert not list(tmp_path.iterdir())


async def test_showing_opens_a_temporary_file(editor, uri, tmp_path):
    editor.open(uri, MERGING)
    shown = await editor.command("show", uri=uri)
    assert [each.uri for each in editor.shown_documents] == [shown["uri"]]
    rendered = await editor.command("render", uri=uri)
    assert path_of(shown["uri"]).read_text(encoding="utf-8") == rendered["text"]
    assert (species_in(shown), list(tmp_path.iterdir())) == (2, [])


async def test_an_untitled_document_is_reduced_and_exported(editor):
    uri = editor.open("untitled:Untitled-1", MERGING)
    await editor.state(uri, "proved")
    written = await editor.command("export", uri=uri)
    assert (written["uri"].endswith("/Untitled-1.reduced.lump"), species_in(written)) == (True, 2)
    assert "is temporary" in editor.messages[0].message


@pytest.mark.parametrize("name", ["modèle à moi", "100% [a](b) #1;2", "酵素"])
async def test_paths_with_spaces_and_accents(editor, tmp_path, name):
    (tmp_path / name).mkdir()
    uri = editor.open((tmp_path / name / f"{name}.lump").as_uri(), MERGING)
    await editor.command("export", uri=uri)
    assert species_in(tmp_path / name / f"{name}.reduced.lump") == 2
    assert "](" not in editor.messages[0].message


async def test_a_slow_export_blocks_nothing_and_can_be_cancelled(editor, uri, tmp_path):
    editor.open(uri, MERGING)
    await editor.state(uri, "proved")
    params = types.ExecuteCommandParams("lumpwise.server.export", [{"uri": uri}])
    async with editor.frozen_workers(uri) as workers:
        export = asyncio.wrap_future(
            editor.protocol.send_request(types.WORKSPACE_EXECUTE_COMMAND, params, msg_id="slow")
        )
        await editor.progress_begun()
        assert len(await editor.lenses(uri)) == 1
        editor.cancel_request(types.CancelParams("slow"))
        with pytest.raises(JsonRpcException, match="canceled"):
            await export
        await ended(workers, 1)
    assert not list(tmp_path.iterdir())


async def test_a_file_that_is_not_open_is_imported(editor, tmp_path):
    source = tmp_path / "merging.ode.gz"
    source.write_bytes(gzip.compress(ERODE.replace("  d = 2\n", "").encode()))
    written = await editor.command("import", uri=source.as_uri())
    assert (written["uri"], species_in(written)) == ((tmp_path / "merging.lump").as_uri(), 4)
    assert ["`d`" in warning for warning in written["warnings"]] == [True]
    assert await editor.command("import", uri=source.as_uri()) is None


async def test_an_import_that_fails_gives_the_cause(editor, tmp_path):
    (tmp_path / "page.xml").write_text("<!DOCTYPE html><html><body>Sign in</body></html>")
    assert (
        "page.xml" in (await refused(editor.command("import", uri=(tmp_path / "page.xml").as_uri()))).message
    )
    error = await refused(editor.command("import", uri=(tmp_path / "absent.xml").as_uri()))
    assert error.data == {"codes": ["unreadable"]}
    assert [path.name for path in tmp_path.iterdir()] == ["page.xml"]


async def test_an_export_has_the_comments_of_the_present_text(editor, uri):
    text = "# old top\n\nparameter k = 1  # old k\nA -> C @ k  # old A\nB -> C @ k\nC -> @ 2\n"
    text += "x' = C  # old x\nobserve x\n"
    editor.open(uri, text)
    await editor.state(uri, "proved")
    commented = text.replace("old", "new").replace("@ 2", "@ 2  # added")
    editor.change(uri, commented)
    other = editor.open("untitled:model.lump", commented)
    exported = (await editor.command("render", uri=uri))["text"]
    assert exported == (await editor.command("render", uri=other))["text"]
    assert ("new k" in exported, "added" in exported, "old" in exported) == (True, True, False)


async def test_events_are_ignored_only_on_request(editor, uri, tmp_path):
    editor.open(uri, MERGING)
    sbml = (await editor.command("render", uri=uri, format="sbml", original=True))["text"]
    event = """<listOfEvents><event id="dose" useValuesFromTriggerTime="true">
        <trigger initialValue="false" persistent="true">
        <math xmlns="http://www.w3.org/1998/Math/MathML"><true/></math></trigger>
        <listOfEventAssignments><eventAssignment variable="A">
        <math xmlns="http://www.w3.org/1998/Math/MathML"><cn>1</cn></math>
        </eventAssignment></listOfEventAssignments></event></listOfEvents>"""
    source, target = tmp_path / "dosed.xml", tmp_path / "chosen.lump"
    source.write_text(sbml.replace("</model>", event + "</model>"), encoding="utf-8")
    await editor.command("import", uri=source.as_uri())
    assert [event.name for event in lumpwise.load(source.with_suffix(".lump")).events] == ["dose"]
    written = await editor.command("import", uri=source.as_uri(), target=target.as_uri(), ignoreEvents=True)
    assert "event" in written["warnings"][0].lower()
    assert lumpwise.load(target).caveats == (written["warnings"][0],)


async def test_an_archive_is_imported_with_readable_names_and_keeps_its_ids(editor, tmp_path):
    model = lumpwise.parse('species_12 -> @ 1\nalias species_12 "Glucose (in)"')
    (tmp_path / "m.omex").write_bytes(archive_of({"model.xml": render(model, "sbml")}))
    await editor.command("import", uri=(tmp_path / "m.omex").as_uri())
    imported = lumpwise.load(tmp_path / "m.lump")
    assert [species.name for species in imported.species] == ["Glucose_in"]
    assert '<species id="species_12"' in render(imported, "sbml")


@pytest.mark.skipif(not (shutil.which("perl") and find_spec("bionetgen")), reason="needs Perl and BioNetGen")
async def test_generating_a_network_shows_its_progress_and_can_be_cancelled(editor, tmp_path):
    source = tmp_path / "polymer.bngl"
    source.write_text(POLYMER, encoding="utf-8")
    importing = asyncio.create_task(editor.command("import", uri=source.as_uri()))
    token = await editor.progress_begun()
    await editor.until(lambda: "Generating the network" in (editor.progress_reports[token][-1].message or ""))
    [perl] = [child for worker in editor.workers() for child in worker.children()]
    editor.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
    with pytest.raises(JsonRpcException, match="canceled"):
        await importing
    await ended([perl])
    assert list(tmp_path.iterdir()) == [source]
