"""What a caller can say about how a file is to be read."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

ErodeDialect = Literal["erode", "clue"]


@dataclass(frozen=True)
class ReadOptions:
    """`folder` is where the file lies, for models that refer to other files."""

    erode_dialect: ErodeDialect = "erode"
    ignore_events: bool = False
    folder: Path | None = None


DEFAULT_OPTIONS = ReadOptions()
