"""A statement with a syntax error, rewritten until it parses."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, Span
from lumpwise_dsl.diagnostics.lines import line_ending
from lumpwise_dsl.lump.syntax.idioms import IDIOMS, Idiom
from lumpwise_dsl.lump.syntax.splitter import split_statements
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.lump.syntax.tokens import QUOTED_PATTERN, TEXT_PATTERN

# A longer statement was not typed, and trying rewrites of it would hold up a keystroke.
_LONGEST = 1_000
_MOST_STEPS = 20
_TITLE_SHOWN = 60
_QUOTED = re.compile(f"{QUOTED_PATTERN}|{TEXT_PATTERN}")
_CODE = re.compile(f"(?:{_QUOTED.pattern}|[^#])*")
_compiled = cache(re.compile)


def explain_errors(statement: Statement) -> list[Diagnostic]:
    """Its syntax errors, or one message if it is in another tool's notation. After each fix, it parses."""
    errors = statement.diagnostics
    # An observable on its own has no keyword in its text, so its rewrites would be read as other statements.
    if not errors or errors[0].code == "limit" or not statement.tokens[0].text:
        return errors
    if len(statement.text) > _LONGEST:
        return errors
    if idiom := _as_idiom(statement):
        return [idiom]
    return [replace(error, fixes=tuple(_completed_fixes(statement.text, error.fixes))) for error in errors]


def edited(text: str, edits: Iterable[Edit]) -> str:
    for (start, end), new in sorted(edits, key=lambda edit: edit.span)[::-1]:
        text = text[:start] + new + text[end:]
    return text


def _as_idiom(statement: Statement) -> Diagnostic | None:
    start, end = statement.span
    code = statement.text[start:end]
    if "\n" in code or "\r" in code:
        return None
    versions, applied = [(code, "")], None
    for idiom in IDIOMS:
        if idiom.spellings and _matches(idiom, versions[0][0]):
            applied = idiom
            versions = [_respelled(idiom, each, *version) for version in versions for each in idiom.spellings]
    fixes = []
    for version in versions if applied else ():
        new = _completed("".join(version).strip())
        if new is not None and new != code:
            title = f"Change to `{new}`" if new else "Remove this line"
            title = title if len(new) <= _TITLE_SHOWN and "\n" not in new else "Rewrite this line"
            fixes.append(Fix(title, (Edit(statement.span, new.replace("\n", line_ending(statement.text))),)))
    if not fixes:
        applied = next((idiom for idiom in IDIOMS if not idiom.spellings and _matches(idiom, code)), None)
    if applied is None:
        return None
    found = next((match for match in _matches(applied, code) if match[0].strip()), None)
    span = statement.span
    if found:
        span = Span(
            start + found.end() - len(found[0].lstrip()), start + found.start() + len(found[0].rstrip())
        )
    return Diagnostic(statement.diagnostics[0].code, applied.message, span, applied.hint, tuple(fixes))


def _matches(idiom: Idiom, code: str) -> list[re.Match[str]]:
    """Those that do not start inside quotes."""
    if not _compiled(idiom.within).match(code):
        return []
    return [
        match
        for match in _compiled(idiom.pattern).finditer(code)
        if not any(quoted.start() < match.start() < quoted.end() for quoted in _QUOTED.finditer(code))
    ]


def _respelled(idiom: Idiom, spelling: str, code: str, comment: str) -> tuple[str, str]:
    """The new code, and the comment that it ends with, which no later idiom may touch."""
    new = edited(code, [Edit(Span(*match.span()), match.expand(spelling)) for match in _matches(idiom, code)])
    code = _CODE.findall(new)[0].rstrip()
    return code, new[len(code) :] + comment


def _completed_fixes(text: str, fixes: Iterable[Fix]) -> Iterator[Fix]:
    for fix in fixes:
        first = edited(text, fix.edits)
        whole = _completed(first, fix.title)
        if whole == first:
            yield fix
        elif whole is not None:
            start = _shared(text, whole)
            tail = _shared(text[start:][::-1], whole[start:][::-1])
            yield Fix(fix.title, (Edit(Span(start, len(text) - tail), whole[start : len(whole) - tail]),))


def _shared(one: str, other: str) -> int:
    """How many characters both begin with."""
    differing = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


def _completed(text: str, title: str = "") -> str | None:
    """The text once it parses, after fixes that have this title or that leave no doubt. None if it never does."""
    pieces = []
    for piece in split_statements(text):
        for _ in range(_MOST_STEPS):
            if not (errors := Statement(piece).diagnostics):
                break
            fixes = errors[0].fixes
            if len(fixes) != 1 or (errors[0].code == "missing-operator" and fixes[0].title != title):
                return None
            piece = edited(piece, fixes[0].edits)
        else:
            return None
        pieces.append(piece)
    return "".join(pieces)
