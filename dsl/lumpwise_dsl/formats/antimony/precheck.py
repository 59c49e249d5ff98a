"""Making Antimony text safe and exact for libAntimony, with every line where it was.

libAntimony opens any file that the text imports, and rounds numbers to 15 digits. So it gets the text with
no comments, imports of screened copies only, and numbers whose spelling can be put back.
"""

import re
import sys
from decimal import Context, Decimal
from pathlib import Path

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Diagnostic, Edit, Fix, ModelError, Span, model_error
from lumpwise_dsl.diagnostics.lines import LINE_END
from lumpwise_dsl.expr.pasted import PASTED
from lumpwise_dsl.formats.common.infix import NUMBER_PATTERN
from lumpwise_dsl.formats.common.neighbours import read_neighbour
from lumpwise_dsl.formats.sbml.elements import parse_document

_TOKEN = re.compile(
    r"""(?P<comment>(?://|\#)[^\r\n]*|/\*.*?\*/)
      | (?P<notes>```.*?```)
      | import\s*"(?P<file>[^"\r\n]*)"
      | (?P<string>"[^"]*"|“[^"”]*”)
      | (?P<name>[A-Za-z_][A-Za-z0-9_]*)
      | (?P<number>"""
    + NUMBER_PATTERN
    + r""")
      | (?P<both_ways><[-=]+>|[⇌⇄⇆↔⟷⇔])
      | (?P<arrow>->|=>|[→⟶⇒])
      | (?P<other>/\*|\r\n?|[()"`]|[^ -~\t\n])""",
    re.VERBOSE | re.DOTALL,
)
_REPLACED = PASTED | {
    "\r": "\n",
    "\r\n": "\n",
    "→": "->",
    "⟶": "->",
    "⇒": "=>",
    "′": "'",
    "’": "'",
    "\f": " ",
}
_DOUBLE = Context(prec=15)


class Screen:
    """`files` are the copies to put where libAntimony runs. `spellings` gives each number by its value.

    `places` has the first occurrence of each word in the main text, and `arrows` those of its reactions.
    """

    def __init__(self, folder: Path | None) -> None:
        self.files: dict[str, str] = {}
        self.spellings: dict[float, str] = {}
        self.places: dict[str, Span] = {}
        self.arrows: list[Span] = []
        self._folder = folder
        self._copies: dict[Path, str] = {}

    def screen(self, text: str, path: Path | None = None) -> str:
        """`path` is that of an imported file."""
        depth = 0

        def replace(token: re.Match[str]) -> str:
            nonlocal depth
            try:
                depth += {"(": 1, ")": -1}.get(token[0], 0)
                if depth > limits.NESTING:
                    raise limits.exceeded("the nesting of brackets", limits.NESTING, "levels")
                return self._replacement(token, path)
            except ModelError as error:
                cause = error.diagnostics[0]
                message = (
                    f'the import of "{token["file"]}": {cause.message}' if token["file"] else cause.message
                )
                span = Span(*token.span())
                fixes = (Fix("Write `->`", (Edit(span, "->"),)),) if token["both_ways"] else ()
                raise ModelError([Diagnostic(cause.code, message, span, cause.hint, fixes)]) from None

        return _TOKEN.sub(replace, text) + "\n"

    def _replacement(self, token: re.Match[str], path: Path | None) -> str:
        text = token[0]
        match token.lastgroup:
            case "comment":
                return " " + "\\\n" * _lines_in(text)
            case "notes":
                return '"notes"' + "\n" * _lines_in(text)
            case "string":
                return '"' + re.sub(r"[\\\x00-\x1f]", " ", text[1:-1]) + '"' + "\n" * _lines_in(text)
            case "file":
                return f'import "{self._copy(token["file"], path)}"' + "\n" * _lines_in(text)
            case "number":
                return self._number(text)
            case "name" if text == "import":
                raise model_error("invalid-antimony", "`import` must be followed by a file's name in quotes")
            case "name" if path is None:
                self.places.setdefault(text, Span(*token.span()))
            case "both_ways":
                hint = "write `->` here, and `=>` for a reaction that goes one way"
                raise model_error(
                    "invalid-antimony", f"Antimony has no arrow `{text}`: its `->` is reversible", hint
                )
            case "arrow" if path is None:
                self.arrows.append(Span(*token.span()))
            case "other" if text in ('"', "`", "/*"):
                raise model_error("invalid-antimony", f"this {text} is never closed")
            case "other" if text not in _REPLACED and text not in "()":
                hint = "its names hold only ASCII letters, digits and `_`"
                raise model_error("invalid-antimony", f"Antimony has no use for the character {text!r}", hint)
        return _REPLACED.get(text, text)

    def _number(self, spelling: str) -> str:
        """A number that 15 digits cannot tell from an earlier one gets a neighbouring value to travel as."""
        limits.check_number(spelling)
        if not re.search("[1-9]", spelling.lower().partition("e")[0]):
            return "0"
        if not sys.float_info.min <= float(spelling) <= sys.float_info.max:
            hint = "its numbers are doubles, from about 1e-308 to 1e308"
            raise model_error("invalid-antimony", f"Antimony cannot hold the number {spelling[:40]}", hint)
        exact = Decimal(spelling)
        rounded = _DOUBLE.plus(exact)
        while Decimal(known := self.spellings.setdefault(float(rounded), spelling)) != exact:
            rounded = _DOUBLE.next_plus(rounded)
        self.spellings[float(rounded)] = min(known, spelling, key=len)
        return spelling if rounded == exact else str(rounded)

    def _copy(self, reference: str, referrer: Path | None) -> str:
        path, text = read_neighbour(reference, self._folder, referrer)
        if path in self._copies:
            if self._copies[path] not in self.files:
                raise model_error("cycle", "this file imports itself")
            return self._copies[path]
        if len(self._copies) >= limits.IMPORTED_FILES:
            raise limits.exceeded("the number of imported files", limits.IMPORTED_FILES)
        is_sbml = text.lstrip().startswith("<")
        copy = self._copies[path] = f"import_{len(self._copies)}.{'xml' if is_sbml else 'ant'}"
        if is_sbml and any(e.tag == "externalModelDefinition" for e in parse_document(text).descendants()):
            raise model_error("external-file", "an imported SBML file must not refer to further files")
        self.files[copy] = text.lstrip() if is_sbml else self.screen(text, path)
        return copy


def without_prose(text: str) -> str:
    """The text with its comments, notes and strings blanked, and all else where it was."""
    prose = ("comment", "notes", "string")
    return _TOKEN.sub(lambda token: " " * len(token[0]) if token.lastgroup in prose else token[0], text)


def _lines_in(text: str) -> int:
    return len(LINE_END.findall(text))
