import pytest
from hypothesis import given

from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.formats.common.infix import InfixParser, builtin_call
from tests.dsl.formats.samples import expressions
from tests.dsl.formulas import parse_expression


def parse(text):
    return InfixParser(builtin_call).parse(text, 0)


@given(expressions(["a", "b", "e1"], ["abs", "exp"]))
def test_reads_what_the_printer_writes(expr):
    assert parse(str(expr)) is expr


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("-a^2", "-(a^2)"),
        ("a^b^c", "a^(b^c)"),
        ("a^-b^c*d", "(a^(-(b^c)))*d"),
        ("a/-b*c", "-(a/b*c)"),
        ("a - -b + +c", "a + b + c"),
        ("a - b*-c", "a + b*c"),
        ("a**2/b/c", "a^2/b/c"),
        ("2e3-1E-2*ln (a)", "2e3 - 1E-2*log(a)"),
        ("pow(a, b + 1)", "a^(b + 1)"),
        ("max(a, -b, (c))", "max(a, -b, c)"),
        ("a || b - 1 < c && d ~= 2", "a or ((b - 1 < c) and (d != 2))"),
        ("time*pi", "`time`*pi"),
    ],
)
def test_precedence(text, meaning):
    assert parse(text) is parse_expression(meaning)


@pytest.mark.parametrize(
    ("text", "code", "marked", "words"),
    [
        ("a + * b", "syntax", "*", "expected a number or a name"),
        ("a +", "syntax", "+", "a value is missing"),
        ("2 a", "syntax", "a", "expected an operator"),
        ("(a + b", "syntax", "b", "closing bracket"),
        ("a)", "syntax", ")", "closes nothing"),
        ("0,5", "syntax", ",", "decimals are written with a point"),
        ("a²", "syntax", "²", "expected an operator"),
        ("1 + foo(a)", "unknown-function", "foo(a)", "`foo`"),
        ("abs(a, (b))*2", "wrong-arguments", "abs(a, (b))", "takes 1 argument, not 2"),
        ("min()", "wrong-arguments", "min()", "at least 1 argument"),
        ("1e999999999", "limit", "1e999999999", "exponent"),
        pytest.param("9" * 5000, "limit", "9" * 5000, "digits", id="long number"),
        pytest.param("(" * 200_000 + "a" + ")" * 200_000, "limit", "(", "nesting", id="deep brackets"),
        pytest.param("a^" * 200_000 + "a", "limit", "^", "nesting", id="tall power"),
    ],
)
def test_errors_are_placed(text, code, marked, words):
    with pytest.raises(ModelError) as raised:
        InfixParser(builtin_call).parse(text, 10)
    (diagnostic,) = raised.value.diagnostics
    assert (diagnostic.code, text[diagnostic.span.start - 10 : diagnostic.span.end - 10]) == (code, marked)
    assert words in diagnostic.message
