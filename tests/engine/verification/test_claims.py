import json

import pytest

import lumpwise
from tests.corpus import ROOT
from tests.engine.cli.test_commands import run
from tests.engine.exports import exported

ORIGINAL = """
parameter k = 2, d = 0.5, K = 4, A0 = 3, dose = 1
fixed species F = 2
species A = A0, B = F, P
let load = A + B/K
bind: A + F -> P @ k
B + F -> (1/K) P @ k
decay: P -> @ d
event bolus when time >= 1 after 0.5: A = A + dose
event when P > 9: d = 2*d
observe P, share = P/(1 + load)
"""
BY_HAND = """
# Macro-variables:
#   y = A + B/K
parameter k = 2, d = 0.5, K = 4, A0 = 3, dose = 1
fixed species F = 2
species y = A0 + F/K, P
let load = y
bind: y + F -> P @ k
decay: P -> @ d
event bolus when time >= 1 after 0.5: y = y + dose
event when P > 9: d = 2*d
observe P, share = P/(1 + load)
"""
STORED = ROOT / "tests" / "compatibility" / "files" / "29b88cc"


def judged(reduced, original=ORIGINAL, **options):
    return lumpwise.verify(lumpwise.parse(original), lumpwise.parse(reduced), **options)


def changed(old, new):
    assert old in BY_HAND
    return BY_HAND.replace(old, new)


def test_an_export_and_a_reduction_by_hand_are_proved():
    assert judged(exported(ORIGINAL)).status == judged(BY_HAND).status == "proved"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("y + F -> P @ k", "y -> P rate k*y*F"),
        ("A0 + F/K", "(K*A0 + F)/K"),
        ("P > 9", "P - 9 > 0"),
        ("P/(1 + load)", "2*P/(2 + 2*y)"),
    ],
)
def test_another_way_to_write_it_is_proved(old, new):
    assert judged(changed(old, new))


@pytest.mark.parametrize(
    ("old", "new", "part", "words"),
    [
        ("P @ k", "P @ 1.000000000000000001*k", "equation", "reaction bind"),
        ("@ d", "@ k", "equation", "`P`"),
        ("@ k", "@ 2", "equation", "(k - 2)"),
        ("-> P @ k", "-> 2 P @ k", "equation", "`P`"),
        ("decay: P -> @ d", "", "equation", "`P`"),
        ("y + F -> P", "y -> P", "equation", "(F - 1)"),
        ("A + B/K", "A + B/4", "equation", "`P`"),
        ("A + B/K", "A + B*A", "declaration", "`y`"),
        ("A + B/K", "A + C", "declaration", "`C`"),
        ("A0 + F/K", "3.5", "initial value", "`y`"),
        ("A0 + F/K", "A0 + 2/K", "initial value", "`y`"),
        ("F/K, P", "F/K, P = 1", "initial value", "`P`"),
        ("k = 2", "k = 2.5", "value", "`k`"),
        ("k = 2", "k", "value", "`k`"),
        ("k = 2", "k = K/2", "value", "`k`"),
        ("F = 2", "F = 3", "value", "`F`"),
        ("fixed species F", "species F", "declaration", "`F`"),
        ("let load = y", "let load = 2*y", "observable", "`share`"),
        ("observe P, ", "observe ", "observable", "1 observables"),
        ("observe P,", "observe y,", "observable", "`P`"),
        ("time >= 1", "time >= 1.5", "event", "trigger"),
        ("P > 9", "P > 9.001", "event", "trigger"),
        ("after 0.5", "after 0.6", "event", "delay"),
        (" after 0.5", "", "event", "`bolus`"),
        ("after 0.5", "after 0.5, values from trigger", "event", "`bolus`"),
        ("y + dose", "y + 2*dose", "event", "`y`"),
        ("d = 2*d", "d = 3*d", "event", "`d`"),
        ("d = 2*d", "d = 2*d, P = 0", "event", "`P`"),
        ("d = 2*d", "d = 2*d, k = 0", "declaration", "`k`"),
        ("event when P > 9: d = 2*d", "", "event", "lacks event 2"),
        ("observe", "event when time > 5: y = 0\nobserve", "event", "the original lacks"),
        ("P @ k", "P @ k*(K - 4)/(K - 4)", "divisor", "zero"),
        ("P @ k", "P rate k*y*F*P/P", "divisor", "time 0"),
    ],
)
def test_a_change_is_refuted_and_named(old, new, part, words):
    judgement = judged(changed(old, new))
    assert (judgement.status, judgement.part, bool(judgement)) == ("refuted", part, False)
    assert words in judgement.message


def test_events_in_another_order_are_refuted():
    lines = BY_HAND.splitlines()
    lines[-3:-1] = lines[-2:-4:-1]
    assert judged("\n".join(lines)).part == "event"


def test_a_changed_original_is_refuted():
    assert judged(BY_HAND, ORIGINAL.replace("(1/K) P @ k", "(1/K) P @ 2*k")).status == "refuted"


def test_an_identity_of_functions_is_left_undecided():
    header = "# Macro-variables:\n#   none\n"
    judgement = judged(f"{header}x' = exp(x)^2\nobserve x", "x' = exp(2*x)\nobserve x")
    assert (judgement.status, bool(judgement)) == ("undecided", False)


def test_no_time_means_no_proof():
    assert judged(BY_HAND, budget=0).status == "undecided"


def test_a_file_with_no_header_is_an_error():
    with pytest.raises(lumpwise.ModelError, match="not-reduced"):
        judged(ORIGINAL)


@pytest.mark.parametrize(
    "path",
    [*sorted(STORED.glob("*.reduced.lump")), *sorted(STORED.glob("*.reduced.xml"))],
    ids=lambda p: p.name,
)
def test_the_exports_of_the_last_release_are_proved(path):
    stem = path.name.partition(".")[0]
    source = next(each for suffix in (".xml", ".lump") if (each := STORED / f"{stem}{suffix}").exists())
    assert lumpwise.verify(lumpwise.load(source, ignore_events=True), path)


def test_the_command_gives_the_verdict_the_place_and_the_exit_code(tmp_path):
    original, reduced = tmp_path / "model.lump", tmp_path / "reduced.lump"
    original.write_text(ORIGINAL)
    reduced.write_text(BY_HAND)
    result = run("verify", original, reduced)
    assert (result.exit_code, result.stdout.partition(":")[0]) == (0, "Proved")
    reduced.write_text(changed("P @ k", "P @ 2*k"))
    result = run("verify", original, reduced, "--json")
    data = json.loads(result.stdout)
    assert (result.exit_code, data["status"], data["part"], data["line"]) == (1, "refuted", "equation", 8)


@pytest.mark.parametrize("options", [{"parameters": "values"}, {"eliminate_conserved": True}], ids=str)
def test_a_header_with_non_breaking_spaces_is_read(options):
    lines = exported(ORIGINAL, **options).splitlines()
    assert judged("\n".join(line.replace(" ", "\xa0") if line[:1] == "#" else line for line in lines))
