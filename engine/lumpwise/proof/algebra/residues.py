"""Arithmetic modulo a prime."""

from collections.abc import Callable
from random import Random
from typing import Any

from flint import fmpz, fmpz_mod_ctx, nmod

# An element of a field: a residue, a rational number or a rational function. All have `+ - * /`.
Scalar = Any

WORD_BITS = 62


class Residues:
    """The integers modulo `prime`, with a source of random ones."""

    def __init__(self, prime: int, random: Random) -> None:
        self.prime = prime
        self.is_word = prime.bit_length() <= WORD_BITS
        self._random = random
        self._bits = prime.bit_length() + 28
        self.of: Callable[[int], Scalar] = (lambda n: nmod(n, prime)) if self.is_word else fmpz_mod_ctx(prime)
        self.zero: Scalar = self.of(0)
        self.one: Scalar = self.of(1)

    def rational(self, value: Scalar) -> Scalar:
        """Raises ZeroDivisionError when the prime divides the denominator."""
        if type(value) is int:
            return self.of(value)
        return self.of(value.numerator) / self.of(value.denominator)

    def draw(self) -> Scalar:
        """A random residue other than zero."""
        return self.one + self._random.getrandbits(self._bits) % (self.prime - 1)


def random_prime(random: Random, bits: int = WORD_BITS) -> int:
    while True:
        candidate = random.getrandbits(bits) | 1 << (bits - 1) | 1
        if fmpz(candidate).is_probable_prime():
            return candidate
