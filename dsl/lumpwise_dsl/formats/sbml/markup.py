"""An XML text as the bytes that expat reads, and the way back from a byte to a place in the text."""

import re
from functools import cached_property
from itertools import accumulate

from lumpwise_dsl.diagnostics import Span

_TAG = r"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>"""
_TAG_IN_TEXT, _TAG_IN_BYTES = re.compile(_TAG), re.compile(_TAG.encode())
_CONTINUATIONS = bytes(range(0x80, 0xC0))
_BLOCK = 2048


class Markup:
    def __init__(self, text: str) -> None:
        self.text = text
        # Blank lines before the XML declaration are illegal, but common in pasted files.
        self._skipped = len(text) - len(text.lstrip("\ufeff \t\r\n"))
        self.data = text[self._skipped :].encode("utf-8", "replace")

    def offset(self, byte: int) -> int:
        block = byte // _BLOCK
        return self._block_offsets[block] + self._characters(block * _BLOCK, byte)

    def tag_span(self, byte: int) -> Span:
        start = self.offset(byte)
        tag = _TAG_IN_TEXT.match(self.text, start)
        return Span(start, tag.end() if tag else start + 1)

    def element(self, start: int, end_tag: int) -> tuple[str, str]:
        """An element's start tag, and the rest of it."""
        tag = _TAG_IN_BYTES.match(self.data, start)
        assert tag is not None
        end = tag.end() if tag[0].endswith(b"/>") else self.data.index(b">", end_tag) + 1
        return tag[0].decode(), self.data[tag.end() : end].decode()

    @cached_property
    def _block_offsets(self) -> list[int]:
        sizes = (self._characters(start, start + _BLOCK) for start in range(0, len(self.data), _BLOCK))
        return list(accumulate(sizes, initial=self._skipped))

    def _characters(self, start: int, end: int) -> int:
        part = self.data[start:end]
        return len(part if part.isascii() else part.translate(None, _CONTINUATIONS))
