"""Rational functions of the parameters, from their values modulo a prime.

Along a line through a fixed base point, an entry `N/D` is a rational function of one variable. Scaling it so
that `D` is 1 at the base gives `N` and `D` apart at the line's other end. Those ends run through the powers
of one small prime per parameter, where a polynomial of `T` terms is a sum of `T` geometric sequences (Ben-Or
and Tiwari). So the cost follows the entries' degrees and terms, and not the number of parameters.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count, islice
from math import prod
from operator import mul
from typing import Any

from flint import fmpz, fmpz_mod_poly_ctx, nmod_poly

from lumpwise.lumping.search.reconstruction import reconstruct
from lumpwise.lumping.search.specialization import UnluckyError
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.points import power
from lumpwise.proof.algebra.residues import Residues, Scalar
from lumpwise.proof.algebra.terms import Factors, Number
from lumpwise_dsl.memo import Memo

Sparse = dict[Factors, Number]

# Of a numerator and its denominator together.
_DEGREE = 150
# Finding one root of a polynomial costs as much as trying many more numbers than this.
_TRIALS = 50


class PrimeTooSmallError(Exception):
    """A monomial's value or a coefficient does not fit."""


class Interpolation:
    """`evaluate` gives every entry's value at given values of the `parameters`; it is called `runs` times at most."""

    def __init__(
        self,
        evaluate: Callable[[dict[int, Scalar]], Sequence[Scalar]],
        parameters: Sequence[int],
        field: Residues,
        runs: int,
    ) -> None:
        self._evaluate, self._parameters, self._field, self._runs = evaluate, parameters, field, runs
        ring = fmpz_mod_poly_ctx(field.prime)
        self._ring: Any = partial(_word_polynomial, field.prime) if field.is_word else ring
        self._primes = list(islice((n for n in count(2) if fmpz(n).is_prime()), len(parameters)))
        self._places = {prime: place for place, prime in enumerate(self._primes)}
        self._base = [field.draw() for _ in parameters]
        self._scale = [field.draw() for _ in parameters]
        self._at_base = evaluate(dict(zip(parameters, self._base, strict=True)))
        # By a sequence of values. Many entries have one denominator.
        self._recurrences = Memo[tuple[int, ...], Any](
            lambda values: self._ring(list(map(int, ring.minpoly(list(values)).coeffs())))
        )
        self._polynomials = Memo(self._terms)
        # By its value at the primes: each monomial met so far, and its value at the scales.
        self._known = Memo(self._monomial)
        self._bases: dict[int, tuple[Any, list[Any]]] = {}

    def solve(self, budget: Budget) -> dict[int, tuple[Sparse, Sparse]]:
        """Numerator and denominator of each entry, by its index, that could be found within the runs."""
        found = self._monomials()
        points = {key: 2 for key in range(len(self._at_base)) if key not in found}
        if not points:
            return found
        at_end, ends = self._along_line(0, points)
        # Entries that agree in `D` there have one denominator. The one that needs the fewest samples leads the others.
        firsts: dict[int, int] = {}
        leaders = {key: firsts.setdefault(ends[key], key) for key in sorted(ends, key=points.__getitem__)}
        points = {key: points[key] for key in firsts.values()}
        above: dict[int, list[int]] = {key: [] for key in leaders}
        below: dict[int, list[int]] = {key: [] for key in points}
        # Where the denominator's values are known to follow a recurrence, one sample gives the numerators'.
        recurrences: dict[int, list[int]] = {}
        for line in count(1):
            for key, weights in recurrences.items():
                ends[key] = -sum(map(mul, weights, below[key][-len(weights) :])) % self._field.prime
            # Look at 3, 5, 7, ... values, and more rarely as they get many.
            looks = line % 2 and line > 1 and (line < 16 or line % (4 if line < 64 else 8) == 1)
            for key in below.keys() & ends.keys():
                below[key].append(ends[key])
                if looks and key in points and self._is_settled(values := tuple(below[key])):
                    recurrences[key] = list(map(int, self._recurrences[values].coeffs()[:-1]))
                    del points[key]
            for key, leader in list(leaders.items()):
                if leader not in ends:
                    points.pop(key, None)
                    del leaders[key]
                    continue
                above[key].append(int(at_end[key] * ends[leader]))
                if looks and leader in recurrences and self._is_settled(values := tuple(above[key])):
                    found[key] = self._fit(values, tuple(below[leader][: 2 * len(recurrences[leader]) + 1]))
                    del leaders[key]
            if not leaders or self._runs <= 0:
                break
            budget.check()
            at_end, ends = self._along_line(line, points)
        return found

    def _monomials(self) -> dict[int, tuple[Sparse, Sparse]]:
        """The entries that are one term. With each parameter times its prime, such a one shows its exponents."""
        field, parameters = self._field, self._parameters
        stretched = [value * prime for value, prime in zip(self._scale, self._primes, strict=True)]
        before, after = (
            self._evaluate(dict(zip(parameters, at, strict=True))) for at in (self._scale, stretched)
        )
        found = {}
        for key, at_base in enumerate(self._at_base):
            if not (ratio := reconstruct(int(after[key] / before[key]), field.prime)) or ratio < 0:
                continue
            try:
                above, below = self._exponents(int(ratio.p)), self._exponents(int(ratio.q))
            except PrimeTooSmallError:
                continue
            scale = before[key]
            for exponents, sign in ((above, -1), (below, 1)):
                for place, exponent in exponents.items():
                    scale *= power(self._scale[place], sign * exponent)
                    at_base *= power(self._base[place], sign * exponent)
            if scale == at_base and (number := reconstruct(int(scale), field.prime)):
                found[key] = {self._factors(above): number}, {self._factors(below): 1}
        return found

    def _factors(self, exponents: dict[int, int]) -> Factors:
        return tuple([(self._parameters[place], exponent) for place, exponent in exponents.items()])

    def _along_line(self, line: int, points: dict[int, int]) -> tuple[Sequence[Scalar], dict[int, int]]:
        """All entries at the end of a line, and `D` there for those in `points`.

        That learns how many samples each entry needs.
        """
        end = [
            scale * self._field.of(prime) ** line
            for scale, prime in zip(self._scale, self._primes, strict=True)
        ]
        samples = [self._at_base]
        ends: dict[int, int] = {}
        while len(samples) < 2 or (len(ends) < len(points) and self._runs > 0 and len(samples) < _DEGREE + 2):
            self._runs -= 1
            step = len(samples)
            values = [base + (tip - base) * step for base, tip in zip(self._base, end, strict=True)]
            samples.append(self._evaluate(dict(zip(self._parameters, values, strict=True))))
            for key, needed in points.items():
                if key not in ends and len(samples) >= needed:
                    if below := self._denominator([sample[key] for sample in samples]):
                        ends[key] = below
                    points[key] = len(samples) if below else len(samples) + 1 + len(samples) // 8
        return samples[1], ends

    def _denominator(self, values: list[Scalar]) -> int | None:
        """`D(1)/D(0)` of the function with these values at 0, 1, ..., if one is to spare."""
        previous, basis = self._lagrange(len(values))
        above = sum(map(mul, basis, values), self._ring([]))
        previous_below, below = self._ring([]), self._ring([1])
        while above:
            quotient, remainder = divmod(previous, above)
            if quotient.degree() > 1:
                return int(below(1) / below(0))
            previous, above = above, remainder
            previous_below, below = below, previous_below - quotient * below
        return None

    def _lagrange(self, size: int) -> tuple[Any, list[Any]]:
        if size >= self._field.prime:
            raise UnluckyError
        if size not in self._bases:
            whole = self._ring([1])
            for node in range(size):
                whole *= self._ring([-node, 1])
            parts = [whole // self._ring([-node, 1]) for node in range(size)]
            self._bases[size] = whole, [part * (1 / part(node)) for node, part in enumerate(parts)]
        return self._bases[size]

    def _is_settled(self, sequence: tuple[int, ...]) -> bool:
        """Whether it follows a recurrence, with a value to spare."""
        return bool(2 * self._recurrences[sequence].degree() < len(sequence))

    def _fit(self, *sequences: tuple[int, ...]) -> tuple[Sparse, Sparse]:
        above, below = map(self._polynomials.__getitem__, sequences)
        lead = below[min(below)]
        return self._rationals(above, lead), self._rationals(below, lead)

    def _terms(self, sequence: tuple[int, ...]) -> dict[Factors, Scalar]:
        """The sum of `sequence[i]/z^(i+1)` is `above/below`: each term is a pole, with its weight as residue."""
        below = self._recurrences[sequence]
        size, slope = below.degree(), below.derivative()
        above = (below * self._ring(list(reversed(sequence[:size])))).right_shift(size)
        terms: dict[Factors, Scalar] = {}
        for root in self._roots(below):
            factors, scale = self._known[root]
            terms[factors] = above(root) / (slope(root) * scale)
        return terms

    def _roots(self, polynomial: Any) -> list[int]:
        """The entries have most of their monomials in common, so those met before are tried first."""
        size = polynomial.degree()
        roots = (
            [root for root in islice(self._known, _TRIALS * (size - 1)) if not polynomial(root)]
            if size
            else []
        )
        for root in roots:
            polynomial //= self._ring([-root, 1])
        roots += [int(root) for root, _ in polynomial.roots()]
        if not roots or len(set(roots)) < size:
            raise UnluckyError
        return sorted(roots)

    def _monomial(self, value: int) -> tuple[Factors, Scalar]:
        exponents = self._exponents(value)
        powers = [self._scale[place] ** exponent for place, exponent in exponents.items()]
        return self._factors(exponents), prod(powers, start=self._field.one)

    def _exponents(self, value: int) -> dict[int, int]:
        exponents: dict[int, int] = {}
        for place, prime in enumerate(self._primes):
            if value in self._places:
                exponents[self._places[value]], value = 1, 1
            if value <= 1:
                break
            while value % prime == 0:
                value //= prime
                exponents[place] = exponents.get(place, 0) + 1
        if value != 1:
            raise PrimeTooSmallError
        return exponents

    def _rationals(self, terms: dict[Factors, Scalar], lead: Scalar) -> Sparse:
        result = {
            factors: reconstruct(int(value / lead), self._field.prime) for factors, value in terms.items()
        }
        if any(value is None for value in result.values()):
            raise PrimeTooSmallError
        return result


def _word_polynomial(prime: int, coefficients: list[int]) -> nmod_poly:
    return nmod_poly(coefficients, prime)
