"""The outline of an ERODE file: its comments, sections and commands."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.expr.pasted import PASTED
from lumpwise_dsl.formats.common.source import Section, Source, blanked, with_plain_line_ends

_SYMBOLS = PASTED | {";": "\n", "⟶": "→"}
# Each branch begins with a literal, which lets the search skip ahead.
_NOT_CODE = re.compile(
    "|".join([r'"[^"\n]*"|“[^“”\n]*”|//[^\n]*|/\*.*?(?:\*/|\Z)', *map(re.escape, _SYMBOLS)]), re.DOTALL
)
_TITLE = r"(?:(?:symbolic|probabilistic|update|boolean)[ \t]+)?\w+"
_OUTLINE = re.compile(
    rf"""\s*(?:
        (?P<word>begin|end)[ \t]+(?P<title>{_TITLE})
      | (?:\w+[ \t]*=[ \t]*)?(?P<command>\w+)[ \t]*\((?:"[^"\n]*"|[^()"]|\([^()]*\))*+\)(?![ \t]*=)
      | (?P<stray>\S[^\n]*)
    )""",
    re.VERBOSE | re.IGNORECASE,
)
_BOUNDARY = re.compile(rf"\n[ \t]*(?P<word>begin|end)[ \t]+(?P<title>{_TITLE})", re.IGNORECASE)
_END_ON_THE_LINE = re.compile(rf"[^\n]*?\b(?P<word>end)[ \t]+(?P<title>{_TITLE})", re.IGNORECASE)
_MODEL_NAME = re.compile(r"[^\n]*?(?=\bbegin[ \t]|\n|\Z)")
_BEGINS = re.compile(r"\s*(?:(?:begin|end)\s+\w|(?:d\s*\(\s*\w+\s*\)|\w+)\s*=)", re.IGNORECASE)
_CONTINUES = re.compile(r"""\s*(?:[-+*/^),=\[]|\(\s*")""")
_STRETCH = 4_000

_SECTIONS = {
    "parameters": "parameters",
    "symbolic parameters": "parameters",
    "init": "init",
    "inits": "init",
    "reactions": "reactions",
    "ode": "ode",
    "partition": "partition",
    "views": "views",
}
_REFUSED = {
    "alginit": "algebraic variables",
    "algebraic": "algebraic equations",
    "constraints": "constraints on parameters",
    "probabilistic parameters": "random parameters",
    "boolean network": "Boolean networks",
    "update functions": "Boolean networks",
}


class Layout(NamedTuple):
    name: str
    sections: defaultdict[str, list[Section]]


def code_of(text: str) -> str:
    """The text with comments blanked, and pasted symbols in ASCII. Offsets stay the same."""

    def clean(found: re.Match[str]) -> str:
        piece = found[0]
        if piece[0] == "/":
            # A comment that never ends keeps its opening, to be reported.
            closed = piece[1] == "/" or piece[2:].endswith("*/")
            return blanked(piece) if closed else "/*" + blanked(piece[2:])
        return _SYMBOLS.get(piece) or f'"{piece[1:-1]}"'

    code = with_plain_line_ends(text)
    if not code.isascii() or ";" in code:
        return _NOT_CODE.sub(clean, code)
    if "/" not in code or not ("//" in code or "/*" in code):
        return code
    start = code.rfind("\n", 0, code.index("/")) + 1
    return code[:start] + _NOT_CODE.sub(clean, code[start:])


def with_lines_joined(code: str) -> str:
    """The code with no line break next to an operator, for statements that go on over several lines."""
    lines = code.split("\n")
    filled = [index for index, line in enumerate(lines) if line.strip()]
    breaks = ["\n"] * len(lines)
    has_arrow = False
    for before, after in pairwise(filled):
        has_arrow = has_arrow or "->" in lines[before]
        goes_on = lines[before].rstrip()[-1] in "-+*/^(,=>" or _CONTINUES.match(lines[after])
        if goes_on and not (_BEGINS.match(lines[after]) or (has_arrow and "->" in lines[after])):
            breaks[before:after] = " " * (after - before)
        else:
            has_arrow = False
    return "".join(line + end for line, end in zip(lines, breaks, strict=True))[:-1]


def read_layout(source: Source) -> Layout | None:
    """None when this is no model of the kind that we read, which has then been reported."""
    code, position = source.code, 0
    model_name: str | None = None
    unclosed: Span | None = None
    sections: defaultdict[str, list[Section]] = defaultdict(list)
    if "begin " not in code and not re.search(r"(?i)begin[ \t]", code):
        hint = "`.ode` files of XPP are another format: convert them to SBML"
        source.report("not-a-model", "this is no ERODE model: it has no `begin model`", source.line(0), hint)
        return None
    while found := _OUTLINE.match(code, position):
        position = found.end()
        span = Span(position - len(found[0].lstrip()), position)
        title = _title(found)
        if found["stray"]:
            _report_stray(source, found["stray"], source.line(span.start))
        elif found["command"]:
            if found["command"].startswith("import"):
                message = f"`{found['command']}` takes the model from another file, which is not supported"
                source.report("unsupported-construct", message, span, "open that file instead")
        elif found["word"].lower() == "end":
            if title != "model":
                source.report("syntax", f"`end {found['title']}` has no `begin`", span)
            unclosed = None
        elif title == "boolean network" or (title == "model" and model_name is not None):
            what = "Boolean networks" if title != "model" else "several models in one file"
            source.report("unsupported-construct", f"{what} are not supported", span)
            return None
        elif title == "model":
            named = _MODEL_NAME.match(code, position)
            assert named is not None
            model_name, position, unclosed = named[0].strip(), named.end(), span
        else:
            section, position = _read_section(source, title, span)
            sections[_SECTIONS.get(title, title)].append(section)
    if unclosed is not None:
        source.report("syntax", "`end model` is missing", unclosed, "is the file cut short?", "warning")
    return Layout(model_name or "", sections)


def _read_section(source: Source, title: str, heading: Span) -> tuple[Section, int]:
    """The section after that heading, and the offset at which reading goes on."""
    code = source.code
    written = code[heading.start + len("begin") : heading.end].strip()
    boundary = _END_ON_THE_LINE.match(code, heading.end) or _next_boundary(code, heading.end)
    end = resume = boundary.start("word") if boundary else len(code)
    ends = boundary is not None and boundary["word"].lower() == "end" and _title(boundary) != "model"
    if boundary and ends:
        resume = boundary.end()
    if not (boundary and ends and _SECTIONS.get(_title(boundary)) == _SECTIONS.get(title)):
        source.report("syntax", f"`begin {written}` has no `end {written}`", heading)
    section = Section(code[heading.end : end], heading.end)
    if title not in _SECTIONS and section.body.strip():
        if title in _REFUSED:
            source.report(
                "unsupported-construct", f"{_REFUSED[title]} (`begin {written}`) are not supported", heading
            )
        else:
            hint = "the sections are parameters, init, reactions, ODE, partition and views"
            source.report("unsupported-construct", f"unknown section `{written}`", heading, hint)
    return section, resume


def _next_boundary(code: str, start: int) -> re.Match[str] | None:
    """Trying each line is slow, so stretches with no `end` or `begin` at all are passed over."""
    while start + _STRETCH < len(code):
        stretch = code[start : start + _STRETCH].lower()
        # One letter is found ten times faster than a word.
        has_word = ("d" in stretch and "end" in stretch) or ("g" in stretch and "beg" in stretch)
        if has_word or (last_line := stretch.rfind("\n")) < 1:
            break
        start += last_line
    return _BOUNDARY.search(code, start)


def _title(found: re.Match[str]) -> str:
    return " ".join((found["title"] or "").lower().split())


def _report_stray(source: Source, text: str, span: Span) -> None:
    if text.startswith("/*"):
        source.report("syntax", "this comment is never closed", span, "end it with `*/`")
    else:
        hint = "statements stand between `begin` and `end` lines, and comments begin with `//`"
        source.report("syntax", "this text is outside every section", span, hint)
