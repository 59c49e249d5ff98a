"""The entries of an echelon form that change with the parameters, as rational functions of them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from random import Random

from lumpwise.lumping.search.classes import joined
from lumpwise.lumping.search.interpolation import Interpolation, PrimeTooSmallError
from lumpwise.lumping.search.replay import replayed
from lumpwise.lumping.search.span import Echelon
from lumpwise.lumping.search.specialization import Problem, Search, Specialization, UnluckyError
from lumpwise.lumping.search.trace import Program, Recorder, TooLongError, Traced
from lumpwise.proof.algebra.residues import Residues, random_prime
from lumpwise.proof.algebra.terms import UNIT, Number, Terms
from lumpwise.proof.linear_forms import LinearForm

# (pivot, column)
Place = tuple[int, int]

# Counts of operations and not times, so that the same input gives the same result.
_RECORDED = 4_000_000
_REPLAYED = 40_000_000
_INTERPOLATION_STEP = 300
_PRIME_BITS = (62, 256, 1024)


def parametric_entries(
    problem: Problem,
    search: Search,
    shape: Echelon,
    numbers: Mapping[Place, Number],
    parameters: Sequence[int],
    random: Random,
) -> dict[Place, tuple[Terms, Terms]]:
    """Numerator and denominator of the entries of `shape` that are not `numbers`, unless they are too large."""
    places = [
        (pivot, column) for pivot, row in shape.items() for column in row if (pivot, column) not in numbers
    ]
    open_rows = {pivot for pivot, _ in places}
    # Starting from the rows that are known leaves little to record.
    known: list[LinearForm] = [
        {pivot: {UNIT: 1}} | {column: {UNIT: numbers[pivot, column]} for column in row}
        for pivot, row in shape.items()
        if pivot not in open_rows
    ]
    problem = replace(problem, seeds=[*known, *problem.seeds])
    blocks = joined([pivot, *row] for pivot, row in shape.items())
    for bits in _PRIME_BITS:
        try:
            return _interpolate(
                problem, search, blocks, places, parameters, Residues(random_prime(random, bits), random)
            )
        except PrimeTooSmallError:
            continue
        except TooLongError:
            break
    return {}


def _interpolate(
    problem: Problem,
    search: Search,
    blocks: Mapping[int, int],
    places: list[Place],
    parameters: Sequence[int],
    field: Residues,
) -> dict[Place, tuple[Terms, Terms]]:
    recorder = Recorder(_RECORDED)
    at = Specialization(
        problem.system, field, {p: recorder.input(p, field.draw()) for p in parameters}, blocks
    )
    echelon = search(problem, at).echelon()
    entries = {place: echelon.get(place[0], {}).get(place[1]) for place in places}
    if any(type(entry) is not Traced for entry in entries.values()):
        raise UnluckyError
    distinct = list({int(entry.value): entry for entry in entries.values() if entry}.values())
    program = Program(recorder, distinct)
    runs = max(40, _REPLAYED // (len(program.steps) + _INTERPOLATION_STEP * (10 + len(distinct))))
    # Gradients at random points make a record whose functions are huge until they cancel.
    found = replayed(program, problem.system.algebra, field) if problem.is_polynomial else None
    found = found or Interpolation(program, list(program.inputs), field, runs).solve(problem.budget)
    intern = problem.system.algebra.intern
    by_value = {
        int(distinct[index].value): (
            {intern(factors): c for factors, c in above.items()},
            {intern(factors): c for factors, c in below.items()},
        )
        for index, (above, below) in found.items()
    }
    values = {place: int(entry.value) for place, entry in entries.items() if entry}
    return {place: by_value[value] for place, value in values.items() if value in by_value}
