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
