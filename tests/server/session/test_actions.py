import pytest

import lumpwise
from lumpwise.output.export import TARGETS
from lumpwise_server.session.findings import findings
from tests.server.marked import DEFAULTS, actions, applied, check_action, reduced

INSERT, UPDATE = "Insert the reduced equations as a comment", "Update the comment with the reduced equations"


def titles(source, **options):
    return list(actions(source, **options)[1])


def test_the_observe_line_offers_the_reduction_in_every_format():
    offered = titles("A -> C @ 1\nB -> C @ 1\nobserve C  # the $0product")
    assert offered[:3] == ["Show the reduced model", INSERT, "Export the reduced model as Lumpwise (.lump)"]
    assert offered[2 + len(TARGETS) :] == ["Eliminate the conservation laws, in a new file"]


def test_only_a_probable_result_offers_a_proof():
    assert "Prove now, with no time limit" in titles("A -> C @ 1\n$0observe C", stage=0)
    assert "Prove now, with no time limit" not in titles("A -> C @ 1\n$0observe C")


@pytest.mark.parametrize(
    "source",
    ["A -> C @ 1  # $0A\nobserve C", "A -> $0C @ 1\nobserve C", "A -> C @ $0k\nparameter k\nobserve C", "$0"],
)
def test_elsewhere_nothing_is_offered(source):
    assert titles(source) == []


def test_observes_a_species_in_a_new_line():
    check_action("Observe `Ca2+`", "A -> `Ca$02+` @ 1\n", "A -> `Ca2+` @ 1\n\nobserve `Ca2+`\n")


def test_observes_one_more_species():
    check_action(
        "Observe `A`",
        """
        A$0 -> C @ 1
        observe (C
          + A)  # measured
        """,
        """
        A -> C @ 1
        observe (C
          + A), A  # measured
        """,
    )


def test_inserts_the_equations_and_replaces_them_later():
    model = "A -> C @ 1\nB -> C @ 1\n$0observe C\n# mine\n"
    inserted = applied(INSERT, model)
    assert inserted.split("\n")[2:] == [
        "observe C",
        "",
        "# --- Reduced model ---",
        "# Reduces 3 → 2 species, proved exact and minimal",
        "#   y1 = A + B",
        "#   y1' = -y1",
        "#   C' = y1",
        "# --- End of the reduced model ---",
        "# mine",
        "",
    ]
    assert not {INSERT, UPDATE} & set(titles(inserted.replace("observe", "$0observe")))
    assert "stale-comment" not in [each.code for each in findings(reduced(inserted), DEFAULTS)]

    changed = inserted.replace("@ 1", "@ 2")
    assert "stale-comment" in [each.code for each in findings(reduced(changed), DEFAULTS)]
    assert applied(UPDATE, changed.replace("observe", "$0observe")) == applied(
        INSERT, model.replace("@ 1", "@ 2")
    )


def test_a_statement_between_the_marks_is_never_replaced():
    source = "# --- Reduced model ---\nA -> C @ 1\n# --- End of the reduced model ---\n$0observe C\n"
    assert applied(INSERT, source).startswith(source.replace("$0", ""))


def test_a_name_cannot_break_out_of_the_comment():
    source = "`a\\nobserve B\u2028x` -> C @ 1\nB -> C @ 1\n$0observe C\n"
    inserted = applied(INSERT, source)
    assert all(line.startswith("#") for line in inserted.split("observe C\n\n")[1].splitlines())
    assert lumpwise.parse(inserted).observables == lumpwise.parse(source.replace("$0", "")).observables


def test_fixes_the_spelling():
    source = "parameter kcat = 5\nS -> P @ ka$0ct\n"
    assert applied(titles(source)[0], source) == "parameter kcat = 5\nS -> P @ kcat\n"


def test_declares_one_name_or_all():
    source = "S -> P @ $0first\nP -> S @ second\n"
    assert titles(source).count("Declare all 2 missing names") == 1
    model = lumpwise.parse(applied("Declare all 2 missing names", source))
    assert [parameter.name for parameter in model.parameters] == ["first", "second"]
    with pytest.raises(lumpwise.ModelError) as caught:
        lumpwise.parse(applied("Declare `first` as a parameter", source))
    assert [each.message for each in caught.value.diagnostics if each.severity == "error"] == [
        "unknown name `second`"
    ]


def test_changes_a_whole_flux_to_rate():
    check_action("Change `@` to `rate`", "S -> P @ 2*$0S\n", "S -> P rate 2*S\n")


def test_a_shorthand_is_expanded_and_made_again():
    short = "parameter v, K\nS -> P rate m$0m(S, v, K)\n"
    [expand] = titles(short)
    long = applied(expand, short).replace("v*", "v$0*")
    assert long.endswith("rate v$0*S/(K + S)\n")
    [shorten] = titles(long)
    assert applied(shorten, long) == short.replace("$0", "")
