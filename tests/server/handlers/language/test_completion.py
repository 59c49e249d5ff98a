"""Completion and signature help."""

import pytest
from lsprotocol import types

from lumpwise_dsl.lump.semantics.options import OPTIONS
from lumpwise_server.handlers.language.completion import completion
from lumpwise_server.handlers.language.signature_help import signature_help
from tests.server.cursor import BARE, VSCODE, Cursor

MODEL = "parameter k = 1\ncompartment cell\nspecies A\nA -> `Ca2+` @ k\n"


def offered(line, capabilities=VSCODE):
    cursor = Cursor(MODEL + line, capabilities)
    return cursor, {item.label: item for item in cursor.at(completion, types.CompletionParams).items}


@pytest.mark.parametrize(
    ("line", "labels"),
    [
        ("A + $0", ["A", "Ca2+"]),
        ("A -> C$0", ["A", "Ca2+", "rate"]),
        ("A -> A r$0", ["rate"]),
        ("species B in $0", ["cell"]),
        ("species B = 1 $0", ["in"]),
        ("species $0", ["Ca2+"]),
        ("x' = q\nparameter $0", ["q"]),
        ("fixed $0", ["species"]),
        ("option $0", list(OPTIONS)),
        ("option fewer_parameters = $0", ["true", "false"]),
        ("option protect = A, $0", ["A", "Ca2+"]),
        ("option tolerance = $0", []),
        ("event $0", ["when"]),
        ("event dose w$0", ["when"]),
        ("event when A > 1 $0", ["after", "priority", "and", "or"]),
        (
            "event when A > 1 after 2, $0",
            ["priority", "values from trigger", "not persistent", "not at start"],
        ),
        ("event when A > 1, not $0", ["persistent", "at start"]),
        ("event when A > 1: $0", ["k", "A", "Ca2+"]),
        ("event when A > 1: (A = max(1, 2), $0)", ["k", "A", "Ca2+"]),
        ("alias $0", ["k", "cell", "A", "Ca2+"]),
        ('alias A "a" $0', ["id"]),
        ('alias A "a$0b"', []),
        ("option parameters = $0", ["symbolic", "values", "states"]),
        ("x' = 1  # $0", []),
        ("x' = 1$0", []),
        ("model $0", []),
    ],
)
def test_only_what_fits_is_offered(line, labels):
    assert list(offered(line)[1]) == labels


@pytest.mark.parametrize(
    ("line", "label", "result"),
    [
        ("par$0", "parameter", "parameter ${1:k} = ${2:1}"),
        ("$0", "enzyme", "${1:S} -> ${2:P} rate mm(${1:S}, ${3:Vmax}, ${4:Km})"),
        ("A -> rate 2*m$0", "mm", "A -> rate 2*mm(${1:S}, ${2:Vmax}, ${3:Km})"),
        ("x' = h$0il(x)", "hill", "x' = hill(x)"),
        ("x' = mm(A, $0", "Km=", "x' = mm(A, Km="),
        ("x' = 1 + `C$0", "Ca2+", "x' = 1 + `Ca2+`"),
        ("x' = `$0`", "Ca2+", "x' = `Ca2+`"),
        ("function f(s) = $0", "s", "function f(s) = s"),
        ("x' = (1 +\n  $0\n)", "time", "x' = (1 +\n  time\n)"),
    ],
)
def test_completing(line, label, result):
    cursor, items = offered(line)
    assert cursor.after([items[label].text_edit]) == MODEL + result


def test_a_bare_client_gets_no_snippets():
    items = offered("x' = $0", BARE)[1] | offered("$0", BARE)[1]
    assert (items["mm"].text_edit.new_text, items["let"].text_edit.new_text) == ("mm", "let")
    assert "enzyme" not in items
    assert isinstance(items["mm"].documentation, str)


def test_a_big_model_is_narrowed_to_what_was_typed():
    source = "".join(f"parameter k{i}\n" for i in range(1000)) + "x' = k99$0"
    answer = Cursor(source).at(completion, types.CompletionParams)
    assert answer.is_incomplete
    assert [item.label for item in answer.items] == ["k99", *(f"k99{i}" for i in range(10))]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("x' = mm($0", "mm([S], Vmax, Km)"),
        ("x' = hill(x, max(1, 2), (1 + $0", "hill(S, Vmax, [K], n)"),
        ("x' = mm(x, exp($0), 1)", "exp([x])"),
        ("x' = mm(x, Km=$0)", "mm(S, Vmax, [Km])"),
        ("x' = piecewise(1, x > 0, 2, $0)", "piecewise(value, [condition], ..., otherwise)"),
        ("function f(a, b) = a\nx' = f(1,\n  $0)", "f(a, [b])"),
        ("x' = mm(x, 1, 2)$0", None),
        ("function f($0", None),
    ],
)
def test_signature_help(source, expected):
    answer = Cursor(source).at(signature_help, types.SignatureHelpParams)
    if answer is None:
        assert expected is None
        return
    label = answer.signatures[0].label
    start, end = answer.signatures[0].parameters[answer.active_parameter].label
    assert f"{label[:start]}[{label[start:end]}]{label[end:]}" == expected


def test_signature_help_for_a_bare_client():
    (signature,) = Cursor("x' = mm($0", BARE).at(signature_help, types.SignatureHelpParams).signatures
    assert [each.label for each in signature.parameters] == ["S", "Vmax", "Km"]
    assert "Vmax*S/(Km + S)" in signature.documentation
