"""What users are told to run in order to install."""

import re
import shutil
import subprocess

import pytest

from tests.corpus import ROOT

PLACES = ["README.md", "docs/*.md", "dsl/**/*.py", "engine/**/*.py", "server/**/*.py"]
PLACES += [
    f"vscode-extension/{each}" for each in ("README.md", "package.json", "src/**/*.ts", "walkthrough/*")
]


def test_nothing_advises_installing_lumpwise_by_name():
    """It is not on PyPI, so the name would find nothing, or a stranger's package."""
    files = [file for place in PLACES for file in ROOT.glob(place)]
    advice = re.compile(r"""pipx? install (?:-\S+ )*['"]?lumpwise""")
    assert len(files) > 100
    assert [file for file in files if advice.search(file.read_text(encoding="utf-8"))] == []


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize(
    ("target", "installed"), [("demo", ["."]), ("install-extension", []), ("test", ["'.[dev]'", "bionetgen"])]
)
def test_only_development_installs_the_development_tools(tmp_path, target, installed):
    (tmp_path / "vscode-extension").mkdir()
    extension = [f"vscode-extension/{each}" for each in ("rules.mk", "package.json", "package-lock.json")]
    for file in ("Makefile", "pyproject.toml", "constraints.txt", *extension):
        shutil.copy(ROOT / file, tmp_path / file)
    plan = subprocess.run(["make", "-n", target], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert re.findall(r"pip install .* (\S+)$", plan.stdout, re.MULTILINE) == installed
