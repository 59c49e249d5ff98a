"""From echelon forms modulo primes, at random parameter values, to the one over the rationals."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from random import Random

from lumpwise.algebra.residues import Residues, Scalar, random_prime
from lumpwise.algebra.span import Span
from lumpwise.algebra.terms import Number, Terms
from lumpwise.search.interpolation import Interpolation, PrimeTooSmallError
from lumpwise.search.reconstruction import reconstruct
from lumpwise.search.specialization import Problem, Specialization, UnluckyError

Search = Callable[[Problem, Specialization], Span]
# (pivot, column)
Place = tuple[int, int]

# The searches that lifting may spend, times the monomials that each one reads.
_WORK = 400_000
_PRIME_BITS = (62, 256, 1024)
_PRIMES = 1024


@dataclass(frozen=True)
class Lifted:
    """An echelon form's entries, as numbers or as numerator and denominator. `unknown` ones were too large."""

    pivots: list[int]
    entries: dict[Place, Number | tuple[Terms, Terms]]
    unknown: list[Place]


def lift(problem: Problem, search: Search, primes: Iterator[int], random: Random) -> Lifted:
    """Raises UnluckyError or ZeroDivisionError. The number of pivots is a certain lower bound."""
    first = Specialization(problem.system, Residues(next(primes), random))
    echelon = search(problem, first).echelon()
    residues = {
        (pivot, column): int(entry) for pivot, row in echelon.items() for column, entry in row.items()
    }

    def run(field: Residues, parameters: Mapping[int, Scalar] | None = None) -> Callable[[Place], Scalar]:
        other = search(problem, Specialization(problem.system, field, parameters)).echelon()
        if other.keys() != echelon.keys() or any(not other[p].keys() <= echelon[p].keys() for p in other):
            raise UnluckyError
        return lambda place: other[place[0]].get(place[1], field.zero)

    entries = _small_fractions(residues, first.field.prime)
    remaining = {place: residue for place, residue in residues.items() if place not in entries}
    runs = max(60, _WORK // (20 + len(problem.reach[1])))
    atoms = problem.system.algebra.atoms
    parameters = sorted(atom for atom in first.constants.values if atoms[atom].kind != "sum")
    if remaining and parameters:
        second = run(first.field)
        varying = [place for place, residue in remaining.items() if int(second(place)) != residue]
        if varying:
            remaining = {place: remaining[place] for place in remaining.keys() - varying}
            entries |= _interpolate(problem, run, varying, parameters, runs, random)
    modulus = first.field.prime
    for used in range(2, min(runs, _PRIMES) if remaining else 0):
        field = Residues(next(primes), random)
        sample, inverse = run(field), 1 / field.of(modulus)
        for place, residue in remaining.items():
            remaining[place] += modulus * int((sample(place) - residue) * inverse)
        modulus *= field.prime
        if used < 8 or used % (used // 4) == 0:
            entries |= _small_fractions(remaining, modulus)
            remaining = {place: residue for place, residue in remaining.items() if place not in entries}
            if not remaining:
                break
    unknown = [place for place in residues if place not in entries]
    return Lifted(list(echelon), {place: entries[place] for place in residues if place in entries}, unknown)


def _small_fractions(residues: Mapping[Place, int], modulus: int) -> dict[Place, Number]:
    fractions = {residue: reconstruct(residue, modulus) for residue in set(residues.values())}
    return {place: fractions[r] for place, r in residues.items() if fractions[r] is not None}


def _interpolate(
    problem: Problem,
    run: Callable[[Residues, Mapping[int, Scalar]], Callable[[Place], Scalar]],
    places: list[Place],
    parameters: list[int],
    runs: int,
    random: Random,
) -> dict[Place, tuple[Terms, Terms]]:
    intern = problem.system.algebra.intern
    for bits in _PRIME_BITS:
        field = Residues(random_prime(random, bits), random)
        try:
            found = Interpolation(partial(run, field), parameters, field, runs).solve(places)
        except PrimeTooSmallError:
            continue
        return {
            place: ({intern(f): c for f, c in above.items()}, {intern(f): c for f, c in below.items()})
            for place, (above, below) in found.items()
        }
    return {}
