"""Bytes to text, however the file was saved."""

import codecs
import io
import re

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import ModelError, model_error

_GZIP = b"\x1f\x8b"
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
)
_UNPACK = "unpack it, and open the model inside"
_BINARY_KINDS = (
    (b"PK\x03\x04", "a zip archive", _UNPACK),
    (b"BZh9", "a bzip2 archive", _UNPACK),
    (b"\xfd7zXZ", "an xz archive", _UNPACK),
    (b"%PDF-", "a PDF document", ""),
    (b"{\\rtf", "a rich-text document", "save it as plain text"),
    (b"MATLAB 5.0 MAT", "a MATLAB data file", "export the model as SBML"),
)
_DECLARED_ENCODING = re.compile(r"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 4096


def decode(data: bytes) -> str:
    """The text of a file, unpacked if it is gzipped. Raises ModelError if it is too big or is no text.

    Line ends stay as they are. An XML declaration comes back naming UTF-8, which is how text reaches libSBML.
    """
    data = uncompressed(data)
    for magic, kind, hint in _BINARY_KINDS:
        if data.startswith(magic):
            raise _not_text(kind, hint)
    if data[257:263] in (b"ustar\x00", b"ustar "):
        raise _not_text("a tar archive", _UNPACK)
    wide = _wide_encoding(data)
    text = _decode_as(data, wide) if wide else _decode_narrow(data)
    # Ctrl-Z ends a file from DOS.
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if "\x00" in text:
        raise _not_text("a binary file")
    declared = _DECLARED_ENCODING.match(text)
    if declared and declared[1].upper() != "UTF-8":
        return f"{text[: declared.start(1)]}UTF-8{text[declared.end(1) :]}"
    return text


def uncompressed(data: bytes) -> bytes:
    """Without its gzip. Raises ModelError if it is too big."""
    if len(data) > limits.FILE_BYTES:
        raise limits.exceeded("the size of the file", limits.FILE_BYTES, "bytes")
    # Browsers sometimes gzip a gzipped download again.
    for _ in range(2):
        if data.startswith(_GZIP):
            data = _gunzip(data)
    return data


def _gunzip(data: bytes) -> bytes:
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as packed:
            unpacked = packed.read(limits.FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise model_error(
            "unreadable-file", "the gzip file is damaged or cut short", "download it again"
        ) from None
    if len(unpacked) > limits.FILE_BYTES:
        raise limits.exceeded("the size of the file after gunzip", limits.FILE_BYTES, "bytes")
    return unpacked


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark, or by the zero byte that comes with each ASCII character."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    for high, low, encoding in ((odd, even, "UTF-16-LE"), (even, odd, "UTF-16-BE")):
        if high.count(0) > len(high) // 4 and low.count(0) * 10 < high.count(0):
            return encoding
    return None


def _decode_narrow(data: bytes) -> str:
    sample = data[:_SAMPLE]
    if len(_CONTROL.findall(sample)) > len(sample) // 20:
        raise _not_text("a binary file")
    data = data.removeprefix(codecs.BOM_UTF8)
    # Text in another encoding is all but never valid UTF-8, while editors often leave a stale declaration.
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        declared = _DECLARED_ENCODING.match(data[:_SAMPLE].decode("latin-1"))
    if declared and not re.match(r"(?i)utf|(us-)?ascii|iso-8859-1$", declared[1]):
        return _decode_as(data, declared[1])
    return _decode_western(data)


def _decode_western(data: bytes) -> str:
    """Windows-1252 for the bytes that are no UTF-8: a file that was edited in two editors holds both."""
    western = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
    return data.decode("utf-8", errors="surrogateescape").translate(western)


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        problem = f"the file is not valid {encoding} at byte {error.start:,}"
    except (LookupError, ValueError):
        problem = f"the file declares the unknown encoding `{encoding}`"
    raise model_error("unreadable-file", problem, "save it as UTF-8")


def _not_text(kind: str, hint: str = "") -> ModelError:
    return model_error("not-a-model", f"this is {kind}, not a model", hint)
