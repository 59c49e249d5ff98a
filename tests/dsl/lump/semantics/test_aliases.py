from dataclasses import replace

from lumpwise_dsl.formats import lump
from lumpwise_dsl.lump.formatter import format_text
from lumpwise_dsl.lump.semantics.analysis import analyze
from lumpwise_dsl.model import Alias
from tests.dsl.marked import check_diagnostics, model_of

TEXT = """\
parameter k = 1

A -> B @ k

observe B

alias A "5"" (# of `A` -> B" id s1
alias k id mw575f
alias B "line\\u{a}break"
"""


def test_aliases_are_read_and_written_last():
    model = model_of(TEXT)
    assert model.aliases == (
        Alias("A", '5" (# of `A` -> B', "s1"),
        Alias("k", "", "mw575f"),
        Alias("B", "line\nbreak"),
    )
    assert lump.write(model).endswith(TEXT[TEXT.index("observe") :])
    assert format_text(analyze(TEXT.replace(" id", "   id").replace('B "l', 'B"l'))) == TEXT


def test_an_alias_of_a_name_that_is_gone_is_not_written():
    model = model_of(TEXT)
    assert lump.write(replace(model, aliases=(Alias("gone", "Gone"), *model.aliases))) == lump.write(model)


def test_errors():
    check_diagnostics("""
        parameter rate_constant
        #         ^^^^^^^^^^^^^ hint: the parameter `rate_constant` is never used
        alias rate_constant "k", rate_constnat "k"
        #                        ^^^^^^^^^^^^^ error: unknown name `rate_constnat`; did you mean `rate_constant`?
        alias rate_constant id p1
        #     ^^^^^^^^^^^^^ error: `rate_constant` already has an alias, in line 4
        alias A "open
        #       ^ error: this quotation mark is never closed
        species "Ca2+"
        #       ^ error: unexpected `"`
    """)
