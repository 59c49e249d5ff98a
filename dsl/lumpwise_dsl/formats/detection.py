"""Which format a text is in."""

import re
from pathlib import PurePath

from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.formats.registry import FORMATS, format_for

_SAMPLE = 200_000
_XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_ROOT = re.compile(r"<(?:[\w.-]{1,80}:)?([A-Za-z_][\w.-]{0,80})")
_HTML_ROOTS = ("html", "head", "body", "meta", "title", "div", "script", "h1")

# What only that format has at the start of a line. The first that is found decides.
_SIGNS = (
    ("bngl", r"begin[ \t]+reaction[ _]rules\b"),
    ("bionetgen", r"begin[ \t]+(?:species|seed species|groups|molecule types)\b"),
    ("erode", r"begin[ \t]+(?:model|inits?|ODE|reactions|parameters)\b"),
    ("lump", r"(?:parameter|observe|let|option|fixed species)[ \t]+[\w`]"),
    (
        "antimony",
        r"model[ \t]+\*|model[ \t]+\w+[ \t]*\(|end[ \t]*$|//|[^#\n]{0,999}?(?::=|[-=]>[^#;\n]{0,999};)",
    ),
    ("lump", r"(?:model|species)[ \t]+[\w`]|[^#\n]{0,999}?(?:->|[→⇌]|['′’][ \t]*=|/dt[ \t]*=)"),
)


def recognise(text: str, path: str | PurePath = "") -> str:
    """The format's key: by the suffix where that tells, else by the content. Raises ModelError if none."""
    sample = text.lstrip()[:_SAMPLE]
    if not sample:
        raise model_error("not-a-model", "the file is empty")
    if sample.startswith("version https://git-lfs"):
        raise model_error(
            "not-a-model", "this is a Git LFS pointer, not a model", "fetch it with `git lfs pull`"
        )
    if sample[0] == "<" and re.match(r"<[\w?!]", sample):
        _require_sbml(sample)
        return "sbml"
    named = format_for(path)
    if named is not None and not named.readable:
        raise model_error("unknown-format", f"{named.title} files can be written, but not read", _readable())
    if named is not None and named.key != "sbml":
        return named.key
    lines = "\n".join(line.strip() for line in sample.splitlines())
    for key, sign in _SIGNS:
        if re.search(f"^(?:{sign})", lines, re.MULTILINE):
            return key
    if named is not None:
        raise model_error(
            "not-a-model", "this is not SBML: the file does not begin with an XML tag", _readable()
        )
    raise model_error("unknown-format", "the format of this file is not recognised", _readable())


def _require_sbml(sample: str) -> None:
    """Refuse markup that plainly is something else. Broken XML is left to the reader, which has the place."""
    found = _XML_ROOT.search(_XML_COMMENT.sub("", sample))
    root = found[1] if found else "sbml"
    if root.lower() in _HTML_ROOTS or sample[:14].lower() == "<!doctype html":
        hint = "the page was saved instead of the file that it links to: use its download or raw link"
        raise model_error("not-a-model", "this is a web page, not a model", hint)
    if root != "sbml" and "<!DOCTYPE" not in sample:
        message = f"this is XML, but not SBML: its root element is `{root}`"
        raise model_error("not-a-model", message, "export the model as SBML from the tool that made it")


def _readable() -> str:
    titles = [f"{entry.title} ({entry.suffixes[0]})" for entry in FORMATS.values() if entry.readable]
    return f"the formats that can be read are {', '.join(titles)}, also inside a COMBINE archive (.omex)"
