"""Names and free text in LaTeX. Whatever they hold is shown, never obeyed."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping

from lumpwise_dsl.formats.common.comments import one_line

_GREEK_WORDS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi "
    "chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_WORDS.split(), strict=True)) | {"µ": "mu"}
_SIGNS = {
    "→": "to",
    "⇌": "rightleftharpoons",
    "×": "times",
    "·": "cdot",
    "−": "mathord{-}",
    "≤": "le",
    "≥": "ge",
}
_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "-": "-{}", "`": r"{\textquoteleft}", "'": "{'}"}
)
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_LETTERS = {
    "ß": r"\ss",
    "ø": r"\o",
    "Ø": r"\O",
    "æ": r"\ae",
    "ł": r"\l",
    "–": "--",
    "—": "---",
    "…": r"\dots",
}
_QUOTES = {"‘": "`", "’": "'", "“": "``", "”": "''", "′": "'"}
_LETTER = f"[A-Za-z{''.join(_GREEK)}]"
# `Pi` is inorganic phosphate.
_STEM = "|".join([*(word for word in _GREEK_WORDS.split() if word != "Pi"), _LETTER])
_SYMBOL = re.compile(rf"({_STEM})(?:([0-9]+)|_((?:{_LETTER}|[0-9]){{1,9}}))?")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_SHARE_OF_WORDS = 0.4


def latex_name(name: str) -> str:
    """The name in mathematics mode. `x2`, `k_on` and `beta` are symbols. A longer one is a word, whole and upright."""
    found = _SYMBOL.fullmatch(name.translate(_SUBSCRIPTS))
    if found is None:
        return _as_written(name)
    index = found[2] or found[3]
    return _letters(found[1]) + (f"_{{{_letters(index)}}}" if index else "")


def latex_names(names: Iterable[str], shown: Mapping[str, str] | None = None) -> dict[str, str]:
    """`latex_name` of each, or of what is `shown` in its place.

    Names that would look alike, as `x2` and `x_2` do, are as written. So are all Latin ones where many are words:
    `R` and `R_JAK` must look like `JAK`.
    """
    spelled = {name: (shown or {}).get(name, name) for name in names}
    typeset = {text: latex_name(text) for text in spelled.values()}
    uses = Counter(typeset.values())
    wordy = sum(map(has_word, typeset.values())) > _SHARE_OF_WORDS * len(typeset)
    for text, latex in typeset.items():
        if uses[latex] > 1 or (wordy and not latex.startswith("\\")):
            typeset[text] = _as_written(text)
    return {name: typeset[text] for name, text in spelled.items()}


def has_word(latex: str) -> bool:
    """Whether it holds a name that would run into the next one, unless a sign stands between them."""
    return r"\text{" in latex


def latex_text(text: str) -> str:
    """Free text in text mode."""
    return one_line(text).translate(_ESCAPES)


def in_ascii(latex: str) -> str:
    """For pdfLaTeX, which stops at a character that it has no glyph for. All of these stand in text mode."""
    return re.sub(r"[^\x00-\x7f]", lambda found: _ascii_character(found[0]), latex)


def _letters(word: str) -> str:
    if word in _GREEK.values() and word != "Pi":
        return f"\\{word}"
    if word.isdigit() or (len(word) == 1 and word.isascii()):
        return word
    pieces = re.findall("[A-Za-z0-9]+|.", word)
    return " ".join(f"\\{_GREEK[piece]}" if piece in _GREEK else rf"\mathrm{{{piece}}}" for piece in pieces)


def _as_written(name: str) -> str:
    pieces = re.findall(f"[^{''.join(_GREEK)}]+|.", one_line(name))
    shown = [
        f"\\{_GREEK[piece]}" if piece in _GREEK else rf"\text{{{latex_text(piece)}}}" for piece in pieces
    ]
    return shown[0] if len(shown) == 1 else f"{{{''.join(shown)}}}"


def _ascii_character(character: str) -> str:
    if symbol := _GREEK.get(character) or _SIGNS.get(character):
        return rf"\ensuremath{{\{symbol}}}"
    if known := _LETTERS.get(character) or _QUOTES.get(character):
        return f"{{{known}}}"
    if character in "₀₁₂₃₄₅₆₇₈₉":
        return rf"\ensuremath{{{{}}_{character.translate(_SUBSCRIPTS)}}}"
    if character in "⁰¹²³⁴⁵⁶⁷⁸⁹⁺":
        return rf"\ensuremath{{{{}}^{unicodedata.normalize('NFKD', character)}}}"
    base, *marks = list(unicodedata.normalize("NFKD", character))
    if base == " " and not marks:
        return base
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"{{\\{_ACCENTS[marks[0]]}{{{base}}}}}"
    return f"{{[U+{ord(character):04X}]}}"
