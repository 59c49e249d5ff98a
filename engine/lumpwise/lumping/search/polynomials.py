"""FLINT's polynomials, taken apart. The checker has no need of this: it only asks whether one is zero."""

import re

from lumpwise.proof.algebra.quotients import FunctionField, Polynomial
from lumpwise.proof.algebra.residues import Scalar
from lumpwise.proof.algebra.terms import Factors

# With more variables, an exponent vector is slow to take from FLINT.
_WIDE = 24
_SIGN = re.compile(r"(?<=.)[-+]")
_FACTOR = re.compile(r"v([0-9]+)(?:\^([0-9]+))?")


def terms_of(field: FunctionField, polynomial: Polynomial) -> list[tuple[Factors, Scalar]]:
    """A polynomial's terms, in the atoms."""
    variables = field.variables
    if len(variables) > _WIDE:
        # FLINT's text names only the variables that occur, where its exponent vectors have them all.
        return [
            (tuple([(variables[int(v)], int(e or 1)) for v, e in _FACTOR.findall(term)]), coefficient)
            for term, coefficient in zip(_SIGN.split(str(polynomial)), polynomial.coeffs(), strict=False)
        ]
    used = [place for place, degree in enumerate(polynomial.degrees()) if degree > 0]
    return [
        (tuple([(variables[place], int(row[place])) for place in used if row[place]]), coefficient)
        for row, coefficient in polynomial.terms()
    ]
