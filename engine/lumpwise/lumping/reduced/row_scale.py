"""Scaling a row so that the fewest parameters are left: `x2/K2 + x3/K3`, not `x2 + K2/K3*x3`."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from flint import fmpq

from lumpwise.lumping.reduced.entries import Entries, distinct, is_positive, simplest, times
from lumpwise.lumping.reduced.monomials import Monomial, split
from lumpwise.lumping.reduced.state_classes import Classes
from lumpwise.lumping.search.span import Vector
from lumpwise.proof.algebra.quotients import Quotient
from lumpwise.proof.algebra.residues import Scalar
from lumpwise.proof.algebra.terms import Terms
from lumpwise.proof.system import System

_LARGEST_INTEGER = 1000


class Scaling:
    """With `classes`, a row has only the first state of each."""

    def __init__(self, system: System, entries: Entries, classes: Classes | None = None) -> None:
        self._system, self._entries, self._classes = system, entries, classes or Classes({})
        # By a polynomial's text. Many entries have one denominator.
        self._factored: dict[str, list[tuple[str, Quotient, int]]] = {}

    def scale(self, row: Vector) -> Scalar:
        """The factor to multiply `row` by."""
        classes = self._classes
        is_symbolic = any(isinstance(entry, Quotient) for entry in row.values())
        symbolic = self._parameter_scale(classes.expanded(row)) if is_symbolic else 1
        scaled = times(row, symbolic)
        values = distinct(scaled)
        numbers = [split(entry).scale if isinstance(entry, Quotient) else entry for entry in values.values()]
        negative = {key for key, entry in values.items() if is_positive(-entry)}
        below = [column for column, entry in scaled.items() if id(entry) in negative] if negative else []
        sign = -1 if below and 2 * classes.size(below) > classes.size(row) else 1
        return simplest(symbolic * sign * _integer_scale(numbers))

    def _parameter_scale(self, row: Vector) -> Scalar:
        """Give each irreducible factor the power that leaves it in the fewest entries."""
        field = next(entry.field for entry in row.values() if isinstance(entry, Quotient))
        factors: dict[object, Quotient] = {}
        powers: dict[object, dict[int, int]] = {}
        factored = {number: list(self._factors(entry)) for number, entry in distinct(row).items()}
        for state, entry in row.items():
            for key, factor, exponent in factored[id(entry)]:
                factors[key] = factor
                powers.setdefault(key, {})[state] = exponent
        scale: Quotient = Monomial(field, 1, ())
        for key, exponents in powers.items():
            counts = Counter(exponents.values())
            counts[0] = len(row) - len(exponents)
            most = max(counts.values())
            shifts = [shift for shift, count in counts.items() if count == most]
            factor = factors[key]
            if len(shifts) > 1:
                shifts.sort(key=lambda shift: self._merit(factor, row, exponents, shift), reverse=True)
            # A factor that is zero at the declared values must leave every denominator, and do no more.
            shift = min(0, *exponents.values()) if self._entries.is_undefined(1 / factor) else shifts[0]
            if shift:
                scale *= factor**-shift
        return scale

    def _merit(self, factor: Quotient, row: Vector, exponents: dict[int, int], shift: int) -> tuple[int, int]:
        """First how often the model itself writes such a coefficient beside its species, then few divisions."""
        left = {state: exponents.get(state, 0) - shift for state in row}
        written = 0
        if isinstance(factor, Monomial):
            ((parameter, _),) = factor.factors
            for state, exponent in left.items():
                places = self._neighbours.get((state, parameter, exponent), set())
                written += any(place not in row for place in places)
        return written, -sum(exponent < 0 for exponent in left.values())

    @cached_property
    def _neighbours(self) -> dict[tuple[int, int, int], set[int]]:
        """For a state times a parameter to a power: the states' derivatives and the atoms that hold that."""
        algebra = self._system.algebra
        places: list[tuple[int, Terms]] = list(enumerate(self._system.derivatives))
        places += [(index, arg) for index, atom in enumerate(algebra.atoms) for arg in atom.args]
        found: dict[tuple[int, int, int], set[int]] = {}
        for place, terms in places:
            for monomial in terms:
                constant, varying = (algebra.monomials[part] for part in algebra.split(monomial))
                for state, _ in varying:
                    for parameter, exponent in constant:
                        found.setdefault((state, parameter, exponent), set()).add(place)
        return found

    def _factors(self, entry: Scalar) -> Iterator[tuple[object, Quotient, int]]:
        """Each irreducible factor with a key and its exponent."""
        if not isinstance(entry, Quotient):
            return
        field, (_, factors, sums) = entry.field, split(entry)
        for atom, exponent in factors:
            yield atom, Monomial(field, 1, ((atom, 1),)), exponent
        for part, sign in sums:
            if (text := str(part)) not in self._factored:
                monics = [(each / each.leading_coefficient(), order) for each, order in part.factor()[1]]
                self._factored[text] = [(str(m), Quotient(field, m, field.one), int(e)) for m, e in monics]
            for key, factor, exponent in self._factored[text]:
                yield key, factor, sign * exponent


def _integer_scale(numbers: list[fmpq]) -> fmpq:
    """The factor that makes the numbers coprime integers, where those are small; else 1."""
    denominator = math.lcm(*{int(number.denominator) for number in numbers})
    integers = (
        [int(number * denominator) for number in numbers] if denominator != 1 else list(map(int, numbers))
    )
    common = math.gcd(*integers)
    return fmpq(denominator, common) if max(map(abs, integers)) <= _LARGEST_INTEGER * common else fmpq(1)
