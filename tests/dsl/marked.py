"""Tiny sources with the expected result marked in them."""

import re

from lumpwise_dsl.diagnostics.lines import LineIndex
from lumpwise_dsl.formats import lump

_MARK = re.compile(r"( *# *)(\^+) (.*)")


def check_diagnostics(source):
    """Each diagnostic has a comment line `# ^^^ severity: message` below it. A message may end in `...`."""
    expected, line = [], 0
    for number, text in enumerate(source.split("\n")):
        if mark := _MARK.fullmatch(text):
            expected.append((line, len(mark[1]), len(mark[2]), mark[3]))
        else:
            line = number
    lines, found = LineIndex(source), []
    for each in lump.read(source).diagnostics:
        place = (*lines.position(each.span.start), each.span.end - each.span.start)
        message = f"{each.severity}: {each.message}"
        short = [
            m for *p, m in expected if tuple(p) == place and m.endswith("...") and message.startswith(m[:-3])
        ]
        found.append((*place, short[0] if short else message))
    assert found == expected


def codes(source):
    return [each.code for each in lump.read(source).diagnostics if each.severity != "hint"]


def model_of(source):
    return lump.read(source).require_model()


def edited(source, edits):
    for (start, end), text in sorted(edits, key=lambda edit: edit[0])[::-1]:
        source = source[:start] + text + source[end:]
    return source


def fixed(source, title):
    """The source after the first fix with this title."""
    fixes = [fix for each in lump.read(source).diagnostics for fix in each.fixes]
    assert title in [fix.title for fix in fixes]
    return edited(source, next(fix for fix in fixes if fix.title == title).edits)
