"""A text as statements: one a line, and more lines while a bracket is open."""

import re

from lumpwise_dsl.lump.syntax.keywords import ARROWS, OPENING_WORDS, type_at
from lumpwise_dsl.lump.syntax.tokens import QUOTED_PATTERN, TEXT_PATTERN, Token, tokenize

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_NOT_CODE = re.compile(rf"{QUOTED_PATTERN}|{TEXT_PATTERN}|[#`].*")
# Most lines inside brackets have none of these, and so need no closer look.
_MAY_START_STATEMENT = re.compile(rf"[=>@']|[^\x00-\x7f]|^\s*(?:{'|'.join(OPENING_WORDS)})")


def split_statements(text: str) -> list[str]:
    """Pieces that join up to `text`, each with its line end. A blank or comment line is a piece too."""
    has_other_breaks = not text.isascii() or any(mark in text for mark in "\v\f\x1c\x1d\x1e")
    lines: list[str] = _LINE.findall(text) if has_other_breaks else text.splitlines(keepends=True)
    if "(" not in text:
        return lines
    pieces: list[str] = []
    taken = 0
    for first in [index for index, line in enumerate(lines) if "(" in line]:
        if first >= taken and (depth := _brackets_opened(lines[first])) > 0:
            end = _statement_end(lines, first, depth)
            pieces += lines[taken:first]
            pieces.append("".join(lines[first:end]))
            taken = end
    return pieces + lines[taken:]


def _code(line: str) -> str:
    return _NOT_CODE.sub("_", line) if "#" in line or "`" in line or '"' in line else line


def _brackets_opened(line: str) -> int:
    code = _code(line)
    return code.count("(") - code.count(")")


def _statement_end(lines: list[str], first: int, depth: int) -> int:
    """A bracket that is never closed ends before the next line that can only be a new statement."""
    end = first + 1
    for index in range(first + 1, len(lines)):
        line = lines[index]
        if _MAY_START_STATEMENT.search(line) and _starts_statement(tokenize(line), depth):
            break
        if line.strip()[:1] not in ("", "#"):
            end = index + 1
        depth += _brackets_opened(line)
        if depth <= 0:
            break
    return end


def _starts_statement(tokens: list[Token], depth: int) -> bool:
    if type_at(tokens, 1) == "NAME" and tokens[0].text in OPENING_WORDS:
        return tokens[1].text not in ("and", "or")
    for index, token in enumerate(tokens):
        depth += (token.type == "OPEN") - (token.type == "CLOSE")
        if depth <= 0:
            return False
        if token.type in (*ARROWS, "AT", "PRIME"):
            return True
        if token.type == "EQUALS" and type_at(tokens, index - 2) == "OVER":
            return True
    return False
