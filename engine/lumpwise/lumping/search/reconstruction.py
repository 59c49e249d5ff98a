"""Rational numbers from their residues."""

import math

from flint import fmpq

from lumpwise.proof.algebra.terms import Number

# A larger entry counts as too large to write: a product of two would pass the limit on a number's digits.
ENTRY_BITS = 6_500

# A residue that comes from no small fraction passes for one with probability about 2^-20.
_MARGIN_BITS = 21


def reconstruct(residue: int, modulus: int) -> Number | None:
    """The fraction with this residue whose parts are far below the modulus's square root, if there is one."""
    bound = math.isqrt(modulus >> _MARGIN_BITS)
    previous, remainder, previous_cofactor, cofactor = modulus, residue, 0, 1
    while remainder > bound:
        quotient = previous // remainder
        previous, remainder = remainder, previous - quotient * remainder
        previous_cofactor, cofactor = cofactor, previous_cofactor - quotient * cofactor
    return fmpq(remainder, cofactor) if abs(cofactor) <= bound else None
