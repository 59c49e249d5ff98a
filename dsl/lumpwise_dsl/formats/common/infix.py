"""The arithmetic of other tools' text formats.

It is not `.lump` syntax: no name is reserved, and functions are the tool's own. Reading a large network is
mostly this, so it is one loop over the tokens, with no parse tree and no positions until an error needs one.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from itertools import islice
from operator import length_hint

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Span, model_error
from lumpwise_dsl.expr.builtins import BUILTINS, COMPARISONS
from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.expr.graph import ZERO, Expr, add, call, literal, multiply, name, negate, power, reciprocal
from lumpwise_dsl.expr.printer import NAME_PATTERN

NUMBER_PATTERN = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{NAME_PATTERN}(?:\s*\()?|{NUMBER_PATTERN}|\*\*|[<>=!~]=|&&|\|\||\S")
_NAME = re.compile(NAME_PATTERN)
# A name, or a number that is within every limit.
_WORD = r"(?:[A-Za-z_][A-Za-z_0-9]*+|[0-9]{1,40}+(?:\.[0-9]{0,40}+)?+(?:[eE]-?[0-9]{1,3})?+)"
_PLAIN = re.compile(rf"{_WORD}( *+[+*] *+{_WORD}(?: *+[+*] *+{_WORD})*+)?")
_END = ""
# From the loosest to the tightest, each with the built-in that it stands for.
_RELATIONS = ({"||": "or"}, {"&&": "and"}, {"~=": "!="} | {sign: sign for sign in COMPARISONS})
_RELATIONS_FROM_LEFT = (_RELATIONS[0] | _RELATIONS[1], _RELATIONS[2])
_ANY_RELATION = {sign for level in _RELATIONS for sign in level}

# Builds a call, or raises ModelError.
CallBuilder = Callable[[str, list[Expr]], Expr]


class InfixParser:
    """Parses the expressions of one file. `expansions` are names that stand for something else.

    `names` has each other name seen so far, with the offset of the first expression that mentions it.
    `ambiguous` has the expressions that hold `-x^2` or `a^b^c`, which are read as mathematics does.
    With `from_left` they are `(-x)^2` and `(a^b)^c`, `a || b && c` is `(a || b) && c` and ambiguous too, and `!`
    and `~` are signs that mean "not".
    """

    def __init__(
        self,
        build_call: CallBuilder,
        expansions: Mapping[str, Expr] | None = None,
        *,
        from_left: bool = False,
    ) -> None:
        self._from_left = from_left
        self.names: dict[str, int] = {}
        self.ambiguous: list[Span] = []
        self._build_call = build_call
        # By their text: names, numbers, and the products of those that `plain` has met.
        self._atoms = dict(expansions or {})

    def parse(self, text: str, offset: int) -> Expr:
        """Raises ModelError, with a span that is shifted by `offset`."""
        if plain := self.plain(text, offset):
            return plain
        tokens = [*tokens_of(text), _END]
        rest = iter(tokens)
        try:
            return self._parse(
                rest, Span(offset + len(text) - len(text.lstrip()), offset + len(text.rstrip()))
            )
        except ValueError as error:
            problem = Diagnostic("syntax", str(error))
        except ModelError as error:
            problem = error.diagnostics[0]
        last = len(tokens) - length_hint(rest) - 1
        in_call = problem.code not in ("syntax", "limit")
        start = _token_span(text, _opening(tokens, last) if in_call else last)[0]
        end = _token_span(text, last)[1]
        raise ModelError([Diagnostic(problem.code, problem.message, Span(offset + start, offset + end))])

    def plain(self, text: str, offset: int) -> Expr | None:
        """The expression if it is a sum of products of words, which cannot be wrong."""
        atoms, stripped = self._atoms, text.strip()
        if stripped in atoms:
            return atoms[stripped]
        found = _PLAIN.fullmatch(stripped)
        if found is None:
            return None
        offset += text.index(stripped[0])
        if found[1] is None:
            atom = self._word(stripped, offset)
            return ZERO if atom.kind == "number" and not atom.value else atom
        terms = stripped.replace(" ", "").split("+")
        for term in terms:
            if term in atoms:
                continue
            if "*" in term:
                atoms[term] = multiply(
                    [atoms.get(word) or self._word(word, offset) for word in term.split("*")]
                )
            else:
                self._word(term, offset)
        return add(map(atoms.__getitem__, terms))

    def _word(self, word: str, offset: int) -> Expr:
        if word[0].isdigit():
            atom = self._atoms[word] = literal(word)
        else:
            atom = self._atoms[word] = name(word)
            self.names[word] = offset
        return atom

    def _parse(self, tokens: Iterator[str], span: Span) -> Expr:
        atoms = self._atoms
        outer: list[_Level] = []
        level = _Level("", self._from_left)
        for token in tokens:
            value = atoms.get(token)
            if value is None:
                if token == "-" or token == "+":
                    level.negative ^= token == "-"
                    continue
                if self._from_left and token in ("!", "~") and not (level.inverted or level.negative):
                    level.inverted = True
                    continue
                if token.endswith("("):
                    outer.append(level)
                    level = _Level(token[:-1].rstrip(), self._from_left)
                    if len(outer) > limits.NESTING:
                        raise limits.exceeded("nesting", limits.NESTING, "levels")
                    continue
                if token == ")" and level.function and level.is_empty():
                    value, level = self._build_call(level.function, []), outer.pop()
                else:
                    value = atoms[token] = self._atom(token, span.start)
            # Each turn takes the operator after `value`. Only a closing bracket leads to another turn.
            while True:
                token = next(tokens)
                if level.inverted:
                    value, level.inverted, level.negative = call("not", [value]), False, False
                if token == "^" or token == "**":
                    level.raise_to(value)
                    break
                if level.negative or level.bases:
                    if len(level.bases) > 1 or (level.bases and level.bases[0][0]):
                        self.ambiguous.append(span)
                    value = level.signed_power(value)
                if level.dividing:
                    value = reciprocal(value)
                level.dividing = token == "/"
                if token == "*" or token == "/":
                    level.factors.append(value)
                    break
                if level.factors:
                    value, level.factors = multiply([*level.factors, value]), []
                level.terms.append(negate(value) if level.subtracting else value)
                level.subtracting = token == "-"
                if token == "+" or token == "-":
                    break
                if token in _ANY_RELATION:
                    if self._from_left and token == "&&" and any(sign == "||" for _, sign in level.related):
                        self.ambiguous.append(span)
                    level.relate(token)
                    break
                if token == "," and level.function:
                    level.arguments.append(level.finish())
                    break
                if token != (")" if outer else _END):
                    raise ValueError(_misplaced(token))
                value = level.finish()
                if not outer:
                    return value
                if level.function:
                    value = self._build_call(level.function, [*level.arguments, value])
                level = outer.pop()
        raise AssertionError("the end token returns or raises")

    def _atom(self, token: str, offset: int) -> Expr:
        if _NAME.match(token):
            self.names[token] = offset
            return name(token)
        if token[:1] in "0123456789." and token not in (".", _END):
            return checked_number(token)
        raise ValueError(
            f"expected a number or a name, not `{token}`" if token else "a value is missing here"
        )


class _Level:
    """What has been read so far inside one pair of brackets."""

    __slots__ = (
        "arguments",
        "bases",
        "dividing",
        "factors",
        "from_left",
        "function",
        "inverted",
        "negative",
        "related",
        "subtracting",
        "terms",
    )

    def __init__(self, function: str, from_left: bool) -> None:
        self.function, self.from_left = function, from_left
        self.arguments: list[Expr] = []
        self.related: list[tuple[Expr, str]] = []
        self.terms: list[Expr] = []
        self.factors: list[Expr] = []
        self.bases: list[tuple[bool, Expr]] = []
        self.subtracting = self.dividing = self.negative = self.inverted = False

    def is_empty(self) -> bool:
        waiting = (self.arguments, self.related, self.terms, self.factors, self.bases)
        return not (any(waiting) or self.negative or self.inverted)

    def raise_to(self, base: Expr) -> None:
        self.bases.append((self.negative, base))
        self.negative = False
        if len(self.bases) > limits.NESTING:
            raise limits.exceeded("nesting", limits.NESTING, "levels")

    def signed_power(self, value: Expr) -> Expr:
        """Apply the waiting signs and bases to `value`."""
        if self.negative:
            value, self.negative = negate(value), False
        if self.from_left:
            bases, self.bases = [negate(base) if negative else base for negative, base in self.bases], []
            return reduce(_checked_power, [*bases, value])
        while self.bases:
            negative, base = self.bases.pop()
            value = negate(_checked_power(base, value)) if negative else _checked_power(base, value)
        return value

    def relate(self, sign: str) -> None:
        self.related.append((add(self.terms), sign))
        self.terms = []
        if len(self.related) > limits.NESTING:
            raise limits.exceeded("nesting", limits.NESTING, "levels")

    def finish(self) -> Expr:
        last, related = add(self.terms), self.related
        self.terms, self.related = [], []
        levels = _RELATIONS_FROM_LEFT if self.from_left else _RELATIONS
        return _relations([*related, (last, _END)], levels) if related else last


def tokens_of(text: str) -> list[str]:
    return _TOKEN.findall(text)


def builtin_call(function: str, args: list[Expr]) -> Expr:
    """A call of one of our built-ins, or of `ln` or `pow`. Raises ModelError for anything else."""
    meant = "log" if function == "ln" else function
    if meant not in BUILTINS and meant != "pow":
        raise model_error("unknown-function", f"unknown function `{function}`")
    least, most = BUILTINS.get(meant, (2, 2))
    if len(args) < least or (most is not None and len(args) > most):
        wanted = f"{'at least ' * (most is None)}{least} argument{'s' * (least != 1)}"
        raise model_error("wrong-arguments", f"`{function}` takes {wanted}, not {len(args)}")
    return _checked_power(*args) if meant == "pow" else call(meant, args)


def checked_number(spelling: str) -> Expr:
    """The unsigned decimal, unless it is beyond the limits."""
    limits.check_number(spelling)
    return literal(spelling)


def _checked_power(base: Expr, exponent: Expr) -> Expr:
    with suppress(ZeroDivisionError):
        value = exact_value(exponent)
        if value is not None and max(value, -value) > limits.POWER:
            raise limits.exceeded("the exponent of a power", limits.POWER)
    return power(base, exponent)


def _relations(chain: Sequence[tuple[Expr, str]], levels: Sequence[Mapping[str, str]]) -> Expr:
    """Join values, each by the sign that follows it: the tightest signs first, and from the left."""
    for signs in reversed(levels):
        joined: list[tuple[Expr, str]] = []
        for value, sign in chain:
            if joined and joined[-1][1] in signs:
                left, between = joined.pop()
                value = call(signs[between], (left, value))
            joined.append((value, sign))
        chain = joined
    return chain[0][0]


def _misplaced(token: str) -> str:
    if token == _END:
        return "a closing bracket is missing here"
    if token == ")":
        return "this bracket closes nothing"
    if token == ",":
        return "a comma cannot stand here; decimals are written with a point"
    return f"expected an operator such as `*` or `+`, not `{token[:40]}`"


def _opening(tokens: Sequence[str], closing: int) -> int:
    index, depth = closing, 1
    while depth:
        index -= 1
        depth += (tokens[index] == ")") - tokens[index].endswith("(")
    return index


def _token_span(text: str, index: int) -> tuple[int, int]:
    found = next(islice(_TOKEN.finditer(text), index, None), None)
    end = len(text.rstrip())
    return found.span() if found else (max(end - 1, 0), end)
