"""Resolve the dependencies, as wheels only, for other machines and each Python that pyproject.toml claims.

python -m tests.platforms

It installs nothing, and fails if Lumpwise itself could not be installed somewhere. An extra may be missing.
"""

import os
import subprocess
import sys
import tomllib
from itertools import product
from pathlib import Path

ROOT = Path(__file__).parents[1]
MACHINES = {
    "Windows x64": "x86_64-pc-windows-msvc",
    "macOS 14, ARM": "aarch64-apple-darwin",
    "Linux ARM, glibc 2.28": "aarch64-manylinux_2_28",
}


def main():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pythons = [each.rpartition(" ")[2] for each in project["classifiers"] if " Python :: " in each]
    extras = {name: needs for name, needs in project["optional-dependencies"].items() if name != "dev"}
    failed = False
    for (machine, platform), python in product(MACHINES.items(), pythons):
        if problem := obstacle(project["dependencies"], platform, python):
            failed, outcome = True, f"FAILED\n{problem}"
        else:
            missing = [name for name, needs in extras.items() if obstacle(needs, platform, python)]
            outcome = "resolves" + f"; not the extra {', '.join(missing)}" * bool(missing)
        print(f"{machine:24}Python {python}  {outcome}", flush=True)
    sys.exit(failed)


def obstacle(requirements, platform, python):
    """Why they do not resolve, if they do not. Unlike pip, uv evaluates markers for the machine that is named."""
    target = ["--python-platform", platform, "--python-version", python, "--no-python-downloads"]
    done = subprocess.run(
        [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--only-binary", ":all:", *target, "-"],
        input="\n".join(requirements),
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    return done.stderr or f"uv ended with {done.returncode}" if done.returncode else ""


if __name__ == "__main__":
    main()
