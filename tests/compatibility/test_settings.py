"""A user's settings and key bindings keep working, in the server and in the VS Code extension."""

import json
from pathlib import Path

import pytest

MANIFEST = Path(__file__).parents[2] / "vscode-extension" / "package.json"
HINTS = ["merged", "unneeded", "argumentNames", "macroVariables", "dimensions", "codeLens"]
# The values that each setting may take, its default first.
SETTINGS = {
    "reduceOn": ["save", "type", "manual"],
    "method": ["auto", "closure", "coefficients", "sampling"],
    "parameters": ["file", "symbolic", "values", "states"],
    "epsilon": [1e-9, 1e-3],
    "erodeDialect": ["erode", "clue"],
    "timeLimit": [60, 0],
    "memoryLimit": [4000, 0],
    "suggestionTime": [3, 0],
    **{f"hints.{name}": [True, False] for name in HINTS},
}
EVERYWHERE = {"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}}
# Long enough to be stopped: the memory is measured twenty times a second.
SLOW = "".join(f"x{n}' = x{n + 1}/(1 + x{n}) - x{n}\n" for n in range(1500)) + "x1500' = 1\nobserve x0\n"


def nested(name, value):
    group, _, key = name.rpartition(".")
    return {group: {key: value}} if group else {key: value}


def matrix(server, uri):
    return json.loads(server.command("render", uri=uri, format="json")["text"])


@pytest.mark.parametrize("name", SETTINGS)
def test_only_a_wrong_value_draws_a_message(server, name):
    def complaints():
        server.command("formats")
        return [each for each in server.sent("window/showMessage") if name in each["message"]]

    for value in SETTINGS[name]:
        server.configure(**nested(name, value))
    assert complaints() == []
    server.configure(**nested(name, "unheard"))
    assert len(complaints()) == 1


def test_the_server_asks_for_the_settings(server):
    uri = server.open("substrates.lump")
    server.answers["workspace/configuration"] = [{"parameters": "values"}]
    server.notify("workspace/didChangeConfiguration", settings=None)
    (request,) = server.until(lambda: server.sent("workspace/configuration"))
    assert request["items"][0]["section"] == "lumpwise"
    server.until(lambda: matrix(server, uri)["parameter_mode"] == "values")


def test_reduce_on(server):
    server.configure(reduceOn="manual")
    uri = server.open("decay.lump")
    server.notify("textDocument/didSave", textDocument={"uri": uri})
    assert server.command("cancel", uri=uri)["state"] == "idle"
    server.configure(reduceOn="type")
    server.change(uri, "A -> B @ 1\nobserve A")
    assert server.state(uri, "proved")["version"] == 2


@pytest.mark.parametrize(
    ("parameters", "method", "mode", "size"),
    [
        ("file", "auto", "values", 2),
        ("symbolic", "closure", "symbolic", 3),
        ("values", "sampling", "values", 2),
        ("states", "coefficients", "states", 5),
    ],
)
def test_parameters_and_method(server, parameters, method, mode, size):
    server.configure(parameters=parameters, method=method, epsilon=1e-12)
    text = "parameter a = 2, b = 2\nA -> C @ a\nB -> C @ b\nobserve C\noption parameters = values"
    result = matrix(server, server.open("pair.lump", text))
    assert (result["parameter_mode"], len(result["variables"])) == (mode, size)


@pytest.mark.parametrize(("dialect", "value"), [("erode", 0.735759), ("clue", 2 / 3)])
def test_erode_dialect(server, dialect, value):
    server.configure(erodeDialect=dialect)
    plot = server.request("lumpwise/plot", uri=server.open("dialect.ode"), until=1)
    assert plot["curves"][0]["original"][-1] == pytest.approx(value, abs=1e-5)


def test_suggestion_time(server):
    server.configure(suggestionTime=1e-9)
    uri = server.open("binding.lump")
    assert server.marks(uri, "search-incomplete")["search-incomplete"]["severity"] == 4
    found = server.request("lumpwise/suggestions", uri=uri)
    assert (found["complete"], bool(found["note"])) == (False, True)
    server.configure(suggestionTime=0)
    assert server.request("lumpwise/suggestions", uri=uri)["suggestions"] == []


@pytest.mark.parametrize(("name", "code"), [("merged", "merged"), ("unneeded", "unneeded-species")])
def test_marks_can_be_turned_off(server, name, code):
    uri = server.open("decay.lump")
    server.marks(uri, "reduction", code)
    server.configure(hints={name: False})
    assert code not in server.marks(uri, "reduction", without=[code])


@pytest.mark.parametrize(
    ("name", "part"), [("argumentNames", "Vmax"), ("macroVariables", "M"), ("dimensions", "2")]
)
def test_inlay_hints_can_be_turned_off(server, name, part):
    def labels():
        return [str(hint["label"]) for hint in server.about(uri, "inlayHint", range=EVERYWHERE)]

    uri = server.open("functions.lump")
    server.request("lumpwise/suggestions", uri=uri)
    before = labels()
    server.configure(hints={name: False})
    assert any(part in label for label in set(before) - set(labels()))


def test_the_code_lens_can_be_turned_off(server):
    uri = server.open("decay.lump")
    server.state(uri, "proved")
    lens = server.about(uri, "codeLens")[0]
    assert (lens["range"]["start"]["line"], lens["command"]["command"]) == (6, "lumpwise.server.show")
    server.configure(hints={"codeLens": False})
    assert not server.about(uri, "codeLens")


@pytest.mark.parametrize(
    ("limit", "code"), [({"timeLimit": 1e-6}, "time-limit"), ({"memoryLimit": 1}, "memory-limit")]
)
def test_a_limit_stops_the_job(server, limit, code):
    server.configure(suggestionTime=0, **limit)
    assert server.marks(server.open("slow.lump", SLOW), code)[code]["severity"] == 2


def test_cancel_stops_the_job(server):
    server.configure(suggestionTime=0)
    uri = server.open("slow.lump", SLOW)
    server.state(uri, "working")
    assert server.command("cancel", uri=uri)["state"] in ("error", "probable")
    assert server.marks(uri, "cancelled")["cancelled"]["severity"] == 3


def test_the_extension_keeps_its_settings():
    sections = json.loads(MANIFEST.read_text("utf-8"))["contributes"]["configuration"]
    sections = sections if isinstance(sections, list) else [sections]
    declared = {name: setting for section in sections for name, setting in section["properties"].items()}
    for name, values in {**SETTINGS, "server.path": [""]}.items():
        setting = declared[f"lumpwise.{name}"]
        assert setting["default"] == values[0], name
        assert set(values) <= set(setting.get("enum", values)), name


def test_the_extension_keeps_its_ids():
    manifest = json.loads(MANIFEST.read_text("utf-8"))
    contributes = manifest["contributes"]
    assert (manifest["publisher"], manifest["name"]) == ("lumpwise", "lumpwise")
    names = ["reduce", "showReduction", "compare", "export", "import", "openExample", "restart", "showLog"]
    assert {f"lumpwise.{name}" for name in names} <= {each["command"] for each in contributes["commands"]}
    assert ".lump" in next(each for each in contributes["languages"] if each["id"] == "lump")["extensions"]
    assert "source.lump" in [each["scopeName"] for each in contributes["grammars"]]
    keys = [(each["command"], each["key"], each.get("mac")) for each in contributes["keybindings"]]
    assert ("lumpwise.showReduction", "ctrl+k v", "cmd+k v") in keys
