"""The `Network` of a model's mass-action reactions. Each step is one pass over a whole column."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import compress, count, islice, pairwise, repeat, zip_longest
from operator import gt, itemgetter
from typing import NamedTuple

from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.network import Network, Term, places_of
from lumpwise_dsl.expr.graph import ONE, Expr
from lumpwise_dsl.memo import Numbering, gathered, numbered
from lumpwise_dsl.model import Reaction, Side
from lumpwise_dsl.model.table import ReactionTable

# A reaction with more molecules on a side is left to the general way.
_LONGEST_SIDE = 6
_UNFIT = -1
_NOTHING: Term = 0, ()
_IS_MASS_ACTION, *_FIELDS = (
    itemgetter(Reaction._fields.index(field))
    for field in ("mass_action", "reactants", "products", "rate", "backward")
)


class _Written(NamedTuple):
    """A `Network`'s columns, but with the sides as they were written: each once, but in any order.

    Where `places` have `_UNFIT`, only `side` tells what the side is. If it `is_whole`, no reaction is left out.
    """

    places: list[Sequence[int]]
    side: Callable[[int], Side]
    constants: Sequence[Expr]
    left: list[int]
    right: list[int]
    rate: list[int]
    source: Sequence[int]
    is_whole: bool


def network_of(
    reactions: Sequence[Reaction], normalize: Normalizer, states: Collection[str], values: Mapping[str, Term]
) -> Network:
    """It takes the reactions among the `states` that have `values`."""
    indices, blank = {state: index for index, state in enumerate(states) if state in values}, len(states)
    if isinstance(reactions, ReactionTable):
        written = _of_table(reactions, indices, blank)
    else:
        written = _of_reactions(reactions, indices, blank)
    _, _, given, left, right, rate, source, is_whole = written
    places, numbers = _ordered(written, indices, blank)
    if numbers:
        left, right = (list(gathered(numbers, column)) for column in (left, right))
    constants = [_constant(normalize, constant) for constant in given]
    if None in constants or _UNFIT in numbers:
        parts = zip(source, left, right, rate, strict=True)
        unfit = {index for index, used, made, k in parts if _UNFIT in (used, made) or constants[k] is None}
        is_whole, fits = False, [index not in unfit for index in source]
        source, left, right, rate = (list(compress(column, fits)) for column in (source, left, right, rate))
    others = [] if is_whole else sorted(set(range(len(reactions))).difference(source))
    terms = [values.get(state, _NOTHING) for state in states]
    return Network(terms, places, [each or _NOTHING for each in constants], left, right, rate, source, others)


def _of_table(table: ReactionTable, indices: Mapping[str, int], blank: int) -> _Written:
    # The table's blank is the last.
    state_of = [*map(indices.get, table.species, repeat(_UNFIT)), blank]
    first, *later = [gathered(state_of, place) for place in table.places]
    marked = list(first)
    for number in table.others:
        marked[number] = _UNFIT
    return _Written(
        [marked, *later],
        table.side,
        table.constants,
        table.left,
        table.right,
        table.rate,
        range(len(table)),
        True,
    )


def _of_reactions(reactions: Sequence[Reaction], indices: Mapping[str, int], blank: int) -> _Written:
    source = list(compress(count(), map(_IS_MASS_ACTION, reactions)))
    taken = reactions if len(source) == len(reactions) else [reactions[index] for index in source]
    reactants, products, forward, backward = (list(map(field, taken)) for field in _FIELDS)
    if any(backward):
        source += list(compress(source, backward))
        reactants, products = (
            [*reactants, *compress(products, backward)],
            [*products, *compress(reactants, backward)],
        )
        forward += filter(None, backward)
    sides, ends = numbered(reactants + products)
    single: dict[object, int] = {(species, ONE): index for species, index in indices.items()} | {None: blank}
    columns = islice(zip_longest(*sides), _LONGEST_SIDE + 1)
    places: list[Sequence[int]] = [list(map(single.get, terms, repeat(_UNFIT))) for terms in columns]
    constants = Numbering[Expr]()
    rate = list(map(constants.__getitem__, forward))
    left, right = ends[: len(source)], ends[len(source) :]
    places = places or [[blank] * len(sides)]
    return _Written(places, sides.__getitem__, list(constants), left, right, rate, source, taken is reactions)


def _ordered(
    written: _Written, indices: Mapping[str, int], blank: int
) -> tuple[list[Sequence[int]], list[int]]:
    """The network's places, and each written side's number there or `_UNFIT`. With no numbers, they keep theirs.

    Most sides of a generated network are right as they stand.
    """
    places = written.places
    odd = {number for place in places[_LONGEST_SIDE:] for number, state in enumerate(place) if state != blank}
    # An `_UNFIT` is in the first place, or else after something greater.
    for first, second in pairwise([[0] * len(places[0]), *places] if _UNFIT in places[0] else places):
        odd.update(compress(count(), map(gt, first, second)) if any(map(gt, first, second)) else ())
    if not odd:
        return places, []
    members = {number: _members(written.side(number), indices) for number in odd}
    width = max([len(places[:_LONGEST_SIDE]), *[len(states or ()) for states in members.values()]])
    rows = list(zip(*places[:width], *[[blank] * len(places[0])] * (width - len(places)), strict=True))
    for number, states in members.items():
        rows[number] = (*(states or ()), *[blank] * (width - len(states or ())))
    rows, numbers = numbered(rows)
    for number in odd:
        if members[number] is None:
            numbers[number] = _UNFIT
    return places_of(rows, blank), numbers


def _members(side: Side, indices: Mapping[str, int]) -> list[int] | None:
    """None if it does not fit."""
    if all(s in indices and n.kind == "number" and n.value in range(1, _LONGEST_SIDE + 1) for s, n in side):
        states = sorted([indices[species] for species, times in side for _ in range(int(times.value))])
        if len(states) <= _LONGEST_SIDE:
            return states
    return None


def _constant(normalize: Normalizer, constant: Expr) -> Term | None:
    """A constant that is a sum stays closed. One that is zero, or a sum that varies, does not fit."""
    algebra, terms = normalize.algebra, normalize.or_none(constant)
    if not terms or (len(terms) > 1 and not algebra.is_constant(terms)):
        return None
    return algebra.single(terms)
