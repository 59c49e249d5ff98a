"""One layout for `.lump` text. It changes spacing and pasted symbols, and keeps every comment and line break."""

from lumpwise_dsl.diagnostics import Edit, Span
from lumpwise_dsl.diagnostics.lines import LINE_END, line_ending
from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.lump.syntax.keywords import ENDS_OPERAND
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.lump.syntax.tokens import Token

_INDENT = "    "
_TIGHT_BEFORE = ("COMMA", "CLOSE", "PRIME", "COLON", "PERCENT", "TIMES", "OVER", "POWER")
_TIGHT_AFTER = ("OPEN", "D", "TIMES", "OVER", "POWER")


def format_text(analysis: Analysis) -> str:
    return "".join(_formatted_pieces(analysis))


def formatting_edits(analysis: Analysis) -> list[Edit]:
    """An edit for each statement that changes."""
    source = analysis.source
    return [
        Edit(source.in_text(index, Span(0, len(old))), new)
        for index, (old, new) in enumerate(zip(source.pieces, _formatted_pieces(analysis), strict=True))
        if old != new
    ]


def _formatted_pieces(analysis: Analysis) -> list[str]:
    """A statement with an error stays as it is. Blank lines shrink to one, and to none at either end."""
    line_end = line_ending(analysis.source.text)
    pieces: list[str] = []
    last = -1
    for piece, contribution in zip(analysis.source.pieces, analysis.contributions, strict=True):
        statement = Statement(piece)
        if statement.tokens and not contribution.items:
            new = LINE_END.sub(line_end, piece)
        else:
            new = line_end.join(_lines(statement))
            new += line_end if new or (last >= 0 and last == len(pieces) - 1) else ""
        last = len(pieces) if statement.tokens or statement.comments else last
        pieces.append(new)
    pieces[last + 1 :] = [""] * (len(pieces) - last - 1)
    return pieces


def _lines(statement: Statement) -> list[str]:
    lines: list[str] = []
    line: list[str] = []
    depth = end = line_start = 0
    previous: Token | None = None
    binds_next = False
    for token in sorted(statement.tokens + statement.comments, key=lambda token: token.start):
        breaks = list(LINE_END.finditer(statement.text, end, token.start))
        if breaks:
            lines.append("".join(line))
            line, line_start = [], breaks[-1].end()
        depth -= token.type == "CLOSE"
        if not line:
            gap = _INDENT * depth
        elif token.type == "COMMENT":
            # A comment that was pushed out to line up with others stays in its column.
            column = token.start - line_start if token.start - end > 2 else 0
            gap = " " * max(2, column - sum(map(len, line)))
        else:
            gap = "" if binds_next or _is_tight(previous, token, depth) else " "
        line += [gap, _spelling(token)]
        end = token.end
        if token.type != "COMMENT":
            depth += token.type == "OPEN"
            is_sign = token.type in ("PLUS", "MINUS") and not (previous and previous.type in ENDS_OPERAND)
            binds_next = is_sign or _names_argument(previous, token, depth)
            previous = token
    return [*lines, "".join(line)]


def _is_tight(previous: Token | None, token: Token, depth: int) -> bool:
    if previous is None or token.type in _TIGHT_BEFORE or previous.type in _TIGHT_AFTER:
        return True
    return _names_argument(previous, token, depth) or (previous.type, token.type) == ("NAME", "OPEN")


def _names_argument(previous: Token | None, token: Token, depth: int) -> bool:
    return depth > 0 and previous is not None and (previous.type, token.type) == ("LABEL", "EQUALS")


def _spelling(token: Token) -> str:
    return (
        token.text.rstrip(" \t")
        if token.type in ("NAME", "LABEL", "TEXT", "SOURCE_ID", "COMMENT")
        else token.value
    )
