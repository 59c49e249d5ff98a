"""The engine's one form of a function: a sum of numbers times products of powers of atoms.

An atom is a variable, a sum that is not multiplied out, or an opaque call. Exponents may be negative, so
`V*S/(K + S)` is one term, and nothing is ever put over a common denominator. Like terms are collected,
which settles most identities; `Identities` settles the rest.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import count
from typing import Any, Literal, NamedTuple

from flint import fmpq

from lumpwise_dsl import limits
from lumpwise_dsl.expr.graph import Rational

# An `int` or an `fmpq`.
Number = Any
# (atom, exponent) pairs, sorted.
Factors = tuple[tuple[int, int], ...]
# A monomial's index to its coefficient, which is never zero. Shared: never change one that you were given.
Terms = dict[int, Number]

UNIT = 0  # the monomial with no factors


class Atom(NamedTuple):
    """`args` hold earlier atoms only. A `constant` atom reaches no state and no time.

    An `input` changes only at events, as a parameter that they assign does. It is an unknown function of its `args`.
    """

    kind: Literal["state", "time", "parameter", "input", "sum", "call"]
    label: str
    args: tuple[Terms, ...]
    constant: bool


class Algebra:
    """The atoms and monomials met so far. A state's atom is its index in `states`.

    The atom of a parameter in `positive` stands for a root of it: see `positive`.
    """

    def __init__(self, states: Iterable[str], positive: Iterable[str] = ()) -> None:
        self.positive = frozenset(positive)
        self.atoms = [tuple.__new__(Atom, ("state", state, (), False)) for state in states]
        self.state_count = len(self.atoms)
        self.time = self.new_atom(Atom("time", "time", (), False))
        self.monomials: list[Factors] = [(), *[((state, 1),) for state in range(self.state_count)]]
        self._indices = dict(zip(self.monomials, count()))
        self._parameters: dict[str, int] = {}
        self._sums: dict[frozenset[tuple[int, int, int]], int] = {}
        self._splits: dict[int, tuple[int, int]] = {}

    def new_atom(self, atom: Atom) -> int:
        self.atoms.append(atom)
        return len(self.atoms) - 1

    def parameter(self, label: str) -> int:
        if label not in self._parameters:
            self._parameters[label] = self.new_atom(Atom("parameter", label, (), True))
        return self._parameters[label]

    def of_atom(self, atom: int) -> Terms:
        return {self.intern(((atom, 1),)): 1}

    @staticmethod
    def of_state(state: int) -> int:
        """The monomial that is just this state. They follow each other as the states do."""
        return state + 1

    def intern(self, factors: Factors) -> int:
        new = len(self.monomials)
        if (index := self._indices.setdefault(factors, new)) == new:
            self.monomials.append(factors)
        return index

    def monomial(self, factors: Factors) -> int:
        """The product of factors in any order, which may repeat an atom. It is quickest with them in order."""
        last = -1
        for atom, _ in factors:
            if atom <= last:
                return self._merged(tuple(sorted(factors)))
            last = atom
        return self.intern(factors)

    def _merged(self, ordered: Factors) -> int:
        if (index := self._indices.get(ordered)) is not None:
            return index
        if len(dict(ordered)) == len(ordered):
            return self.intern(ordered)
        exponents: dict[int, int] = {}
        for atom, exponent in ordered:
            exponents[atom] = exponents.get(atom, 0) + exponent
        _checked(max(map(abs, exponents.values())))
        return self.intern(tuple([pair for pair in exponents.items() if pair[1]]))

    def split(self, monomial: int) -> tuple[int, int]:
        """A monomial's constant part and its varying part."""
        parts = self._splits.get(monomial)
        if parts is None:
            atoms, factors = self.atoms, self.monomials[monomial]
            constant = tuple([pair for pair in factors if atoms[pair[0]].constant])
            if constant:
                varying = tuple([pair for pair in factors if not atoms[pair[0]].constant])
                parts = self.intern(constant), self.intern(varying)
            else:
                parts = UNIT, monomial
            self._splits[monomial] = parts
        return parts

    def is_constant(self, terms: Terms) -> bool:
        for monomial in terms:
            for atom, _ in self.monomials[monomial]:
                if not self.atoms[atom].constant:
                    return False
        return True

    def single(self, terms: Terms) -> tuple[Number, Factors]:
        """Non-empty `terms` as one term: a sum becomes an atom, the same one for all its multiples."""
        if len(terms) == 1:
            ((monomial, scale),) = terms.items()
            return scale, self.monomials[monomial]
        scale = terms[min(terms)]
        key = direction(terms)
        if key not in self._sums:
            monic = scaled(terms, plain(fmpq(1) / scale))
            self._sums[key] = self.new_atom(Atom("sum", "", (monic,), self.is_constant(terms)))
        return scale, ((self._sums[key], 1),)

    def times_constant(self, terms: Terms, constant: Terms) -> Terms:
        """Term by term. A constant that is a sum stays closed."""
        if not constant:
            return {}
        scale, factors = self.single(constant)
        return self.times_term(terms, scale, self.intern(factors))

    def product(self, operands: Iterable[Terms]) -> Terms:
        """Multiplies out only where one sum meets constants, so that linear forms stay flat."""
        operands = list(operands)
        if not all(operands):
            return {}
        spread, monomials = None, self.monomials
        if len(operands) == 2 and len(operands[0]) == len(operands[1]) == 1 and UNIT in operands[0]:
            return {monomial: _bounded(operands[0][UNIT] * c) for monomial, c in operands[1].items()}
        if max(map(len, operands), default=0) > 1:
            sums = [terms for terms in operands if len(terms) > 1]
            only_numbers = len(sums) == 1 and all(len(terms) > 1 or UNIT in terms for terms in operands)
            varying = sums if only_numbers else [terms for terms in operands if not self.is_constant(terms)]
            if len(varying) == 1 and len(varying[0]) > 1:
                spread = varying[0]
        scale: Number = 1
        factors: list[tuple[int, int]] = []
        for terms in operands:
            if len(terms) == 1:
                ((monomial, coefficient),) = terms.items()
                factors += monomials[monomial]
            elif terms is spread:
                continue
            else:
                coefficient, more = self.single(terms)
                factors += more
            if coefficient != 1:
                scale = _bounded(scale * coefficient)
        monomial = self.monomial(tuple(factors))
        return {monomial: scale} if spread is None else self.times_term(spread, scale, monomial)

    def power(self, terms: Terms, exponent: int) -> Terms:
        if exponent == 0:
            return {UNIT: 1}
        if not terms and exponent < 0:
            raise ZeroDivisionError
        if not terms or exponent == 1:
            return terms
        scale, factors = self.single(terms)
        if scale != 1:
            _bounded(scale, abs(_checked(exponent)))
            scale = plain(fmpq(scale) ** exponent)
        return {self.intern(tuple([(atom, _checked(e * exponent)) for atom, e in factors])): scale}

    def times_term(self, terms: Terms, scale: Number, monomial: int) -> Terms:
        if monomial == UNIT:
            return scaled(terms, scale)
        monomials, merge, factors = self.monomials, self.monomial, self.monomials[monomial]
        return {merge(monomials[other] + factors): c * scale for other, c in terms.items()}

    def multiplied_out(self, left: Terms, right: Terms) -> Terms:
        if len(left) > len(right):
            left, right = right, left
        return total(self.times_term(right, scale, monomial) for monomial, scale in left.items())

    def atoms_in(self, functions: Iterable[Mapping[int, object]], through_calls: bool = True) -> list[int]:
        """Every atom that the functions reach, earlier ones first."""
        found: set[int] = set()
        pending = list(functions)
        while pending:
            monomials = set[int]().union(*pending)
            fresh = {atom for monomial in monomials for atom, _ in self.monomials[monomial]} - found
            found |= fresh
            inner = (self.atoms[atom] for atom in fresh if atom > self.time)
            pending = [arg for atom in inner if through_calls or atom.kind == "sum" for arg in atom.args]
        return sorted(found)


def total(operands: Iterable[Terms]) -> Terms:
    result: Terms = {}
    for terms in operands:
        for key, value in terms.items():
            result[key] = result[key] + value if key in result else value
    return without_zeros(result)


def accumulate(target: dict[int, Any], terms: Mapping[int, Any], scale: Any) -> None:
    """`target += scale*terms`, which may leave zeros."""
    for key, value in terms.items():
        target[key] = target[key] + value * scale if key in target else value * scale


def without_zeros(terms: dict[int, Any]) -> dict[int, Any]:
    return dict(terms) if all(terms.values()) else {key: value for key, value in terms.items() if value}


def scaled(terms: Terms, scale: Number) -> Terms:
    return terms if scale == 1 else {monomial: c * scale for monomial, c in terms.items()}


def direction(terms: Terms) -> frozenset[tuple[int, int, int]]:
    """A key that is the same for all multiples of `terms`."""
    monic = terms if (lead := terms[min(terms)]) == 1 else scaled(terms, plain(fmpq(1) / lead))
    return frozenset([(monomial, c.numerator, c.denominator) for monomial, c in monic.items()])


def difference(left: Terms, right: Terms) -> Terms:
    if left == right:
        return {}
    result = dict(left)
    accumulate(result, right, -1)
    return without_zeros(result)


def of_number(value: Rational) -> Terms:
    return {UNIT: to_number(value)} if value else {}


def as_rational(terms: Terms) -> Rational | None:
    """The value of terms that are plainly a number."""
    if len(terms) > 1 or (terms and UNIT not in terms):
        return None
    return to_rational(terms.get(UNIT, 0))


def to_number(value: Rational) -> Number:
    if type(value) is int:
        return value
    return value.numerator if value.denominator == 1 else fmpq(value.numerator, value.denominator)


def to_rational(value: Number) -> Rational:
    numerator, denominator = int(value.numerator), int(value.denominator)
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def plain(value: Number) -> Number:
    """Integers as `int`, which is the faster type."""
    return int(value.numerator) if value.denominator == 1 else value


def _checked(exponent: int) -> int:
    if abs(exponent) > limits.POWER:
        raise limits.exceeded("an exponent", limits.POWER)
    return exponent


def _bounded(value: Number, exponent: int = 1) -> Number:
    bits = value.bit_length() if type(value) is int else value.height_bits()
    if (bits - 1) * exponent > limits.NUMBER_BITS:
        raise limits.exceeded("the size of a computed number", limits.NUMBER_BITS, "bits")
    return value
