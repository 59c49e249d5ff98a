"""The other files that a model refers to. A model from elsewhere must not reach outside its own folder."""

import re
from pathlib import Path
from urllib.parse import unquote

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.formats.common.decoder import decode

_CODE = "external-file"


def read_neighbour(reference: str, folder: Path | None, referrer: Path | None) -> tuple[Path, str]:
    """The real path and the text of a file in or below `folder`.

    `reference` is relative to the file `referrer`, or to `folder` if that is None.
    """
    hint = "put the file in the model's folder, or below it, and refer to it by a relative path"
    relative = re.sub(r"^file:(//(?=/))?", "", reference).replace("\\", "/")
    if re.match(r"[A-Za-z][\w+.-]+:|//", relative):
        raise model_error(_CODE, "only local files are read", hint)
    if folder is None:
        raise model_error(_CODE, "this text has no folder in which to look for other files", "save it first")
    try:
        folder = folder.resolve()
        base = referrer.parent if referrer else folder
        places = [(base / spelling).resolve() for spelling in (relative, unquote(relative))]
        if not all(place.is_relative_to(folder) for place in places):
            raise model_error(_CODE, "it lies outside the model's folder", hint)
        path = next((place for place in places if place.is_file()), None)
        if path is None:
            raise model_error(_CODE, "there is no such file", hint)
        with path.open("rb") as file:
            return path, decode(file.read(limits.FILE_BYTES + 1))
    except (OSError, ValueError, RuntimeError) as error:
        raise model_error(_CODE, f"it cannot be read: {getattr(error, 'strerror', None) or error}") from None
