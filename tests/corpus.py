"""Where the public models are. They are not part of the project."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
CORPUS = next(
    (
        Path(place)
        for place in (os.environ.get("LUMPWISE_CORPUS"), ROOT.parent / "shared" / "corpus")
        if place and Path(place).is_dir()
    ),
    None,
)
ABSENT = "no corpus in $LUMPWISE_CORPUS or ../shared/corpus"

needs_corpus = pytest.mark.skipif(CORPUS is None, reason=ABSENT)
