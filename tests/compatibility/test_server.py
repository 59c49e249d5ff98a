"""Clients written against the server's own commands, requests and notifications."""

import json
import math
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest

import lumpwise

REQUEST_FAILED = -32803
ERROR, WARNING, INFORMATION, HINT = 1, 2, 3, 4
PAIR = "parameter a = 2, b = 2\nspecies A = 1, B = 2\nA -> C @ a\nB -> C @ b\nobserve C\n"
FORMATS = {
    "lump": ".lump",
    "sbml": ".xml",
    "antimony": ".ant",
    "erode": ".ode",
    "python": ".py",
    "matlab": ".m",
    "latex": ".tex",
    "csv": ".csv",
    "json": ".json",
}


def uri_of(name):
    return Path(name).resolve().as_uri()


def species_in(answer):
    return lumpwise.reduce(lumpwise.load(url2pathname(urlparse(answer["uri"]).path))).species


def suggestion(server, uri, kind):
    return next(
        each
        for each in server.request("lumpwise/suggestions", uri=uri)["suggestions"]
        if each["kind"] == kind
    )


def test_the_commands_are_announced(server):
    names = [
        "reduce",
        "prove",
        "cancel",
        "show",
        "formats",
        "render",
        "export",
        "import",
        "apply",
        "eliminate",
    ]
    assert {f"lumpwise.server.{name}" for name in names} <= set(
        server.capabilities["executeCommandProvider"]["commands"]
    )


def test_the_status_and_the_search_follow_the_document(server):
    def searches():
        return [each["state"] for each in server.sent("lumpwise/search", uri)]

    uri = server.open("pair.lump", PAIR)
    for state in ("working", "probable", "proved"):
        status = server.state(uri, state)
        assert all(isinstance(status[key], str) and status[key] for key in ("text", "detail"))
    server.until(lambda: searches()[-2:] == ["running", "ended"])
    server.change(uri, PAIR.replace("@ b", "@ a"))
    assert server.state(uri, "stale")["version"] == 2
    assert server.marks(uri, "stale-result")["stale-result"]["severity"] == HINT
    server.until(lambda: searches()[-1] == "none")
    server.notify("textDocument/didSave", textDocument={"uri": uri})
    assert server.state(uri, "proved")["version"] == 2
    server.change(uri, "A -> B")
    assert server.state(uri, "error")["version"] == 3
    assert server.marks(uri, "missing-rate")["missing-rate"]["severity"] == ERROR


def test_the_marks_of_a_result(server):
    text = (
        "# Caveat: a sketch\nparameter spare\n" + Path("decay.lump").read_text() + "W -> @ w\nparameter w\n"
    )
    uri = server.open("decay.lump", text)
    expected = {
        "reduction": (INFORMATION, 8),
        "reduction-warning": (WARNING, 8),
        "merged": (HINT, 3),
        "unused-parameter": (HINT, 1),
        "unneeded-species": (HINT, 7),
        "unneeded-parameter": (HINT, 10),
    }
    marks = server.marks(uri, *expected)
    assert {
        code: (marks[code]["severity"], marks[code]["range"]["start"]["line"]) for code in expected
    } == expected
    assert marks["unneeded-species"]["tags"] == marks["unneeded-parameter"]["tags"] == [1]


def test_the_marks_of_a_search(server):
    marks = server.marks(server.open("pair.lump", PAIR), "suggestion", "reduction")
    assert marks["suggestion"]["severity"] == INFORMATION
    lines = {each["location"]["range"]["start"]["line"] for each in marks["reduction"]["relatedInformation"]}
    assert lines == {2, 3}


def test_a_model_that_observes_nothing(server):
    uri = server.open("model.lump", "A -> B @ 1")
    assert server.state(uri, "idle")["version"] == 1
    assert server.marks(uri, "no-observable")["no-observable"]["severity"] == INFORMATION
    found = server.request("lumpwise/suggestions", uri=uri)
    assert (found["observed"], found["suggestions"][0]["group"]) == (False, "observe")
    error = server.response(server.begin("lumpwise/panel", uri=uri))["error"]
    assert (error["code"], error["data"]["codes"]) == (REQUEST_FAILED, ["no-observable"])


@pytest.mark.parametrize("command", ["reduce", "prove"])
def test_reduce_and_prove_answer_with_the_status(server, command):
    server.configure(reduceOn="manual")
    uri = server.open("decay.lump")
    status = server.command(command, uri=uri)
    assert status.items() >= {"uri": uri, "version": 1, "state": "proved"}.items()
    assert status["text"] and status["detail"]


def test_show(server):
    answer = server.command("show", uri=server.open("decay.lump"))
    assert species_in(answer) == ("both", "P")
    assert server.sent("window/showDocument", answer["uri"])


def test_formats_and_render(server):
    formats = server.command("formats")
    assert {each["key"]: each["suffix"] for each in formats if each["title"]}.items() >= FORMATS.items()
    uri = server.open("decay.lump")
    assert all("both" in server.command("render", uri=uri, format=key)["text"] for key in FORMATS)
    assert json.loads(server.command("render", uri=uri, format="json")["text"])["variables"] == ["both", "P"]
    for options, size in (({}, 2), ({"original": True}, 4)):
        text = server.command("render", uri=uri, **options)["text"]
        assert len(lumpwise.reduce(lumpwise.parse(text)).species) == size


@pytest.mark.parametrize(
    ("options", "name", "size"),
    [
        ({}, "decay.reduced.lump", 2),
        ({"format": "sbml"}, "decay.reduced.xml", 2),
        ({"format": "sbml", "original": True}, "decay.xml", 4),
    ],
)
def test_export_goes_beside_the_source(server, options, name, size):
    answer = server.command("export", uri=server.open("decay.lump"), **options)
    assert (answer["uri"], len(species_in(answer))) == (uri_of(name), size)


@pytest.mark.parametrize("command", ["export", "import", "apply", "eliminate"])
def test_a_target_is_replaced_only_by_agreement(server, command):
    uri, target = server.open("binding.lump"), Path("taken.lump")
    argument = {"uri": uri_of("imported.xml") if command == "import" else uri, "target": uri_of(target)}
    if command == "apply":
        argument["suggestion"] = suggestion(server, uri, "partition")["id"]
    target.write_text("mine")
    assert (server.command(command, **argument), target.read_text()) == (None, "mine")
    assert len(server.sent("window/showMessageRequest")) == 1
    assert server.command(command, **argument, overwrite=True)["uri"] == uri_of(target)
    assert lumpwise.reduce(lumpwise.load(target), "P" if command == "import" else "L").dimension <= 3


def test_the_suffix_of_a_target_picks_the_format(server):
    server.command("export", uri=server.open("decay.lump"), target=uri_of("matrix.json"))
    assert json.loads(Path("matrix.json").read_text("utf-8"))["variables"] == ["both", "P"]


def test_import(server):
    answer = server.command("import", uri=uri_of("imported.xml"))
    assert (answer["uri"], answer["warnings"]) == (uri_of("imported.lump"), [])
    answer = server.command("import", uri=uri_of("dosed.xml"), ignoreEvents=True)
    assert any("dose" in warning for warning in answer["warnings"])
    assert lumpwise.reduce(lumpwise.load("dosed.lump"), "P").merged == ("A", "B")


def test_eliminate(server):
    uri = server.open("binding.lump")
    assert len(species_in(server.command("eliminate", uri=uri))) == 1
    assert (
        len(species_in(server.command("eliminate", uri=uri, original=True, target=uri_of("all.lump")))) == 3
    )


def test_suggestions_and_apply_in_place(server):
    server.configure(suggestionTime=600)  # so that `complete` does not go by the machine's speed
    uri = server.open("pair.lump", PAIR)
    found = server.request("lumpwise/suggestions", uri=uri)
    assert (found["observed"], found["complete"], "note" in found) == (True, True, True)
    tie = suggestion(server, uri, "condition")
    assert tie.items() >= {"dimension": 2, "inPlace": True, "group": "gain"}.items()
    assert tie["summary"] and tie["title"]
    assert server.command("apply", uri=uri, suggestion=tie["id"])["uri"] == uri
    (request,) = server.sent("workspace/applyEdit")
    assert [edit["range"]["start"]["line"] for edit in request["edit"]["changes"][uri]] == [0]
    server.change(uri, PAIR.replace("@ b", "@ 2*b"))
    assert server.refusal("apply", uri=uri, suggestion=tie["id"])["code"] == REQUEST_FAILED


def test_apply_in_a_new_file(server):
    uri = server.open("binding.lump")
    backward = suggestion(server, uri, "backward")
    assert (backward["inPlace"], backward["group"]) == (False, "other")
    answer = server.command("apply", uri=uri, suggestion=backward["id"])
    assert (answer["uri"], len(species_in(answer))) == (uri_of("binding.backward.lump"), 4)


def test_a_refusal_has_the_codes(server):
    error = server.refusal("render", uri=server.open("bad.lump", "A -> B"))
    assert (error["code"], error["data"]["codes"]) == (REQUEST_FAILED, ["missing-rate"])
    assert error["message"]
    assert server.refusal("import", uri=uri_of("absent.xml"))["data"]["codes"] == ["unreadable"]


def test_the_panel(server):
    panel = server.request("lumpwise/panel", uri=server.open("decay.lump"))
    assert panel.items() >= {"proved": True, "warnings": [], "kept": ["P"], "dropped": ["W"]}.items()
    assert panel["headline"] and panel["explanation"]
    sizes = [(each["before"], each["after"]) for each in panel["sizes"] if each["label"]]
    assert sizes[:3] == [(4, 2), (2, 2), (3, 2)]
    assert [(each["name"], each["species"]) for each in panel["merged"]] == [("both", ["A", "B"])]
    assert panel["formats"] == server.command("formats")
    panel = server.request("lumpwise/panel", uri=server.open("substrates.lump"))
    for part, names in (
        ("definitions", ["y2"]),
        ("equations", ["x1", "y2", "x4"]),
        ("abbreviations", ["load"]),
    ):
        assert [(each["name"], each["omitted"]) for each in panel[part]] == [(name, 0) for name in names]
        assert all("=" in each["latex"] for each in panel[part])


def test_the_plot(server):
    uri = server.open("decay.lump")
    plot = server.request("lumpwise/plot", uri=uri, until=2)
    assert (plot["until"], plot["times"][0], plot["times"][-1], plot["omitted"]) == (2, 0, 2, 0)
    assert isinstance(plot["difference"], str)
    (curve,) = plot["curves"]
    expected = pytest.approx([3 * (math.exp(-t / 2) - math.exp(-t)) for t in plot["times"]], abs=1e-6)
    assert (curve["label"], curve["original"], curve["reduced"]) == ("P", expected, expected)
    assert server.request("lumpwise/plot", uri=uri)["until"] > 0
    failed = server.request("lumpwise/plot", uri=server.open("bare.lump", "parameter k\nx' = k\nobserve x"))
    assert (failed["name"], bool(failed["problem"])) == ("k", True)


def test_locate(server):
    uri = server.open("decay.lump")
    place = {"start": {"line": 1, "character": 15}, "end": {"line": 1, "character": 16}}
    assert server.request("lumpwise/locate", uri=uri, name="B") == place
    assert server.request("lumpwise/locate", uri=uri, name="absent") is None


@pytest.mark.parametrize(("name", "language"), [("other.ode", "plaintext"), ("other.txt", "erode")])
def test_an_erode_document(server, name, language):
    uri = server.open(name, Path("dialect.ode").read_text(), language)
    assert server.request("lumpwise/panel", uri=uri)["dropped"] == ["B"]
