"""An open reduced file, and whether it still holds for the original beside it."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

import lumpwise
from lumpwise.output.export import render
from lumpwise_dsl.sources import ReadOptions
from lumpwise_server.jobs.check import check_text
from lumpwise_server.jobs.verification import export_again, verify_text
from lumpwise_server.session.original import find_original
from tests.server.editor import between, running_editor
from tests.server.models import MERGING

pytestmark = pytest.mark.asyncio(loop_scope="session")
FASTER = MERGING.replace("Waste @ d", "Waste @ 2*d")
OPTIONS = ReadOptions()


@pytest.fixture
def original(tmp_path):
    (tmp_path / "m.lump").write_text(MERGING, encoding="utf-8")
    return tmp_path / "m.lump"


def exported(text=MERGING, source="m.lump", **options):
    return render(lumpwise.reduce(lumpwise.parse(text), **options), "lump", source)


async def standing(editor, uri, state):
    def reached():
        last = editor.statuses[uri][-1] if editor.statuses[uri] else None
        found = last and last.version == editor.versions[uri] and getattr(last, "original", None)
        return found and found.state == state and found

    return await editor.until(reached)


async def test_it_follows_the_original_on_disk_and_is_exported_again(editor, original):
    uri = editor.open(original.with_name("r.lump").as_uri(), exported())
    assert (await standing(editor, uri, "proved")).text == "Still holds for m.lump, proved"
    [mark] = editor.marks(uri, "verified")
    assert mark.range.start.line == 0
    assert "for all values of the parameters" in mark.message

    original.write_text(FASTER, encoding="utf-8")
    await standing(editor, uri, "refuted")
    [mark] = editor.marks(uri, "not-verified")
    assert mark.severity == types.DiagnosticSeverity.Warning
    assert mark.message.startswith("No longer holds for m.lump\nRefuted: ")
    assert not editor.marks(uri, "verified")
    *_, words, button = await editor.lenses(uri)
    assert (words.title, button.title) == ("No longer holds for m.lump", "Export again")

    await editor.run((await editor.actions(uri, mark.range))["Export again from m.lump"].command)
    [edit] = editor.edits[0].document_changes[0].edits
    assert (edit.range, edit.new_text) == (between((0, 0), (exported().count("\n"), 0)), exported(FASTER))
    editor.change(uri, edit.new_text)
    await standing(editor, uri, "proved")

    original.unlink()
    # The status is sent after the diagnostics.
    await editor.until(lambda: not hasattr(editor.statuses[uri][-1], "original"))
    assert not editor.marks(uri, "verified")
    with pytest.raises(JsonRpcException, match="its original beside it"):
        await editor.command("exportAgain", uri=uri)


@pytest.mark.parametrize(("old", "new"), [("@ d", "@ 3*d"), ("= A + B", "= A + 2*B")], ids=["rate", "header"])
async def test_an_edit_is_never_shown_with_the_older_verdict(editor, original, old, new):
    uri = editor.open(original.with_name("r.lump").as_uri(), exported())
    await standing(editor, uri, "proved")
    editor.change(uri, exported().replace(old, new))
    await standing(editor, uri, "refuted")
    assert "proved" not in {each.original.state for each in editor.statuses[uri] if each.version == 2}


async def test_a_client_that_takes_no_edits_is_asked_before_the_file_is_replaced(original):
    reduced = original.with_name("r.lump")
    reduced.write_text(exported(FASTER), encoding="utf-8")
    async with running_editor(types.ClientCapabilities()) as editor:
        uri = editor.open(reduced.as_uri(), exported(FASTER))
        assert await editor.command("exportAgain", uri=uri) is None
        assert reduced.read_text(encoding="utf-8") == exported(FASTER)
        editor.answer = "Replace"
        assert await editor.command("exportAgain", uri=uri) == {"uri": uri}
    assert reduced.read_text(encoding="utf-8") == exported()


async def test_the_original_is_sought_only_beside_the_file(original):
    def found(path, text):
        comparison = find_original(path, check_text(text, "lump", OPTIONS))
        return comparison and comparison.original

    beside, below = original.with_name("m.reduced.lump"), original.parent / "below" / "r.lump"
    below.parent.mkdir()
    assert found(beside, exported(source="C:\\models\\m.lump")) == original
    assert found(beside, exported().partition("\n")[2]) == original
    for source in ("../m.lump", str(original), "..", "m.lump"):
        assert found(below, exported(source=source)) is None
    assert found(beside, exported(source="below")) is None
    assert found(original, exported()) is None
    assert found(beside, MERGING) is None


async def test_an_original_with_an_error_is_named(original):
    original.write_text(MERGING.replace("@ d", "@ typo"), encoding="utf-8")
    judgement = verify_text(exported(), original, OPTIONS)
    assert judgement.status == "undecided"
    assert judgement.message.startswith("m.lump has an error: unknown name `typo`")


@pytest.mark.parametrize(
    "options",
    [{"observe": "A + B"}, {"parameters": "values"}, {"observe": "Sum", "eliminate_conserved": True}],
)
async def test_exporting_again_asks_what_the_header_asked(original, options):
    model = "parameter k = 1\nspecies A = 1\nA <-> B @ k, 2\nB -> Sum @ 1\nobserve B\n"
    changed = model.replace("k, 2", "k, 3")
    original.write_text(changed, encoding="utf-8")
    assert not verify_text(exported(model, **options), original, OPTIONS)
    assert export_again(exported(model, **options), original, OPTIONS) == exported(changed, **options)


async def test_a_reduction_without_events_is_checked_without_them(tmp_path):
    path = tmp_path / "m.xml"
    lumpwise.save(lumpwise.parse(MERGING + "event when time > 1: A = 0\n"), path)
    text = render(lumpwise.reduce(lumpwise.load(path, ignore_events=True), "C"), "lump", path.name)
    judgement = verify_text(text, path, OPTIONS)
    assert judgement
    assert "Events were ignored" in judgement.conditions[-1]
    assert export_again(text, path, OPTIONS) == text
    without_caveat = "".join(line for line in text.splitlines(True) if "Caveat" not in line)
    assert verify_text(without_caveat, path, OPTIONS).status == "refuted"


async def test_an_approximation_is_never_called_proved_and_stays_one(editor, original):
    model = "species A = 1, B = 1\nA -> C @ 1\nB -> C @ 1.001\nobserve C\n"
    original.write_text(model, encoding="utf-8")
    text = exported(model, tolerance=0.05, until=5)
    uri = editor.open(original.with_name("r.lump").as_uri(), text)
    assert (
        await standing(editor, uri, "approximate")
    ).text == "Still approximates m.lump: measured, not proved"
    assert "Measured for: tolerance 0.05, until 5" in export_again(text, original, OPTIONS)


async def test_an_exact_file_stays_exact_when_its_original_asks_for_an_approximation(original):
    model = "species A = 1, B = 1\nA -> C @ 1\nB -> C @ 1.001\nobserve C\n"
    original.write_text(model + "option tolerance = 5%\noption until = 5\n", encoding="utf-8")
    assert "Status: Already minimal: 3 species, proved" in export_again(exported(model), original, OPTIONS)
