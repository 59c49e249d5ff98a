"""Running libSBML and libAntimony, each time in a process of its own.

On bad input they can crash or grow without bound, and libAntimony keeps global state.
"""

import json
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, NamedTuple

from lumpwise_dsl import limits

_CHARACTERS_PER_SECOND = {"antimony": 5_000, "libsbml": 100_000}


class Converted(NamedTuple):
    """`sbml` is empty if the library failed. `problem` is its own message, which may come with a result."""

    sbml: str
    problem: str


def convert(library: Literal["antimony", "libsbml"], text: str, files: Mapping[str, str]) -> Converted:
    """Antimony text, or SBML with submodels, as flat SBML. The library runs in a folder with only `files`."""
    seconds = (
        limits.NATIVE_SECONDS + (len(text) + sum(map(len, files.values()))) // _CHARACTERS_PER_SECOND[library]
    )
    job = str(Path(__file__).with_name("job.py"))
    command = [sys.executable, "-P", job, library, str(seconds + 1), str(limits.NATIVE_BYTES)]
    with TemporaryDirectory(prefix="lumpwise-") as folder:
        for file_name, content in files.items():
            Path(folder, file_name).write_text(content, encoding="utf-8", errors="replace")
        try:
            given = text.encode(errors="replace")
            done = subprocess.run(command, input=given, capture_output=True, cwd=folder, timeout=seconds)
        except subprocess.TimeoutExpired:
            raise limits.exceeded(f"the time that the {library} package takes", seconds, "seconds") from None
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        cause = last_words or "the model is invalid, or too large for it"
        return Converted("", f"the {library} package crashed: {cause}")
    return Converted(*json.loads(done.stdout.splitlines()[-1]))
