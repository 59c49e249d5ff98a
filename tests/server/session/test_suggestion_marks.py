"""What the search adds to the text: diagnostics, hints and hovers."""

from dataclasses import replace

import pytest
from lsprotocol import types

from lumpwise_dsl.diagnostics import Span
from lumpwise_server.handlers.language.hover import hover
from lumpwise_server.handlers.language.inlay_hints import inlay_hints
from lumpwise_server.session.actions import actions_at
from lumpwise_server.session.findings import findings
from lumpwise_server.session.suggestion_marks import related_steps
from lumpwise_server.settings import Settings
from tests.server.cursor import BARE, Cursor
from tests.server.marked import DEFAULTS, reduced, searched
from tests.server.models import COMPETING, MERGING

RELAY = "parameter a = 1, b = 3\nfeed: A -> B @ 1\nB -> P @ a\nC -> P @ b\nP -> W @ 7\nobserve P\n"


def marks(document, code="suggestion"):
    found = (each for each in findings(document, DEFAULTS) if each.code == code)
    return [(document.text[slice(*each.span)], each.message) for each in found]


def test_the_best_few_stand_on_the_declarations_that_they_rewrite():
    combined, *pairs = marks(searched(COMPETING))
    assert combined[0] == "a3"
    assert combined[1].endswith("x2, x3, x4, x5 and x6 merge: 6 → 2 (if you assume it)")
    assert pairs == [
        ("a3", "Suggestion: If a3 = a2, x2 and x3 merge: 6 → 5 (if you assume it)"),
        ("a4", "Suggestion: If a4 = a2, x2 and x4 merge: 6 → 5 (if you assume it)"),
    ]


def test_is_quiet_when_nothing_beats_the_present_size_for_these_observables():
    document = searched(MERGING)
    assert {offer.group for offer in document.offers.listed} == {"observe", "other"}
    assert findings(document, DEFAULTS) == findings(reduced(MERGING), DEFAULTS)


def test_a_file_that_observes_nothing_is_told_what_it_could_observe_and_how():
    document = searched(MERGING.replace("observe C\n", ""))
    assert marks(document)[0] == ("C", "Suggestion: Observe C: 4 → 2, merging species")
    assert {offer.kind for offer in document.offers.featured} == {"observe", "backward", "partition"}
    assert len(marks(document, "no-observable")) == 1


def test_a_search_that_was_cut_short_says_so():
    [(_, message)] = marks(searched(COMPETING, Settings(suggestion_time=1e-9)), "search-incomplete")
    assert "cut short" in message
    assert "lumpwise.suggestionTime" in message


def test_suggestions_go_when_the_model_changes_and_follow_a_new_comment():
    document = searched(COMPETING)
    before = marks(document)
    document.change(Span(0, 0), "# A title\n")
    assert marks(document) == before
    document.change(Span(0, len(document.text)), COMPETING.replace("a1*", "2*"))
    assert (marks(document), related_steps(document), document.offers.dimensions) == ([], [], {})


@pytest.mark.parametrize(("setting", "count"), [("file", 1), ("symbolic", 0), ("states", 0)])
def test_offers_no_option_that_the_setting_would_override(setting, count):
    text = "parameter a = 1, b = 2\nA -> C @ 2*a\nB -> C @ b\nC -> @ 3\nobserve C"
    assert len(marks(searched(text, Settings(parameters=setting)))) == count


def test_elimination_is_offered_with_the_exports_until_the_search_rules_it_out():
    def offered(document):
        end = len(document.text) - 1
        return [each.kind for each in actions_at(document, Span(end, end), DEFAULTS) if "laws" in each.title]

    assert offered(reduced(MERGING)) == offered(searched(RELAY)) == ["quickfix", "source.export"]
    assert offered(searched(MERGING)) == []


def test_a_name_is_followed_by_its_macro_variable_or_its_gain():
    cursor = Cursor("species A = 3\nA -> C @ 1\nB -> C @ 1\nlet both = A + B\nobserve C").searched()

    def shown():
        hints = cursor.whole(inlay_hints, types.InlayHintParams, range=cursor.everything)
        places = [types.Range(each.position, each.position) for each in hints]
        edits = [types.TextEdit(place, f"[{each.label}]") for place, each in zip(places, hints, strict=True)]
        return cursor.after(edits), [each.tooltip for each in hints]

    text, tooltips = shown()
    assert text.splitlines() == [
        "species A = 3[→ both]",
        "A -> C @ 1",
        "B[→ both] -> C @ 1",
        "let both = A + B[(observed alone: 1 of 3 species)]",
        "observe C",
    ]
    assert "Observing both alone reduces 3 → 1 species." in tooltips
    cursor.session.settings = replace(DEFAULTS, show_dimensions=False)
    assert "alone" not in shown()[0]


def hovered(source):
    return Cursor(source, BARE).searched().at(hover, types.HoverParams).contents.value


def test_hover_gives_the_chain_through_named_reactions():
    assert (
        "Why it is needed:\n"
        "• P is observed (line 6)\n"
        "• P depends on B through the reaction B -> P (line 3)\n"
        "• B depends on A through reaction feed (A -> B) (line 2)\n"
    ) in hovered(RELAY.replace("A ->", "$0A ->"))
    assert "Why" not in hovered(RELAY.replace("W", "$0W"))


def test_hover_names_the_reaction_that_tells_a_species_from_its_rival():
    told = "Why it does not merge: the reaction B -> P tells C and B apart (line 3)."
    assert told in hovered(RELAY.replace("C ->", "$0C ->"))


def test_the_result_links_to_each_of_the_first_reactions_once():
    [(span, words)] = related_steps(searched(COMPETING))
    assert COMPETING[slice(*span)] == "x1 -> rate a1*x1/load"
    assert words == "x1 depends on x2 through the reaction x1 -> ∅ (+4)"


def test_a_long_chain_keeps_its_ends():
    text = hovered("$0" + "".join(f"S{i} -> S{i + 1} @ {i + 1}\n" for i in range(20)) + "observe S19")
    assert "• S19 is observed" in text
    assert "• … 12 more steps" in text
    assert "• S1 depends on S0" in text


@pytest.mark.parametrize(
    ("size", "others", "hinted"),
    [
        (10, 1, ["Other0"]),
        (20, 9, [f"Other{index}" for index in range(5)]),
        (10, 5, [f"Other{index}" for index in range(5)]),
        (5, 0, []),
    ],
    ids=["a small gain", "many gains", "a gain that most share", "no gain"],
)
def test_only_a_gain_that_stands_out_gets_a_hint(size, others, hinted):
    ring = [f"S{index} -> S{(index + 1) % size} rate S{index}^2" for index in range(size)]
    cursor = Cursor("\n".join([*ring, *(f"Other{index} -> @ 1" for index in range(others))])).searched()
    hints = cursor.whole(inlay_hints, types.InlayHintParams, range=cursor.everything)
    assert [hint.tooltip.split()[1] for hint in hints] == hinted
