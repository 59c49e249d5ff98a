import json
import re

import pytest

from lumpwise_server.settings import KEYS, Settings, parse_settings
from tests.corpus import ROOT


def test_reads_nested_and_dotted_names():
    section = {"reduceOn": "type", "hints": {"merged": False}, "hints.codeLens": False, "timeLimit": 0}
    expected = Settings(reduce_on="type", show_merged=False, show_code_lens=False, time_limit=0)
    assert parse_settings(section) == (expected, [])


@pytest.mark.parametrize("section", [None, [], "text", {"serverPath": "x", "method": None, "hints": []}])
def test_what_is_not_ours_is_ignored(section):
    assert parse_settings(section) == (Settings(), [])


@pytest.mark.parametrize(
    "section",
    [
        {"epsilon": 0},
        {"epsilon": "0.1"},
        {"timeLimit": -1},
        {"timeLimit": True},
        {"memoryLimit": float("nan")},
    ],
)
def test_a_wrong_number_gives_the_default_and_a_complaint(section):
    settings, complaints = parse_settings(section)
    assert (settings, len(complaints)) == (Settings(), 1)


def test_a_complaint_says_what_is_allowed():
    assert parse_settings({"reduceOn": "always", "method": "closure"}) == (
        Settings(method="closure"),
        ['`lumpwise.reduceOn` must be one of save, type, manual, not "always". Using "save".'],
    )


def test_the_manual_lists_every_setting_with_its_default():
    manual = (ROOT / "docs" / "editor.md").read_text(encoding="utf-8")
    listed = {
        key: json.loads(value)
        for key, value in re.findall(r"^\| `lumpwise\.(\S+)` \| `(.+?)` \|", manual, re.M)
    }
    assert listed == {key: getattr(Settings, field) for key, (field, _) in KEYS.items()}
