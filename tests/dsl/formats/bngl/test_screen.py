"""What BioNetGen gets to see. These tests do not need it."""

import pytest

from lumpwise_dsl.formats import bngl
from lumpwise_dsl.formats.bionetgen.blocks import code_of
from lumpwise_dsl.formats.bngl.screen import Bounds, screen
from lumpwise_dsl.formats.common.source import Source
from tests.dsl.formats.samples import BNGL_FILE, problems

BLOCKS = BNGL_FILE.partition("generate_network")[0]


def screened(text):
    source = Source(text, code_of(text))
    rules = screen(source)
    assert not source.errors
    return rules


@pytest.mark.parametrize(
    "actions",
    [
        'writeSBML({prefix=>"elsewhere"})',
        'begin actions\n  writeFile({prefix=>"elsewhere"});\nend actions',
        'begin protocol\n  simulate({method=>"ode"})\nend protocol',
        'print "hello";',
        'generate_network({prefix=>"elsewhere", print_iter=>1})',
        'setOption("OutputDirectory", "elsewhere")',
    ],
)
def test_no_action_gets_through(actions):
    assert screened(f"{actions}\n{BLOCKS}{actions}").text() == screened(BLOCKS).text()


@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_line_ends_and_comments_change_nothing(end):
    text = BLOCKS.replace("kp 2", "kp 2 # ; `é`").replace("\n", end)
    assert screened(text).text().split() == screened(BLOCKS).text().split()


def test_the_files_limits_are_kept():
    rules = screened(
        BLOCKS + """generate_network({max_iter=>3, 'max_agg'=>1e1, max_stoich=>{"S"=>2, T=>"unlimited"}})"""
    )
    assert rules.bounds == Bounds(3, 10, (("S", 2),))
    assert rules.text().endswith("generate_network({max_iter=>3,max_agg=>10,max_stoich=>{'S'=>2}})\n")


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("kp 2", "kp 2; 3", ("unexpected-character", ";")),
        ("kp 2", 'kp "2"', ("unexpected-character", '"')),
        ("kp 2", "kp 2\nen\\\nd parameters", ("syntax", "en\\\nd parameters")),
        ("kp 2", "kp tfun(x)", ("unsupported-construct", "kp tfun(x)")),
        ("end model", 'readFile({file=>"a"})', ("unsupported-construct", 'readFile({file=>"a"})')),
        ("end model", "generate_network({max_iter=>f()})", ("syntax", "generate_network({max_iter=>f()})")),
        ("end parameters", "", ("syntax", "begin parameters")),
    ],
)
def test_what_cannot_be_checked_is_refused_in_its_place(old, new, problem):
    assert problems(bngl.read(BLOCKS.replace(old, new))) == [problem]
