"""Files and names behind URIs."""

from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from pygls.uris import to_fs_path


def path_of(uri: str) -> Path | None:
    """The file, if the URI names one."""
    path = to_fs_path(uri)
    return Path(path).absolute() if path and "\0" not in path else None


def name_of(uri: str) -> str:
    return PurePosixPath(unquote(urlsplit(uri).path)).name or "model"
