import lumpwise
from lumpwise.output.export import render

SENTENCE = "It holds for all values of the parameters"
DECAYS = "parameter K = 0.3\nspecies A0 = 1, A1 = 1, A2 = 2\nA0 -> B @ 1\nA1 -> B @ 1\nA2 -> B @ 1\n"


def stated(text):
    """What the header and `verify` say of the parameters."""
    model = lumpwise.parse(text)
    exported = render(lumpwise.reduce(model), "lump")
    header = [line.removeprefix("# ") for line in exported.splitlines() if SENTENCE in line]
    return header, lumpwise.verify(model, lumpwise.parse(exported)).conditions[0]


def test_a_divisor_that_the_original_lacks_is_named():
    text = f"{DECAYS}observe (K*A0 + A1 + 2*A2)^2, (A0 + A1 + A2)^2"
    sentence = f"{SENTENCE} at which K - 1 is not zero."
    assert stated(text) == ([sentence], sentence)


def test_a_divisor_of_the_original_is_not():
    assert stated(f"{DECAYS}observe A0 + A1/K") == ([], f"{SENTENCE}.")
