"""Files and names behind URIs."""

import re
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from pygls.uris import to_fs_path

_LOCALHOST = re.compile("^file://localhost/", re.IGNORECASE)


def path_of(uri: str) -> Path | None:
    """The file, if the URI names one."""
    path = to_fs_path(_LOCALHOST.sub("file:///", uri))
    return Path(path).absolute() if path and "\0" not in path else None


def name_of(uri: str) -> str:
    return PurePosixPath(unquote(urlsplit(uri).path)).name or "model"
