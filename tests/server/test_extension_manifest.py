"""The VS Code extension repeats some of the server's facts. These tests keep the two in step."""

import json
import re
import tomllib

import pytest

from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.formats.lump import read
from lumpwise_dsl.model.shorthands import SHORTHANDS
from lumpwise_server.settings import KEYS, Settings
from tests.corpus import ROOT

EXTENSION = ROOT / "vscode-extension"
MANIFEST = json.loads((EXTENSION / "package.json").read_text(encoding="utf-8"))
SETTINGS = MANIFEST["contributes"]["configuration"]["properties"]


def test_has_the_servers_settings_and_its_own_path():
    assert set(SETTINGS) == {f"lumpwise.{key}" for key in (*KEYS, "server.path")}


@pytest.mark.parametrize("key", KEYS)
def test_a_setting_has_the_servers_default_and_choices(key):
    declared, (field, rule) = SETTINGS[f"lumpwise.{key}"], KEYS[key]
    assert declared["default"] == getattr(Settings(), field)
    assert declared["markdownDescription"]
    choices = rule.words.removeprefix("one of ").split(", ") if rule.words.startswith("one of") else []
    assert sorted(declared.get("enum", [])) == sorted(choices)
    assert len(declared.get("enumDescriptions", [])) == len(choices)


def test_has_the_version_of_its_wheel():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert MANIFEST["version"] == project["version"]


def test_claims_no_other_tools_files():
    assert [language["extensions"] for language in MANIFEST["contributes"]["languages"]] == [[".lump"]]


def test_the_grammar_knows_every_function():
    grammar = json.loads((EXTENSION / "language" / "lump.tmLanguage.json").read_text(encoding="utf-8"))
    rules = grammar["repository"]["expression"]["patterns"]
    pattern = "|".join(rule["match"] for rule in rules if rule.get("name", "").startswith("support.function"))
    functions = [function for function in (*BUILTINS, *SHORTHANDS) if function.isidentifier()]
    assert [function for function in functions if not re.match(pattern, f"{function}(")] == []


def test_the_walkthroughs_model_and_the_template_are_valid():
    page = (EXTENSION / "walkthrough" / "open.md").read_text(encoding="utf-8")
    snippets = json.loads((EXTENSION / "language" / "snippets.json").read_text(encoding="utf-8"))
    template = re.sub(r"\$\{\d:(.*?)\}", r"\1", "\n".join(snippets["New model"]["body"]))
    for text in (page.split("```")[1].removeprefix("lump"), template):
        assert read(text).diagnostics == ()


def test_the_lock_file_names_no_registry():
    assert '"resolved"' not in (EXTENSION / "package-lock.json").read_text(encoding="utf-8")
