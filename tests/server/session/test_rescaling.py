"""Fewer parameters in the editor: as a suggestion, and once the file asks for them."""

import pytest
from lsprotocol import types

import lumpwise
from lumpwise_server.lsp.positions import Positions
from lumpwise_server.lsp.uris import path_of
from lumpwise_server.session.documents import MOST_CHARACTERS
from tests.corpus import EXAMPLES
from tests.dsl.marked import edited
from tests.server.editor import between

pytestmark = pytest.mark.asyncio(loop_scope="session")

GENE = "parameter s = 2, k = 3, d = 0.5, g = 0.1\nM' = s - d*M\nP' = k*M - g*P\nobserve P\n"
OPTION = "option fewer_parameters = true\n"
SENTENCE = "`s` and `k` matter only as `s*k`: measuring `P` cannot tell them apart."
TITLE = "Set option fewer_parameters = true (4 → 3 parameters)"
EVERYWHERE = between((0, 0), (99, 0))


@pytest.fixture
def uri(editor, tmp_path):
    editor.configure(suggestionTime=50)
    return (tmp_path / "model.lump").as_uri()


async def offered(editor, uri, text, language="lump"):
    editor.open(uri, text, language)
    return [each for each in (await editor.suggestions(uri)).suggestions if each.kind == "rescale"]


def hinted(editor, uri, text):
    spans = (Positions(text).span(mark.range) for mark in editor.marks(uri, "rescale"))
    return [text[start:end] for start, end in spans]


async def test_it_is_a_suggestion_with_a_hint_on_each_parameter(editor, uri):
    [offer] = await offered(editor, uri, GENE)
    assert (offer.group, offer.dimension, offer.title, offer.inPlace) == ("other", 2, TITLE, True)
    assert (offer.rescaling.before, offer.rescaling.after) == (4, 3)
    assert [(each.parameters, each.sentence) for each in offer.rescaling.groups] == [(["s", "k"], SENTENCE)]
    assert hinted(editor, uri, GENE) == ["s", "k"]
    for mark in editor.marks(uri, "rescale"):
        assert mark.severity == types.DiagnosticSeverity.Hint
        assert mark.message.startswith(SENTENCE)
        assert "initial values are unknown or zero" in mark.message
    assert not editor.marks(uri, "suggestion")
    assert TITLE not in await editor.actions(uri, between((0, 24), (0, 24)))


async def test_the_result_stays_as_it_was_until_the_file_asks(editor, uri):
    await offered(editor, uri, GENE)
    assert (await editor.state(uri, "proved")).text == "already minimal"
    assert "s_k" not in (await editor.command("render", uri=uri))["text"]
    assert (await editor.request("lumpwise/panel", {"uri": uri})).rescaling is None
    assert "rescale" not in [each.kind for each in lumpwise.suggest(lumpwise.parse(GENE))]


@pytest.mark.parametrize("text", [GENE, GENE + OPTION.replace("true", "false")], ids=["absent", "false"])
async def test_the_action_writes_the_option_and_saving_gives_the_promised_count(editor, uri, text):
    await offered(editor, uri, text)
    action = (await editor.actions(uri, between((0, 17), (0, 17))))[TITLE]
    assert action.diagnostics[0] == editor.marks(uri, "rescale")[1]
    [change] = action.edit.document_changes
    changed = edited(text, [(Positions(text).span(each.range), each.new_text) for each in change.edits])
    assert changed == GENE + OPTION
    editor.change(uri, changed)
    editor.save(uri)
    assert (await editor.state(uri, "proved")).text == "4 → 3 parameters proved"


@pytest.mark.parametrize(
    "text",
    [
        GENE + "observe M",
        GENE + "option parameters = values",
        GENE + "option parameters = states",
        GENE.replace("observe P", ""),
    ],
    ids=["no gain", "values", "states", "nothing observed"],
)
async def test_nothing_is_offered_where_no_parameter_would_go(editor, uri, text):
    assert await offered(editor, uri, text) == []
    assert not editor.marks(uri, "rescale")


@pytest.mark.parametrize("text", [GENE, GENE + OPTION], ids=["offered", "asked for"])
async def test_an_edit_withdraws_the_hints(editor, uri, text):
    await offered(editor, uri, text)
    assert hinted(editor, uri, text) == ["s", "k"]
    editor.change(uri, text + "observe M")
    await editor.state(uri, "stale")
    assert not editor.marks(uri, "rescale")


async def test_a_file_that_asks_shows_and_exports_the_rescaled_model(editor, uri):
    assert await offered(editor, uri, GENE + OPTION) == []
    assert TITLE not in await editor.actions(uri, EVERYWHERE)
    assert "\ns_k = s*k\n" in editor.marks(uri, "reduction")[0].message
    panel = await editor.request("lumpwise/panel", {"uri": uri})
    assert panel.rescaling.groups[0].sentence == SENTENCE
    assert [each.name for each in panel.parameters] == ["s_k"]
    assert ("Parameters in the equations", 4, 3) in [(s.label, s.before, s.after) for s in panel.sizes]
    plot = await editor.request("lumpwise/plot", {"uri": uri})
    assert plot.curves[0].reduced == pytest.approx(plot.curves[0].original, rel=1e-5)
    exported = lumpwise.parse((await editor.command("render", uri=uri))["text"])
    assert [each.name for each in exported.parameters] == ["s_k", "d", "g"]
    assert lumpwise.verify(lumpwise.parse(GENE), exported)


async def test_a_scaled_species_is_not_called_merged(editor, uri):
    await offered(editor, uri, GENE + "W' = P\n" + OPTION)
    assert not editor.marks(uri, "merged")
    params = types.HoverParams(types.TextDocumentIdentifier(uri), types.Position(1, 0))
    words = (await editor.request(types.TEXT_DOCUMENT_HOVER, params)).contents.value
    assert "rescaled" in words
    assert "k_M = k*M" in words
    assert "Why it is needed" in words


async def test_an_equation_that_only_loses_a_parameter_counts_as_changed(editor, uri):
    await offered(
        editor, uri, "parameter a, b, c\nlet r = a*b\nX' = -r*X\nP' = X - c*P\nobserve P\n" + OPTION
    )
    panel = await editor.request("lumpwise/panel", {"uri": uri})
    assert {each.name: each.changed for each in panel.equations} == {"X": True, "P": False}


async def test_the_other_suggestions_are_those_of_the_plain_lumping(editor, uri):
    text = "parameter a = 1, b = 2, k = 3\nspecies A = 1\nA <-> B @ a, b\nP' = k*B - P\nW' = P\nobserve P\n"
    summaries = []
    for each in (text, text + OPTION):
        editor.open(uri, each)
        found = (await editor.suggestions(uri)).suggestions
        summaries.append([offer.summary for offer in found if offer.kind != "rescale"])
    assert summaries[0] == summaries[1]
    assert any("A + B" in summary for summary in summaries[0])


async def test_a_file_with_no_places_has_one_hint(editor, uri):
    text = GENE + ("#" * 999 + "\n") * (MOST_CHARACTERS // 1000)
    [offer] = await offered(editor, uri, text)
    assert hinted(editor, uri, text) == ["observe P"]
    assert "need only 3 of the 4 parameters" in editor.marks(uri, "rescale")[0].message
    assert offer.title in await editor.actions(uri, between((3, 0), (3, 0)))


async def test_an_erode_file_gets_a_new_file_that_asks(editor, tmp_path):
    editor.configure(suggestionTime=50)
    uri = (tmp_path / "model.ode").as_uri()
    text = (
        "begin model m\nbegin parameters\n a = 1\n b = 2\nend parameters\nbegin init\n P = 1\n A\n B\nend init\n"
        "begin reactions\n P -> A, a\n P -> B, b\nend reactions\nbegin views\n v = P\nend views\nend model\n"
    )
    [offer] = await offered(editor, uri, text, "erode")
    assert not offer.inPlace
    path = path_of((await editor.command("apply", uri=uri, suggestion=offer.id))["uri"])
    assert path.name == "model.rescale.lump"
    assert lumpwise.reduce(lumpwise.load(path)).rescaling.after == 1


async def test_an_approximation_is_rescaled_too(editor, uri):
    editor.configure(approximationTime=50)
    source = (EXAMPLES / "michaelis_menten.lump").read_text("utf-8")
    editor.open(uri, f"{source}\noption until = 50\n{OPTION}")
    await editor.state(uri, "approximate")
    exported = lumpwise.parse((await editor.command("render", uri=uri))["text"])
    assert "koff_plus_kcat_per_kon" in exported.declared_names()
    assert lumpwise.verify(lumpwise.parse(source), exported).status == "approximate"
    path = await editor.request("lumpwise/path", {"uri": uri})
    point = await editor.request("lumpwise/point", {"uri": uri, "approximation": path.best})
    assert point.rescaling.after == 3
    assert "koff_plus_kcat_per_kon" in [each.name for each in point.parameters]


@pytest.mark.parametrize(
    ("text", "asked"),
    [(GENE, True), (GENE.replace("s - d*M", "-d*M"), True), (GENE + OPTION, False)],
    ids=["new parameter", "only a scale", "not asked for"],
)
async def test_exporting_again_has_fewer_parameters_if_the_file_had(editor, tmp_path, text, asked):
    original, reduced = tmp_path / "model.lump", tmp_path / "model.reduced.lump"
    original.write_text(text)
    lumpwise.save(lumpwise.reduce(lumpwise.load(original), fewer_parameters=asked), reduced)
    written = reduced.read_text("utf-8").replace("an unnamed model", "model.lump")
    editor.open(reduced.as_uri(), written)
    await editor.command("exportAgain", uri=reduced.as_uri())
    [edit] = editor.edits[-1].document_changes[0].edits
    assert ("k_M = k*M" in edit.new_text) == asked
