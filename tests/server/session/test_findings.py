from collections import Counter

from lumpwise_server.session.findings import findings
from lumpwise_server.settings import Settings
from tests.server.marked import DEFAULTS, check_marks, reduced
from tests.server.models import sources


def message(text, code, **options):
    [mark] = [each for each in findings(reduced(text, **options), DEFAULTS) if each.code == code]
    return mark.message


def test_tells_the_fate_of_each_species_and_parameter():
    check_marks("""
        parameter k = 1, d = 2, slow = 3, idle = 4
                              # ^^^^ unneeded-parameter: slow drops out of the reduced model
                                        # ^^^^ unused-parameter: the parameter `idle` is never used
        species A = 1, B = 1, C
              # ^ merged: A is merged into y1 = A + B
                     # ^ merged: B is merged into y1 = A + B
        A -> C @ k
        B -> C @ k
        C -> Waste @ d
           # ^^^^^ unneeded-species: Waste is not needed for the observables
        Waste -> @ slow
        observe C  # what we measure
        #^^^^^^^^ reduction: Reduces 4 → 2 species, proved exact and minimal
    """)


def test_a_parameter_that_is_a_state_is_marked_once():
    source = """
        parameter k = 1, slow = 3
                       # ^^^^ unneeded-parameter: slow drops out of the reduced model
        A -> Waste @ k
           # ^^^^^ unneeded-species: Waste is not needed for the observables
        Waste -> @ slow
        observe A
        #^^^^^^^^ reduction: Reduces 4 → 2 variables, proved exact and minimal
    """
    check_marks(source, Settings(parameters="states"))


def test_the_formula_that_makes_a_merge_is_not_faded():
    text = "parameter k, same = k, also = same, slow, slower = slow/2\nA -> C @ k\nB -> C @ also\n"
    result = reduced(text + "C -> C + W @ slower\nobserve C").result
    assert (result.dimension, result.dropped_parameters) == (2, {"slow", "slower"})


def test_a_change_of_variables_merges_nothing():
    check_marks("""
        x' = -x^2
        y' = -y
          observe x + y, x
        # ^^^^^^^^^^^^^^^^ reduction: Already minimal: 2 species, proved
    """)


def test_errors_come_alone():
    check_marks("""
        parameter kcat = 5, v = 1
        S -> P @ kact*v
               # ^^^^ unknown-name: unknown name `kact`; did you mean `kcat`?
        P -> S @ kcat
        observe P
    """)


def test_says_how_to_observe():
    [mark] = findings(reduced("`Ca2+` -> B @ 1"), DEFAULTS)
    assert (mark.code, mark.span) == ("no-observable", (0, 6))
    assert "observe `Ca2+`" in mark.hint


def test_the_result_has_the_reduced_equations():
    assert message(sources(2), "reduction").split("\n") == [
        "Reduces 3 → 2 species, proved exact and minimal",
        "y1 = S0 + S1",
        "y1' = -k*y1",
        "C' = k*y1",
    ]


def test_a_result_is_not_called_proved_before_its_proof():
    assert message(sources(2), "reduction", stage=0).startswith("Reduces 3 → 2 species, probable")


def test_many_equations_are_cut_short():
    chain = "".join(f"S{index} -> S{index + 1} @ {index + 1}\n" for index in range(30))
    lines = message(chain + "observe S19", "reduction").split("\n")
    assert (len(lines), lines[-1]) == (8, "… and 14 more equations")


def test_a_big_model_does_not_flood_the_list():
    def counts(text):
        return Counter(each.code for each in findings(reduced(text), DEFAULTS))

    assert counts(sources(100)) == {"reduction": 1, "merged": 100}
    assert counts(sources(101)) == {"reduction": 1}
    assert len(message(sources(101), "reduction")) < 400


def test_many_errors_are_counted():
    marks = findings(reduced("".join(f"A -> B @ q{index}\n" for index in range(80))), DEFAULTS)
    assert len(marks) == 50
    assert marks[-1].message.endswith("(and 30 more of this kind, not shown)")


def test_a_caveat_is_repeated():
    assert "Events are ignored" in message(
        "# Caveat: Events are ignored.\n" + sources(2), "reduction-warning"
    )
