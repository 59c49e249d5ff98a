"""COMBINE archives (`.omex`): zip files that hold a model among other things."""

import io
import posixpath
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from urllib.parse import unquote
from xml.parsers import expat

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import ModelError, model_error
from lumpwise_dsl.formats.common.decoder import decode

_DAMAGED = (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, NotImplementedError, OverflowError)
_MANIFEST = "manifest.xml"
_UTF8_FLAG = 0x800
_SOURCE = re.compile(r"""<(?:\w+:)?model\s[^<>]*?\bsource\s*=\s*["']([^"'<>]*)""")


class Archive(Mapping[str, bytes]):
    """The files by their paths, unpacked on demand. Raises ModelError once too much has been unpacked in all.

    Entries whose path would lead out of the archive are not there, nor are the hidden files of file managers.
    """

    def __init__(self, data: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGED:
            raise _damaged() from None
        if len(self._zip.infolist()) > limits.ARCHIVE_FILES:
            raise limits.exceeded("the number of files in the archive", limits.ARCHIVE_FILES)
        paths = ((normal_path(_name_of(entry)), entry) for entry in self._zip.infolist())
        self._entries = {path: entry for path, entry in paths if path and not entry.filename.endswith("/")}
        self._by_folded = {_folded(path): path for path in self._entries}
        self._unpacked: dict[str, bytes] = {}
        self._room = limits.FILE_BYTES

    def __getitem__(self, path: str) -> bytes:
        if path not in self._unpacked:
            entry = self._entries[path]
            if entry.flag_bits & 1:
                raise model_error("unreadable-file", "the archive needs a password", "unpack it first")
            # With the other methods, `zipfile` sets no bound on what one read unpacks.
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise model_error(
                    "unreadable-file", "the archive is packed by an unusual method", "unpack it first"
                )
            try:
                with self._zip.open(entry) as file:
                    data = file.read(self._room + 1)
            except _DAMAGED:
                raise _damaged() from None
            if len(data) > self._room:
                raise limits.exceeded(
                    "the size of what is unpacked from the archive", limits.FILE_BYTES, "bytes"
                )
            self._room -= len(data)
            self._unpacked[path] = data
        return self._unpacked[path]

    def __contains__(self, path: object) -> bool:
        return path in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def manifest(self) -> dict[str, tuple[str, bool]]:
        """The format of each file that the manifest lists, and whether it is a master file. It may be missing."""
        # Zipping a folder puts everything one level down, or as many as the path to it had.
        deepest = max(1, posixpath.commonprefix(list(self)).count("/"))
        found = [
            path
            for path in self
            if posixpath.basename(path).lower() == _MANIFEST and path.count("/") <= deepest
        ]
        if not found:
            return {}
        manifest = min(found, key=len)
        listed = {}

        def start(tag: str, attributes: dict[str, str]) -> None:
            fields = {key.rpartition(":")[2]: value.strip() for key, value in attributes.items()}
            if tag.rpartition(":")[2] == "content" and (location := fields.get("location")):
                path = self.find(location, manifest) or location
                listed[path] = fields.get("format", ""), fields.get("master", "").lower() in ("true", "1")

        def refuse_entity(*declaration: object) -> None:
            raise model_error("xml-entity", "the archive's manifest declares an XML entity")

        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EntityDeclHandler = start, refuse_entity
        try:
            parser.Parse(decode(self[manifest]).lstrip(), True)
        except expat.ExpatError as error:
            raise model_error("invalid-xml", f"the archive's manifest is not well-formed: {error}") from None
        return listed

    def simulated_by(self, experiment: str) -> list[str]:
        """The files that a SED-ML file names as its models. They may be missing."""
        sources = _SOURCE.findall(decode(self[experiment]))
        return [self.find(source, experiment) or source for source in sources]

    def find(self, reference: str, referrer: str) -> str | None:
        """The file that a path in the file `referrer` means. On Windows and a Mac, its case need not be right."""
        folder = posixpath.dirname(referrer)
        paths = [normal_path(f"{folder}/{spelling}") for spelling in (reference, unquote(reference))]
        alike = [self._by_folded.get(_folded(path)) for path in paths]
        return next((path for path in (*paths, *alike) if path in self), None)


def normal_path(path: str) -> str:
    """Empty for a path that leads outside, or that is hidden."""
    normal = posixpath.normpath(path.replace("\\", "/").lstrip("/"))
    return "" if re.search(r"(?:^|/)(?:\.|__MACOSX)|[:\x00]", normal) else normal


def _name_of(entry: zipfile.ZipInfo) -> str:
    """Some tools write UTF-8 and do not say so."""
    if not entry.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):
            return entry.filename.encode("cp437").decode()
    return entry.filename


def _folded(path: str) -> str:
    """A Mac writes an accent as a character of its own."""
    return unicodedata.normalize("NFD", path).casefold()


def _damaged() -> ModelError:
    return model_error(
        "unreadable-file", "the zip or COMBINE archive is damaged or cut short", "download it again"
    )
