import lumpwise
from lumpwise.output.report import full_report

MODEL = """
species A = 1  # @cell::R(l!1,y~P).L(r!1)
species B = 2  # R(l,y~P)
species C = 3  # the free receptor (inactive)
species D = 4  # L(r)
A -> @ 1
B -> @ 1
C -> @ 1
D -> @ 2
observe A + B + C, D
"""


def test_the_report_gives_the_pattern_of_each_merged_species_that_has_one():
    report = full_report(lumpwise.reduce(lumpwise.parse(MODEL)))
    assert "Their members:\n  A is @cell::R(l!1,y~P).L(r!1)\n  B is R(l,y~P)\n\n" in report
