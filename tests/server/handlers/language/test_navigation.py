import pytest
from lsprotocol import types

from lumpwise_server.handlers.language.definition import definition
from lumpwise_server.handlers.language.highlights import highlights
from lumpwise_server.handlers.language.references import references
from lumpwise_server.handlers.language.rename import prepare_rename, rename
from lumpwise_server.lsp.protocol import Refusal
from tests.server.cursor import BARE, URI, Cursor


def unmarked(source):
    return Cursor(source.replace("[", "").replace("]", ""), BARE)


@pytest.mark.parametrize(
    "source",
    [
        "A -> B @ $0k\nparameter a, [k] = 1 +",
        "A -> [B] @ 1\nB -> @ 1\nobserve B$0",
        "parameter s\nfunction f([s]) = $0s",
        "function f([s]) = s\nx' = f($0s=1)",
        "compartment [c]\nspecies `🧪` in $0c",
        "parameter exp\nx' = $0exp(1)",
    ],
)
def test_definition(source):
    cursor = unmarked(source)
    found = cursor.at(definition, types.DefinitionParams)
    assert cursor.marked([found.range] if found else []) == source.replace("$0", "")


@pytest.mark.parametrize(
    "source",
    [
        "species [$0S]\nfunction f(S) = S\nS: [S] -> rate mm(S=[`S`], Vmax=1, Km=(\nd[S]/dt = 1  # S",
        "function f([$0s]) = 2*[s]\nfunction g(s) = f([s]=s)",
        "parameter [rate]\nA -> B rate [$0rate]",
    ],
)
def test_references(source):
    cursor = unmarked(source)
    found = cursor.at(references, types.ReferenceParams, context=types.ReferenceContext(True))
    assert cursor.marked(each.range for each in found) == source.replace("$0", "")


def test_references_can_leave_out_the_declaration():
    cursor = Cursor("parameter $0k\nx' = k")
    found = cursor.at(references, types.ReferenceParams, context=types.ReferenceContext(False))
    assert cursor.marked(each.range for each in found) == "parameter k\nx' = [k]"


def test_highlights_tell_changing_from_reading():
    found = Cursor("$0x' = -x").at(highlights, types.DocumentHighlightParams)
    assert [each.kind for each in found] == [
        types.DocumentHighlightKind.Write,
        types.DocumentHighlightKind.Read,
    ]


def renamed(source, new):
    cursor = Cursor(source, BARE)
    return cursor.after(cursor.at(rename, types.RenameParams, new_name=new).changes[URI])


@pytest.mark.parametrize(
    ("source", "new", "result"),
    [
        ("$0P -> Q @ 1  # P\nobserve P +", "X", "X -> Q @ 1  # P\nobserve X +"),
        ("d$0x/dt = -x", "Ca2+", "d`Ca2+`/dt = -`Ca2+`"),
        ("d$0x/dt = -x", "`y`", "dy/dt = -y"),
        ("2$0P -> @ 1", "E1", "2 E1 -> @ 1"),
        ("species`$0a b`in c", "x", "species x in c"),
        ("$0x' = time", "time", "`time`' = time"),
        ("function f($0s) = s\ns' = f(s=s)", "u", "function f(u) = u\ns' = f(u=s)"),
        ("$0bind: bind -> @ 1", "r1", "r1: bind -> @ 1"),
    ],
)
def test_rename(source, new, result):
    assert renamed(source, new) == result


@pytest.mark.parametrize(
    ("source", "new", "reason"),
    [
        ("$0A -> B @ 1", "B", "already a species"),
        ("parameter $0k\nfunction f(s) = k*s", "s", "would mean its argument"),
        ("parameter k\nfunction f($0s) = k*s", "k", "already uses"),
        ("parameter $0k\nx' = k*pi", "pi", "built-in constant"),
        ("function $0f(s) = s", "exp", "built-in function"),
        ("function $0f(s) = mm(s, 1, 2)", "mm", "built-in function"),
        ("x' = $0mm(x, 1, 2)", "f", "built in"),
        ("$0x' = 1", " ", "empty"),
    ],
)
def test_a_rename_that_would_change_the_model_is_refused(source, new, reason):
    with pytest.raises(Refusal, match=reason):
        renamed(source, new)


def test_prepare_rename_offers_the_name_without_backticks():
    assert Cursor("`Ca$02+`' = 1").at(prepare_rename, types.PrepareRenameParams).placeholder == "Ca2+"
    assert Cursor("x' = $01").at(prepare_rename, types.PrepareRenameParams) is None
