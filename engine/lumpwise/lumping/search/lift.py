"""From echelon forms modulo primes, at random parameter values, to the one over the rationals."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from random import Random
from typing import NamedTuple

from lumpwise.lumping.search.parametric import Place, parametric_entries
from lumpwise.lumping.search.reconstruction import ENTRY_BITS, reconstruct
from lumpwise.lumping.search.span import Echelon
from lumpwise.lumping.search.specialization import Problem, Search, Specialization, UnluckyError
from lumpwise.proof.algebra.residues import WORD_BITS, Residues, Scalar
from lumpwise.proof.algebra.terms import UNIT, Number, Terms
from lumpwise.proof.linear_forms import LinearForm
from lumpwise_dsl.memo import Memo

Sample = Callable[[Place], Scalar]
# A number, or a numerator and a denominator. Equal entries are mostly one object.
Entry = Number | tuple[Terms, Terms]

# What lifting may spend, in terms and entries read by all its searches. It is a count and not a time, so
# that the same input gives the same result.
_WORK = 1_500_000
_PRIMES_BEFORE_EXACT = 6


@dataclass(frozen=True)
class Lifted:
    """An echelon form: each pivot to the rest of its row. `unknown` entries were too large."""

    rows: dict[int, dict[int, Entry]]
    unknown: list[Place]


class Searches(NamedTuple):
    """Ways to one space. `traceable` needs nothing of its scalars but field operations.

    `exact` gives the entries of a polynomial system with no symbolic constants at once.
    """

    modular: Search
    traceable: Search
    exact: Callable[[Problem, list[int], Residues], dict[Place, Number] | None] | None = None


def lift(problem: Problem, searches: Searches, primes: Iterator[int], random: Random) -> Lifted:
    """Raises UnluckyError or ZeroDivisionError. The number of pivots is a certain lower bound."""
    search = searches.modular
    first = Specialization(problem.system, Residues(next(primes), random))
    echelon = search(problem, first).echelon()
    residues = {
        (pivot, column): int(entry) for pivot, row in echelon.items() for column, entry in row.items()
    }
    entries = _fractions(residues, first.field.prime)
    if entries is not None:
        return _lifted(echelon, entries)

    repeated = replace(problem, dimension=len(echelon))

    def sample(field: Residues, known: Sequence[LinearForm] = ()) -> Sample:
        started = replace(repeated, seeds=[*known, *problem.seeds]) if known else repeated
        found = search(started, Specialization(problem.system, field)).echelon()
        if found.keys() != echelon.keys() or any(not found[p].keys() <= echelon[p].keys() for p in found):
            raise UnluckyError
        return lambda place: found[place[0]].get(place[1], field.zero)

    atoms = problem.system.algebra.atoms
    parameters = sorted(atom for atom in first.constants.values if atoms[atom].kind != "sum")
    constant = residues
    if parameters:
        second = sample(first.field, _plain_rows(echelon, first.field.prime))
        constant = {place: residue for place, residue in residues.items() if int(second(place)) == residue}
    runs = max(40, min(2 * ENTRY_BITS // WORD_BITS, _WORK // (1 + len(problem.reach[1]) + len(residues))))
    exact = searches.exact if problem.is_polynomial and not parameters else None
    fields = (Residues(prime, random) for prime in islice(primes, _PRIMES_BEFORE_EXACT if exact else runs))
    entries = _by_remainders(constant, first.field.prime, ((field, sample(field)) for field in fields))
    if exact and len(entries) < len(residues):
        entries = exact(repeated, list(echelon), first.field) or entries
    if len(entries) == len(constant) < len(residues):
        entries |= parametric_entries(repeated, searches.traceable, echelon, entries, parameters, random)
    return _lifted(echelon, entries)


def _plain_rows(echelon: Echelon, prime: int) -> list[LinearForm]:
    """The rows of small fractions. A search that starts from them has far less to eliminate."""
    fraction = Memo[int, Number](lambda residue: reconstruct(residue, prime))
    rows = [
        {pivot: 1} | {c: fraction[int(entry)] for c, entry in row.items()} for pivot, row in echelon.items()
    ]
    return [{c: {UNIT: entry} for c, entry in row.items()} for row in rows if all(row.values())]


def _lifted(shape: Echelon, entries: Mapping[Place, Entry]) -> Lifted:
    rows = {p: {c: entries[p, c] for c in row if (p, c) in entries} for p, row in shape.items()}
    unknown = [(p, c) for p, row in shape.items() for c in row if c not in rows[p]]
    return Lifted(rows, unknown)


def _fractions(residues: Mapping[Place, int], modulus: int) -> dict[Place, Number] | None:
    """All or none, since among many residues a few pass for small fractions by chance."""
    fractions: dict[int, Number] = {}
    for residue in set(residues.values()):
        fractions[residue] = reconstruct(residue, modulus)
        if fractions[residue] is None:
            return None
    return {place: fractions[residue] for place, residue in residues.items()}


def _by_remainders(
    residues: Mapping[Place, int], modulus: int, samples: Iterator[tuple[Residues, Sample]]
) -> dict[Place, Number]:
    """Add primes until every entry is a fraction. When they run out, give the rows that are."""
    combined = dict(residues)
    entries = _fractions(combined, modulus)
    while entries is None and (drawn := next(samples, None)):
        field, sample = drawn
        inverse = 1 / field.of(modulus)
        for place, residue in combined.items():
            combined[place] += modulus * int((sample(place) - residue) * inverse)
        modulus *= field.prime
        entries = _fractions(combined, modulus)
    if entries is not None:
        return entries
    rows: dict[int, dict[Place, int]] = {}
    for place, residue in combined.items():
        rows.setdefault(place[0], {})[place] = residue
    return {
        place: entry for row in rows.values() for place, entry in (_fractions(row, modulus) or {}).items()
    }
