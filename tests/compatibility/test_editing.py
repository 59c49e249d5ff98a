"""The standard requests of the Language Server Protocol that any editor relies on."""

import shutil
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

MODEL = """\
parameter V = 1, K = 2
species S = 1
S -> P rate mm(S, V, K)
P -> S rate (V
    * P)
observe S
"""


def at(line, character):
    return {"line": line, "character": character}


def lines_of(places):
    return sorted(place["range"]["start"]["line"] for place in places)


def edited(text, edits):
    def offset(position):
        return sum(map(len, text.splitlines(True)[: position["line"]])) + position["character"]

    result = text
    for edit in sorted(edits, key=lambda edit: offset(edit["range"]["start"]), reverse=True):
        result = (
            result[: offset(edit["range"]["start"])]
            + edit["newText"]
            + result[offset(edit["range"]["end"]) :]
        )
    return result


def actions(server, uri, position, **context):
    place = {"start": position, "end": position}
    return server.about(uri, "codeAction", range=place, context={"diagnostics": [], **context})


def outcomes(server, uri, text, position):
    """The text after each action that is an edit."""
    return [
        edited(text, each["edit"]["changes"][uri])
        for each in actions(server, uri, position)
        if each.get("edit")
    ]


def test_navigation(server):
    uri, on_v = server.open("model.lump", MODEL), at(2, 18)
    definition = server.about(uri, "definition", position=on_v)
    assert lines_of(definition if isinstance(definition, list) else [definition]) == [0]
    assert lines_of(server.about(uri, "references", position=on_v, context={"includeDeclaration": True})) == [
        0,
        2,
        3,
    ]
    assert lines_of(server.about(uri, "documentHighlight", position=on_v)) == [0, 2, 3]
    assert "Vmax" in str(server.about(uri, "hover", position=at(2, 13))["contents"])
    outline = server.about(uri, "documentSymbol")
    assert {"V", "K", "S"} <= {each["name"] for top in outline for each in [top, *top.get("children", [])]}
    assert 4 in [each["endLine"] for each in server.about(uri, "foldingRange")]
    assert server.about(uri, "semanticTokens/full")["data"][0] == 0


def test_writing(server):
    uri = server.open("model.lump", MODEL)
    completion = server.about(uri, "completion", position=at(2, 18))
    items = completion["items"] if isinstance(completion, dict) else completion
    assert {"V", "K", "hill"} <= {item["label"] for item in items}
    assert "Km" in server.about(uri, "signatureHelp", position=at(2, 18))["signatures"][0]["label"]
    rename = server.about(uri, "rename", position=at(2, 18), newName="top")
    assert edited(MODEL, rename["changes"][uri]) == MODEL.replace("V", "top")
    edits = server.about(
        server.open("untidy.lump", "A->B@1\n"), "formatting", options={"tabSize": 4, "insertSpaces": True}
    )
    assert edited("A->B@1\n", edits) == "A -> B @ 1\n"


@pytest.mark.parametrize(
    ("text", "position", "expected"),
    [
        ("parameter kcat\nS -> P @ kact\n", at(1, 10), "S -> P @ kcat"),
        ("S -> P @ k\n", at(0, 9), "parameter k"),
        ("S -> P @ 2*S\n", at(0, 11), "S -> P rate 2*S"),
        ("S -> P @ 2\n", at(0, 5), "observe P"),
        ("parameter V, K\nS -> P rate V*S/(K + S)\n", at(1, 14), "mm(S, V, K)"),
    ],
)
def test_fixes(server, text, position, expected):
    uri = server.open("model.lump", text)
    assert any(expected in outcome for outcome in outcomes(server, uri, text, position))


def test_the_actions_on_a_result(server):
    def commands(**context):
        found = [each["command"] for each in actions(server, uri, at(7, 0), **context) if each.get("command")]
        return {
            (each["command"], each["arguments"][0].get("format"), each["arguments"][0].get("original"))
            for each in found
        }

    uri = server.open("model.lump", "\n\n" + MODEL)
    server.state(uri, "proved")
    assert commands() >= {
        ("lumpwise.server.show", None, None),
        ("lumpwise.server.export", "sbml", None),
        ("lumpwise.server.export", "csv", None),
        ("lumpwise.server.eliminate", None, None),
    }
    assert commands(only=["source"]) >= {
        ("lumpwise.server.export", "sbml", True),
        ("lumpwise.server.eliminate", None, True),
    }


def test_an_inserted_comment_goes_stale(server):
    text = Path("decay.lump").read_text()
    uri = server.open("decay.lump")
    server.state(uri, "proved")
    commented = next(each for each in outcomes(server, uri, text, at(6, 0)) if "both'" in each)
    server.change(uri, commented.replace("W @ d", "W @ 2*d"))
    server.command("reduce", uri=uri)
    assert server.marks(uri, "stale-comment")["stale-comment"]["severity"] == 2


def test_the_installed_server_with_its_options_and_each_position_encoding(client_class, folder):
    program = shutil.which("lumpwise-server", path=sysconfig.get_path("scripts"))

    def session(encoding):
        capabilities = {"general": {"positionEncodings": [encoding]}}
        client = client_class([program], capabilities, initializationOptions={"reduceOn": "manual"})
        try:
            uri = client.open("model.lump", "`𝛼` ->  B @ 1\nobserve B")
            start = client.request("lumpwise/locate", uri=uri, name="B")["start"]
            state = client.command("cancel", uri=uri)["state"]
        finally:
            code = client.stop()
        return start, state, code

    with ThreadPoolExecutor() as pool:
        found = list(pool.map(session, ["utf-8", "utf-16", "utf-32"]))
    assert found == [(at(0, character), "idle", 0) for character in (11, 9, 8)]
