"""Reading a model from a file, and writing a file so that it is never left half written."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.formats.common.decoder import decode, uncompressed
from lumpwise_dsl.formats.detection import recognise
from lumpwise_dsl.formats.registry import FORMATS
from lumpwise_dsl.sources import DEFAULT_OPTIONS, Reading, ReadOptions

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")


def read_file(path: str | os.PathLike[str], options: ReadOptions = DEFAULT_OPTIONS) -> Reading:
    """Raises OSError if the path cannot be read. Whatever is wrong with the content is in the reading."""
    path = Path(path)
    return read_bytes(_content(path), path.name, replace(options, folder=options.folder or path.parent))


def read_bytes(data: bytes, name: str, options: ReadOptions = DEFAULT_OPTIONS) -> Reading:
    """The content of a file called `name`. An archive is read as its model."""
    try:
        data = uncompressed(data)
        if data.startswith(_ZIP):
            return _read_archive(data, options)
        text = decode(data)
        return read_text(text, recognise(text, name), options)
    except ModelError as error:
        return Reading(None, error.diagnostics)


def read_text(text: str, format_key: str, options: ReadOptions = DEFAULT_OPTIONS) -> Reading:
    try:
        return FORMATS[format_key].read(text, options)
    except ModelError as error:
        return Reading(None, error.diagnostics, error.text or text)


def write_file(path: str | os.PathLike[str], content: str | bytes, *, overwrite: bool = True) -> None:
    """Write all of `content`, or raise OSError and leave what was there. Text is written as UTF-8.

    A name that ends in `.gz` is gzipped. An existing file keeps its permissions, and a link stays a link.
    Without `overwrite`, a name that is taken raises FileExistsError.
    """
    path = Path(path)
    data = content.encode("utf-8", errors="replace") if isinstance(content, str) else content
    if path.suffix.lower() == ".gz":
        import gzip

        data = gzip.compress(data, compresslevel=6, mtime=0)
    try:
        if not overwrite:
            _create(path, data)
        elif (existing := _status(path)) is None or stat.S_ISREG(existing.st_mode):
            _replace(Path(os.path.realpath(path)), data, existing)
        else:
            # A pipe or a device must not be replaced by a file, and a folder raises here.
            path.write_bytes(data)
    except OSError as error:
        # The error must name the file that was asked for, not the temporary one.
        raise OSError(error.errno, error.strerror, str(path)) from None


def _read_archive(data: bytes, options: ReadOptions) -> Reading:
    from lumpwise_dsl.formats.combine import model_path, unpacked
    from lumpwise_dsl.formats.common.archive import Archive

    archive = Archive(data)
    member = model_path(archive)
    text = decode(archive[member])
    with unpacked(archive, member) as folder:
        reading = read_text(text, recognise(text, member), replace(options, folder=folder))
    # Lines and columns are those of the file inside.
    inside = (replace(each, message=f"{each.message} (in `{member}`)") for each in reading.diagnostics)
    return replace(reading, diagnostics=tuple(inside))


def _content(path: Path) -> bytes:
    """The content, cut off soon after the limit, since a pipe or a device may never end."""
    chunks: list[bytes] = []
    size = 0
    with path.open("rb") as file:
        expected = min(os.fstat(file.fileno()).st_size, limits.FILE_BYTES)
        while size <= limits.FILE_BYTES and (chunk := file.read(max(expected + 1 - size, 1 << 16))):
            chunks.append(chunk)
            size += len(chunk)
    return b"".join(chunks)


def _status(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except FileNotFoundError:
        return None


def _replace(target: Path, data: bytes, existing: os.stat_result | None) -> None:
    # A rename would get round the file's own protection.
    if existing is not None and not (existing.st_mode & 0o222 and os.access(target, os.W_OK)):
        raise OSError(errno.EACCES, "The file is read-only")
    with _staged(target, data, existing) as temporary:
        os.replace(temporary, target)


def _create(target: Path, data: bytes) -> None:
    """A hard link, unlike a rename, fails if the name is taken."""
    with _staged(target, data, None) as temporary:
        try:
            os.link(temporary, target)
        except OSError:
            # FAT and some network drives have no hard links. There the file is empty until the rename.
            target.touch(exist_ok=False)
            try:
                os.replace(temporary, target)
            except OSError:
                target.unlink()
                raise


@contextmanager
def _staged(target: Path, data: bytes, existing: os.stat_result | None) -> Iterator[Path]:
    """A temporary file beside `target`, with all of `data` on the disk."""
    temporary = target.with_name(f".lumpwise-{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            if existing is not None:
                _copy_permissions(existing, temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield temporary
    finally:
        with suppress(OSError):
            temporary.unlink()


def _copy_permissions(existing: os.stat_result, path: Path) -> None:
    """As far as the user and the file system allow."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, existing.st_gid), (existing.st_uid, -1)):
            with suppress(OSError):
                os.chown(path, owner, group)
    with suppress(OSError):
        path.chmod(stat.S_IMODE(existing.st_mode))
