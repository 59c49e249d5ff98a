from dataclasses import replace

import pytest

import lumpwise
from lumpwise.suggestions.assumptions import assuming
from lumpwise_dsl.lump.observable import parse_observable
from lumpwise_dsl.lump.semantics.analysis import analyze
from lumpwise_server.jobs.suggestions.edits import checked_edits
from tests.dsl.marked import edited

BODY = "A -> B @ a*b*`c d`\n"


def rewritten(text, equalities=None, observe=None, **changes):
    analysis = analyze(text)
    target = replace(assuming(analysis.reading.require_model(), equalities or {}), **changes)
    if observe:
        target = replace(target, observables=tuple(parse_observable(each, target) for each in observe))
    edits = checked_edits(analysis, target)
    return edited(text, edits) if edits else None


@pytest.mark.parametrize(
    ("before", "equalities", "after"),
    [
        (
            "parameter a = 1, b=(2),  `c d`  # k",
            {"b": "a", "c d": "a"},
            "parameter a = 1, b=a,  `c d` = a  # k",
        ),
        ("parameter `c d`, a, b = 1", {"b": "c d"}, "parameter `c d`, a, b = `c d`"),
        ("parameter a = 0, b, `c d`  # k", {"a": 0}, "parameter b, `c d`  # k\nlet a = 0"),
        ("parameter a, b = 0, `c d` = 0", {"b": 0, "c d": 0}, "parameter a\nlet b = 0, `c d` = 0"),
        ("parameter a, b = 0, `c d` = 2", {"b": 0, "c d": "a"}, "parameter a, `c d` = a\nlet b = 0"),
        ("parameter a, `c d`\nparameter b = 0.0  # off", {"b": 0}, "parameter a, `c d`\nlet b = 0  # off"),
        ("parameter a = 0, b = 2*a, `c d`", {"a": 0}, "parameter b = 2*a, `c d`\nlet a = 0"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_conditions_rewrite_only_their_declarations(before, equalities, after, line_end):
    before, after = ((BODY + text + "\n").replace("\n", line_end) for text in (before, after))
    assert rewritten(before, equalities) == after
    assert rewritten(before.rstrip(), equalities) == after.rstrip()


@pytest.mark.parametrize(
    ("before", "observe", "after"),
    [
        ("# end", ["A + B"], "# end\n\nobserve A + B"),
        ("observe seen = A  # why\n", ["seen = A", "B"], "observe seen = A, B  # why\n"),
        ("observe A  # one\nobserve 2*A  # two\nobserve B\n", ["A - B"], "observe A - B  # one\n# two\n"),
    ],
)
def test_observables_are_added_or_replaced(before, observe, after):
    assert rewritten("A -> B @ 1\n" + before, observe=observe) == "A -> B @ 1\n" + after


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", "option parameters = values\n"),
        ("option parameters = symbolic  # all\n", "option parameters = values  # all\n"),
    ],
)
def test_the_option_is_added_or_rewritten(before, after):
    assert rewritten("A -> B @ 1\n" + before, parameter_mode="values") == "A -> B @ 1\n" + after


def test_no_edit_is_made_that_would_lose_a_comment():
    assert rewritten("parameter a, `c d`, b = (1 +  # measured\n 2)\n" + BODY, {"b": "a"}) is None


def test_no_edit_is_made_that_reads_as_another_model():
    text = "parameter a, b, `c d`\n" + BODY
    other = lumpwise.parse(text.replace("A -> B", "2 A -> B")).reactions
    assert rewritten(text, {"b": "a"}) is not None
    assert rewritten(text, {"b": "a"}, reactions=other) is None
