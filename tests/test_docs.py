"""The examples in the README and in docs/ run, and print what they say. `...` stands for any text."""

import gzip
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import lumpwise
from tests.corpus import ABSENT, CORPUS, EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    return re.findall(
        r"^```(lump|python|console)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL
    )


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples(page, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    for download in set(re.findall(r"\$ lumpwise \w+ (BIOMD\d+\.xml)", page.read_text("utf-8"))):
        if CORPUS is None:
            pytest.skip(ABSENT)
        (tmp_path / download).write_bytes(gzip.decompress((CORPUS / f"biomodels/{download}.gz").read_bytes()))
    for language, text in blocks(page):
        if language == "lump":
            assert lumpwise.parse(text).species
        elif language == "python":
            run(["-c", text], tmp_path)
        else:
            for example in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
                command, _, expected = example.partition("\n")
                output = run(["-m", *shlex.split(command)], tmp_path)
                pattern = re.sub(r"^\.\.\.\n", "...", expected, flags=re.MULTILINE).split("...")
                assert re.fullmatch(".*".join(map(re.escape, pattern)), output, re.DOTALL), output


def run(args, folder):
    result = subprocess.run(
        [sys.executable, *args],
        cwd=folder,
        env=os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=False,
    )
    assert result.returncode == 0, result.stdout
    return result.stdout


@pages
def test_links_lead_somewhere(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ], anchor


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
