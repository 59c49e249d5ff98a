"""Expressions as a hash-consed graph: equal expressions are one object, so `is` compares them.

The constructors keep the order and the number spellings that the author chose. They only flatten,
drop neutral elements and move signs outwards, so printing and parsing again gives the same object.
Nothing here recurses: real files hold very long expressions.
"""

import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Literal, final

from lumpwise_dsl.expr.printer import format_expression
from lumpwise_dsl.expr.walks import fold, walk

Kind = Literal["number", "name", "time", "sum", "product", "negative", "reciprocal", "power", "call"]
Rational = int | Fraction


@final
class Expr:
    """One immutable node. Build it with this module's functions, or with `+ - * / **`.

    `text` is a number's spelling, a name, or a call's function. `value` is a number's value, which is
    never negative. `a - b` is a sum with a negative term, and `a/b` a product with a reciprocal factor.
    """

    __slots__ = ("__weakref__", "args", "kind", "text", "value")
    kind: Kind
    text: str
    args: tuple["Expr", ...]
    value: Rational

    def __add__(self, other: "Expr") -> "Expr":
        return add((self, other))

    def __sub__(self, other: "Expr") -> "Expr":
        return add((self, negate(other)))

    def __mul__(self, other: "Expr") -> "Expr":
        return multiply((self, other))

    def __truediv__(self, other: "Expr") -> "Expr":
        return multiply((self, reciprocal(other)))

    def __pow__(self, other: "Expr") -> "Expr":
        return power(self, other)

    def __neg__(self) -> "Expr":
        return negate(self)

    def __str__(self) -> str:
        return format_expression(self)

    __repr__ = __str__

    def __reduce__(self) -> tuple[Callable[..., "Expr"], tuple[object, ...]]:
        order = {node: index for index, node in enumerate(walk([self]))}
        return _unpickle, ([(n.kind, n.text, [order[a] for a in n.args], n.value) for n in order],)


_Key = tuple[Kind, str, tuple[Expr, ...]]


class _Entry(weakref.ref[Expr]):
    __slots__ = ("key",)
    key: _Key


# What `WeakValueDictionary` does, at half its cost: making nodes is much of the time that reading takes.
_living: dict[_Key, _Entry] = {}


def _forget(entry: _Entry, living: dict[_Key, _Entry] = _living) -> None:
    if living.get(entry.key) is entry:
        del living[entry.key]


def _node(kind: Kind, text: str = "", args: tuple[Expr, ...] = (), value: Rational = 0) -> Expr:
    key = (kind, text, args)
    entry = _living.get(key)
    node = None if entry is None else entry()
    if node is None:
        node = Expr()
        node.kind, node.text, node.args, node.value = kind, text, args, value
        entry = _Entry(node, _forget)
        entry.key = key
        _living[key] = entry
    return node


def _unpickle(rows: list[tuple[Kind, str, list[int], Rational]]) -> Expr:
    nodes: list[Expr] = []
    for kind, text, args, value in rows:
        nodes.append(_node(kind, text, tuple(nodes[index] for index in args), value))
    return nodes[-1]


def literal(spelling: str) -> Expr:
    """The unsigned decimal `spelling`, such as `1.5e-3`. The caller has checked its size (`limits`)."""
    whole, _, fraction = spelling.partition(".")
    if len(spelling) < 30 and whole.isdecimal():
        if not fraction.strip("0"):
            return _node("number", spelling, (), int(whole))
        if fraction.isdecimal():
            return _node("number", spelling, (), Fraction(int(whole + fraction), 10 ** len(fraction)))
    numerator, denominator = Decimal(spelling).as_integer_ratio()
    return _node("number", spelling, (), numerator if denominator == 1 else Fraction(numerator, denominator))


def number(value: Rational) -> Expr:
    """Any rational: a decimal where one is exact, else a quotient of integers."""
    if value < 0:
        return negate(number(-value))
    if value.denominator == 1 and value < 10**7:
        return _node("number", str(value.numerator), (), value.numerator)
    spelling = _decimal_spelling(value)
    if spelling is None:
        return number(value.numerator) / number(value.denominator)
    return _node("number", spelling, (), value.numerator if value.denominator == 1 else value)


def _decimal_spelling(value: Rational) -> str | None:
    places = value.denominator.bit_length() - 1
    scaled, remainder = divmod(value.numerator * 10**places, value.denominator)
    if remainder:
        return None
    # Decimal prints integers of any length, which `str` refuses to do.
    whole = str(Decimal(scaled))
    digits = whole.rstrip("0") or "0"
    exponent = len(whole) - len(digits) - places
    exact = Decimal(f"{digits}e{exponent}")
    plain = exponent < 7 and exact.adjusted() > -5
    return f"{exact:f}" if plain else f"{exact:e}".replace("+", "")


def name(text: str) -> Expr:
    entry = _living.get(("name", text, ()))
    return (entry and entry()) or _node("name", text)


def call(function: str, args: Iterable[Expr] = ()) -> Expr:
    """A built-in, a shorthand or a model's own function; also a comparison, or a constant like `pi`."""
    return _node("call", function, tuple(args))


ZERO = literal("0")
ONE = literal("1")
TIME = _node("time")


def is_number(expr: Expr, value: Rational) -> bool:
    """Whether `expr` is that non-negative number, however it is spelled."""
    return expr.kind == "number" and expr.value == value


def add(terms: Iterable[Expr]) -> Expr:
    flat: list[Expr] = []
    for term in terms:
        if term.kind == "sum":
            flat.extend(term.args)
        elif term.kind != "number" or term.value:
            flat.append(term)
    if len(flat) > 1:
        return _node("sum", "", tuple(flat))
    return flat[0] if flat else ZERO


def multiply(factors: Iterable[Expr]) -> Expr:
    flat: list[Expr] = []
    negative = zero = False
    for factor in factors:
        if factor.kind == "name":
            flat.append(factor)
            continue
        if factor.kind == "negative":
            negative, factor = not negative, factor.args[0]
        if factor.kind == "product":
            flat.extend(factor.args)
        elif factor.kind != "number" or factor.value != 1:
            flat.append(factor)
            zero = zero or (factor.kind == "number" and not factor.value)
    # `0/x` stays as written, so that a divisor that is itself zero is still reported.
    if zero and all(factor.kind != "reciprocal" for factor in flat):
        return ZERO
    result = _node("product", "", tuple(flat)) if len(flat) > 1 else flat[0] if flat else ONE
    return negate(result) if negative else result


def negate(expr: Expr) -> Expr:
    if expr.kind == "negative":
        return expr.args[0]
    return expr if expr.kind == "number" and not expr.value else _node("negative", "", (expr,))


def reciprocal(expr: Expr) -> Expr:
    if expr.kind == "negative":
        return negate(reciprocal(expr.args[0]))
    return ONE if is_number(expr, 1) else _node("reciprocal", "", (expr,))


def power(base: Expr, exponent: Expr) -> Expr:
    return base if is_number(exponent, 1) else _node("power", "", (base, exponent))


def rebuild(node: Expr, args: Sequence[Expr]) -> Expr:
    """`node` with other arguments."""
    if tuple(args) == node.args:
        return node
    match node.kind:
        case "sum":
            return add(args)
        case "product":
            return multiply(args)
        case "negative":
            return negate(args[0])
        case "reciprocal":
            return reciprocal(args[0])
        case "power":
            return power(args[0], args[1])
    return call(node.text, args)


def substitute(root: Expr, replacements: Mapping[str, Expr], done: dict[Expr, Expr] | None = None) -> Expr:
    """Replace names, all at once."""

    def replace(node: Expr, args: list[Expr]) -> Expr:
        return replacements.get(node.text, node) if node.kind == "name" else rebuild(node, args)

    return fold(root, replace, done)


def names_in(*roots: Expr) -> list[str]:
    """The names that occur, in order of first occurrence. Functions' names are not among them."""
    return [node.text for node in walk(roots) if node.kind == "name"]


def written_size(root: Expr, done: dict[Expr, int] | None = None) -> int:
    """The number of nodes once shared parts are written out, which may be exponential."""
    return fold(root, lambda _, sizes: 1 + sum(sizes), done)
