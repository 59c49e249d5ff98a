"""Small models for the server's tests."""

MERGING = """\
parameter k = 1, d = 2, slow = 3
species A = 1, B = 1, C, Waste
A -> C @ k
B -> C @ k
C -> Waste @ d
Waste -> @ slow
observe C
"""
MERGING_HEADLINE = "Reduces 4 → 2 species, proved exact and minimal"
OBSERVE_LINE = 6

# Competing substrates, each used up at its own pace.
COMPETING = """\
parameter a1 = 1, a2 = 2, a3 = 3, a4 = 4, a5 = 5, a6 = 6  # paces
parameter K1 = 7, K2 = 8, K3 = 9, K4 = 10, K5 = 11, K6 = 12
species x1 = 1, x2 = 2, x3 = 3, x4 = 4, x5 = 5, x6 = 6
let load = 1 + x1/K1 + x2/K2 + x3/K3 + x4/K4 + x5/K5 + x6/K6
x1 -> rate a1*x1/load
x2 -> rate a2*x2/load
x3 -> rate a3*x3/load
x4 -> rate a4*x4/load
x5 -> rate a5*x5/load
x6 -> rate a6*x6/load
observe x1
"""

ERODE = """\
begin model merging
 begin parameters
  k = 1
  d = 2
 end parameters
 begin init
  A = 1
  B = 1
  C
  Waste
 end init
 begin reactions
  A -> C , k
  B -> C , k
  C -> Waste , d
 end reactions
 begin partition
  {C}
 end partition
end model
"""


def sources(count):
    """`count` species that feed C alike: `count` + 1 species reduce to 2."""
    return "parameter k = 1\n" + "".join(f"S{index} -> C @ k\n" for index in range(count)) + "observe C\n"
