"""What differs on Windows, and on a machine for which an optional package has no build."""

import os
import subprocess
import sys

import pytest

from lumpwise.cli.batch import worker_count

WITHOUT_EXTRAS = """
import sys
sys.modules.update(antimony=None, matplotlib=None, roadrunner=None, scipy=None)
from lumpwise.cli import main
main()
"""


@pytest.fixture
def run(tmp_path):
    model = "species α = 1, B = 2\nα -> C @ 1\nB -> C @ 1\nobserve β = α + B\n"
    (tmp_path / "m.lump").write_text(model, encoding="utf-8")

    def run(*arguments, status=0):
        done = subprocess.run(
            [sys.executable, "-c", WITHOUT_EXTRAS, *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONIOENCODING": "cp1252"},
            capture_output=True,
            check=False,
        )
        assert done.returncode == status, done.stderr
        return (done.stdout + done.stderr).decode("utf-8")

    return run


def test_redirected_output_is_utf_8_under_a_code_page(run):
    assert run("reduce", "m.lump").startswith("Reduces 3 → 1 species")
    assert "β" in run("simulate", "m.lump", "--until", "1").splitlines()[0]


def test_without_the_antimony_package_only_reading_antimony_is_lost(run):
    run("convert", "m.lump", "-o", "m.xml")
    run("convert", "m.xml", "-o", "m.ant")
    assert "-m pip install antimony`" in run("check", "m.ant", status=1)


@pytest.mark.parametrize(
    ("platform", "files", "workers"), [("win32", 500, 61), ("win32", 3, 3), ("linux", 500, 128)]
)
def test_windows_gets_at_most_61_workers(monkeypatch, platform, files, workers):
    with monkeypatch.context() as patch:
        patch.delattr(os, "sched_getaffinity", raising=False)
        patch.setattr(os, "cpu_count", lambda: 128)
        patch.setattr(sys, "platform", platform)
        assert worker_count(files) == workers
