"""The records of our SBML annotation as Antimony comments, such as `//! observable id="P"`."""

import json
import re
from contextlib import suppress

from lumpwise_dsl.formats.sbml.elements import Element

_RECORD = re.compile(r"[ \t]*//! (\w+)(.*)")
_ATTRIBUTE = re.compile(r'\b(\w+)=("(?:[^"\\]|\\.)*+")')


def format_record(record: Element) -> str:
    pairs = (
        f"{key}={json.dumps(value, ensure_ascii=not value.isprintable())}"
        for key, value in record.attributes.items()
    )
    return " ".join(("//!", record.tag, *pairs))


def read_records(text: str) -> list[Element] | None:
    """The records in the first comments, where the plain ones are notes. None if we did not write them."""
    records: list[Element] = []
    for line in re.split(r"\r\n?|\n", text):
        if found := _RECORD.match(line):
            with suppress(ValueError):
                records.append(Element(found[1], {k: json.loads(v) for k, v in _ATTRIBUTE.findall(found[2])}))
        elif line.lstrip().startswith("//"):
            records.append(Element("note", {"text": line.strip()[2:].removeprefix(" ")}))
        elif line.strip():
            break
    return records if any(record.tag == "export" for record in records) else None
