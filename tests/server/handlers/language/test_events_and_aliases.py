"""Events, options, aliases and non-linear observables in each feature."""

import pytest
from lsprotocol import types

from lumpwise_dsl.lump.semantics.options import OPTIONS
from lumpwise_dsl.lump.syntax.keywords import EVENT_CHOICES
from lumpwise_server.handlers.language.completion import completion
from lumpwise_server.handlers.language.definition import definition
from lumpwise_server.handlers.language.formatter import format_document
from lumpwise_server.handlers.language.hover import hover
from lumpwise_server.handlers.language.outline import outline
from lumpwise_server.handlers.language.rename import rename
from lumpwise_server.handlers.language.semantic_tokens import TYPES, all_tokens
from lumpwise_server.lsp.protocol import Refusal
from lumpwise_server.queries.keyword_help import EVENT_HELP, OPTION_HELP
from tests.server.cursor import BARE, Cursor

MODEL = """\
parameter k = 1
uptake: Glc -> P @ k
event dose when time >= 10 after 2, not at start: Glc = Glc + 5, k = 2*k
event when P > 8: Glc = 0
observe share = P/(P + Glc)
option tolerance = 5%
option protect = Glc
alias Glc "Glucose" id species_12
alias uptake id reaction_1
alias dose id event_1
"""


def on(words, capabilities=BARE):
    """The cursor is just inside the first occurrence."""
    assert words in MODEL
    return Cursor(MODEL.replace(words, f"{words[0]}$0{words[1:]}", 1), capabilities)


def test_every_option_and_choice_has_help():
    assert list(OPTION_HELP) == list(OPTIONS)
    assert set(EVENT_HELP) > set(EVENT_CHOICES)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (
            "dose when",
            "time >= 10 turns true, but not at the start. It takes effect after a delay of 2.",
        ),
        ("when P", "It fires whenever P > 8 turns true, and at the start if it is true then.\n\nGlc = 0"),
        ("Glc = 0", "Events assign it:\n\nGlc = Glc + 5  # event dose\nGlc = 0  # when P > 8"),
        ('Glc "', "Display name: Glucose\n\nId in SBML: species_12"),
        ("k = 1", "k = 2*k  # event dose"),
        ("share", "observe share = P/(P + Glc)"),
        ("tolerance", "measured, not proved"),
    ],
)
def test_hover(words, expected):
    assert expected in on(words).at(hover, types.HoverParams).contents.value


@pytest.mark.parametrize(
    "words", ["Glc = 0", 'Glc "', "uptake:", "uptake id", "dose when", "dose id", "share"]
)
def test_rename_reaches_every_mention(words):
    cursor, old = on(words), words.split()[0].rstrip(":")
    [edits] = cursor.at(rename, types.RenameParams, new_name="new").changes.values()
    assert cursor.after(edits) == MODEL.replace(old, "new")


def test_a_label_with_an_alias_cannot_take_the_name_of_a_species():
    with pytest.raises(Refusal, match="already a species"):
        on("uptake:").at(rename, types.RenameParams, new_name="P")


def test_an_alias_leads_to_its_label():
    assert on("dose id").at(definition, types.DefinitionParams).range.start == types.Position(2, 6)


@pytest.mark.parametrize("words", ["time", "P > 8", "Glc + 5", "P + Glc"])
def test_formulas_complete_names_with_their_display_names(words):
    items = {item.label: item.detail for item in on(words).at(completion, types.CompletionParams).items}
    assert items["Glc"] == "species: Glucose"
    assert "log10" in items


def test_outline():
    names = [each.name for each in Cursor(MODEL).whole(outline, types.DocumentSymbolParams)]
    assert names == ["k", "uptake", "dose", "event when P > 8", "share", "option tolerance", "option protect"]


def test_colours():
    data, lines = Cursor(MODEL).whole(all_tokens, types.SemanticTokensParams).data, MODEL.splitlines()
    colours, line, column = {}, 0, 0
    for down, across, length, kind, _ in zip(*[iter(data)] * 5, strict=True):
        line, column = line + down, across + column * (not down)
        colours.setdefault(lines[line][column : column + length], set()).add(TYPES[kind])
    assert all(colours[word] == {"keyword"} for word in ("event", "when", "after", "start", "alias", "id"))
    assert [colours[each] for each in ("Glc", "dose", "%", '"Glucose"', "species_12")] == [
        {"variable"},
        {"type"},
        {"number"},
        {"string"},
        {"string"},
    ]


def test_formatting():
    cursor = Cursor(MODEL.replace(" = ", "=").replace(": ", " :").replace("5%", "5 %").replace(" id", "  id"))
    edits = cursor.whole(
        format_document, types.DocumentFormattingParams, options=types.FormattingOptions(4, True)
    )
    assert cursor.after(edits) == MODEL


def test_a_label_has_its_hover_at_its_end_too():
    assert (
        "It fires"
        in Cursor(MODEL.replace("dose when", "dose$0 when")).at(hover, types.HoverParams).contents.value
    )
