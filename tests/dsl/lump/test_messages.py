"""Messages as the user sees them. After a change, `python -m tests.dsl.lump.test_messages` rewrites the snapshots."""

import re
from pathlib import Path

import pytest

from lumpwise_dsl.diagnostics.terminal import render_diagnostics
from lumpwise_dsl.formats import lump

SNAPSHOTS = Path(__file__).with_name("messages.txt")
CASES = re.findall(r"^=== (.*?)\n(.*?)^---\n(.*?)(?=^=== |\Z)", SNAPSHOTS.read_text("utf-8"), re.S | re.M)


def shown(source):
    return render_diagnostics(lump.read(source).diagnostics, source, "model.lump")


@pytest.mark.parametrize(("title", "source", "expected"), CASES, ids=[case[0] for case in CASES])
def test_message(title, source, expected):
    assert expected.strip()
    assert shown(source) == expected.strip()


if __name__ == "__main__":
    SNAPSHOTS.write_text(
        "\n".join(f"=== {t}\n{source}---\n{shown(source)}\n" for t, source, _ in CASES), "utf-8"
    )
