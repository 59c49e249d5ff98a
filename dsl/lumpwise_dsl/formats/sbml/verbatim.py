"""Notes and annotations as they stand in the text, fit to be put into another document."""

import re
from html import escape

XHTML = "http://www.w3.org/1999/xhtml"
_OPENING = re.compile(r"<([^\s/>]+)")
_ATTRIBUTE = re.compile(r"""\s([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")
# Each element may have to repeat all the declarations around it.
_MOST_DECLARED = 4_000


class Prefixes:
    """The namespace prefixes in force at a point of a document. The methods are expat's handlers."""

    def __init__(self) -> None:
        self._uris: dict[str, list[str]] = {}
        self._length = 0

    def declare(self, prefix: str | None, uri: str | None) -> None:
        if prefix:
            self._uris.setdefault(prefix, []).append(uri or "")
            self._length += len(prefix) + len(uri or "")

    def withdraw(self, prefix: str | None) -> None:
        if prefix:
            self._length -= len(prefix) + len(self._uris[prefix].pop())
            if not self._uris[prefix]:
                del self._uris[prefix]

    def standalone(self, start_tag: str, rest: str, namespace: str) -> str:
        """An element with the declarations that it had from outside. Empty if those are too long to repeat."""
        opening = _OPENING.match(start_tag)
        if opening is None or self._length + len(namespace) > _MOST_DECLARED:
            return ""
        text, own = start_tag + rest, set(_ATTRIBUTE.findall(start_tag))
        needed = {f"xmlns:{prefix}": uris[-1] for prefix, uris in self._uris.items() if f"{prefix}:" in text}
        needed |= {} if ":" in opening[1] else {"xmlns": namespace}
        added = "".join(f' {key}="{escape(uri)}"' for key, uri in needed.items() if key not in own)
        return opening[0] + added + text[opening.end() :]


def as_division(xml: str) -> str:
    """An XHTML `body` as a `div`, which may stand beside other notes."""
    opening = _OPENING.match(xml)
    if opening is None or opening[1].rpartition(":")[2] != "body":
        return xml
    tag = opening[1].removesuffix("body") + "div"
    inside = xml[opening.end() :]
    return f"<{tag}{inside}" if xml.endswith("/>") else f"<{tag}{inside[: inside.rindex('</')]}</{tag}>"
