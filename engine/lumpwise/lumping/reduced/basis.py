"""Choosing and naming the macro-variables of an invariant space."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from lumpwise.lumping.reduced.entries import Entries, distinct, is_positive, plus_multiple, simplest, times
from lumpwise.lumping.reduced.pivots import Cost, Rows, blocks, cost, improve_pivots
from lumpwise.lumping.reduced.row_scale import Scaling
from lumpwise.lumping.reduced.state_classes import Classes
from lumpwise.lumping.reduced.tidy import tidy_combination
from lumpwise.lumping.search.lift import Lifted
from lumpwise.lumping.search.space import Space
from lumpwise.lumping.search.span import Span, Vector
from lumpwise.proof.algebra.quotients import Quotient
from lumpwise.proof.algebra.terms import Algebra, Terms, accumulate, plain, without_zeros
from lumpwise.proof.linear_forms import LinearForm, linear_definitions
from lumpwise.proof.network import Flows, Network
from lumpwise.proof.system import System
from lumpwise_dsl.expr.graph import ONE, Expr, name
from lumpwise_dsl.memo import gathered
from lumpwise_dsl.model.usage import fresh_name

_CONSERVED_SEARCH = 2_000


@dataclass(frozen=True)
class Basis:
    """`forms` is `L`, by macro-variable and state.

    `section` gives some states in the macro-variables. With the other states at zero, that is a point `x`
    with `L·x = y`, so the reduced equations are `L·f` at that point. `network` has at least those of the system's
    reactions whose reactants are all in the section.
    """

    forms: dict[str, dict[str, Expr]]
    section: dict[str, Expr]
    untouched: frozenset[str]
    network: Network


def choose_basis(system: System, space: Space, observed: Sequence[tuple[str, LinearForm]]) -> Basis:
    """`observed` holds each observable with the name that it would give a macro-variable, or ''."""
    states, echelon, classes = system.states, space.echelon, Classes(space.members)
    untouched = {pivot for pivot, row in echelon.rows.items() if not row and classes.is_alone(pivot)}
    sums = Lifted({pivot: row for pivot, row in echelon.rows.items() if pivot not in untouched}, [])
    required = _wishes(observed, classes) if sums.rows else []
    optional = _wishes(linear_definitions(system), classes) if sums.rows else []
    entries = Entries(system, sums, [form for _, form in required + optional])
    scaling = Scaling(system, entries, classes)
    observables, definitions = (
        [(label, entries.vector(form)) for label, form in wishes] for wishes in (required, optional)
    )
    frames = []
    for block in blocks(entries.rows):
        frame = _Frame(improve_pivots(block, entries), classes)
        frame.adopt(observables, always=True)
        if sum(map(classes.size, frame.rows.values())) <= _CONSERVED_SEARCH:
            frame.expose(list(_conserved(system.algebra, space.derivatives, frame.rows)), entries)
        frame.adopt(definitions, always=False)
        for key in frame.rows.keys() - frame.labels.keys():
            if (scale := scaling.scale(frame.rows[key])) != 1:
                frame.replace(key, times(frame.rows[key], scale))
        frames.append(frame)

    rows = {key: row for frame in frames for key, row in frame.rows.items()}
    labels = {key: label for frame in frames for key, label in frame.labels.items()}
    order = sorted([*untouched, *rows], key=lambda key: (min(rows[key]), key) if key in rows else (key, key))
    taken = system.model.declared_names() | {observable.name for observable in system.model.observables}
    taken |= {alias.source_id for alias in system.model.aliases}
    names: dict[int, str] = {}
    forms: dict[str, dict[str, Expr]] = {}
    for position, key in enumerate(order, 1):
        if key in untouched:
            forms[states[key]] = {states[key]: ONE}
            continue
        label = labels.get(key, "")
        names[key] = label if label and label not in forms else fresh_name(f"y{position}", taken)
        row = classes.expanded({column: entries.expression(entry) for column, entry in rows[key].items()})
        columns = sorted(row)
        forms[names[key]] = dict(zip(gathered(states, columns), gathered(row, columns), strict=True))
    section = {states[key]: name(states[key]) for key in untouched}
    for frame in frames:
        for pivot, weights in frame.section.items():
            pairs = [(entries.expression(weight), name(names[key])) for key, weight in weights.items()]
            section[states[pivot]] = tidy_combination(
                sorted(pairs, key=lambda pair: pair[0].kind == "negative")
            )
    flows = space.derivatives if isinstance(space.derivatives, Flows) else system.flows
    return Basis(forms, section, frozenset(states[key] for key in untouched), flows.network)


def _wishes(forms: Iterable[tuple[str, LinearForm]], classes: Classes) -> list[tuple[str, LinearForm]]:
    """The sums among the user's forms that may lie in the space."""
    return [
        (label, firsts) for label, form in forms if len(form) > 1 and (firsts := classes.contracted(form))
    ]


class _Frame:
    """Rows that share species, and each pivot state as a combination of them."""

    def __init__(self, rows: Rows, classes: Classes) -> None:
        self.rows, self._classes = dict(rows), classes
        self.section: dict[int, Vector] = {pivot: {pivot: fmpq(1)} for pivot in rows}
        # The rows that the user wrote, which keep their scale and their name.
        self.labels: dict[int, str] = {}

    def adopt(self, wishes: Sequence[tuple[str, Vector]], always: bool) -> None:
        """Take each of the user's forms as a row: `always` if it fits, or else only in place of its multiple."""
        for label, vector in wishes:
            weights = self._coordinates(vector)
            if not weights or (len(weights) > 1 and not always) or self._combination(weights) != vector:
                continue
            if free := [
                key
                for key in weights
                if not self.labels.get(key) and (len(weights) == 1 or key not in self.labels)
            ]:
                key = max(free, key=lambda key: self._classes.size(self.rows[key]))
                is_negative = not label and all(is_positive(-entry) for entry in vector.values())
                self.replace(key, times(vector, fmpq(-1)) if is_negative else vector)
                self.labels[key] = label

    def expose(self, conserved: Sequence[Vector], entries: Entries) -> None:
        """Take conserved sums as rows, where they are no harder to read than the rows they replace."""
        kept = set(self.labels)

        def cost_of(row: Vector) -> Cost:
            return cost(self._classes.expanded(row), entries)

        for vector in conserved:
            weights = self._coordinates(vector)
            if free := [key for key in weights if key not in kept]:
                key = max(free, key=lambda key: cost_of(self.rows[key]))
                vector = min(vector, times(vector, fmpq(-1)), key=cost_of)
                if cost_of(vector) <= cost_of(self.rows[key]):
                    self.replace(key, vector)
                    kept.add(key)

    def replace(self, key: int, vector: Vector) -> None:
        weights = self._coordinates(vector)
        inverse = simplest(1 / weights[key])
        correction = times(weights, -inverse) | {key: simplest(inverse - 1)}
        for pivot, combination in self.section.items():
            if key in combination:
                self.section[pivot] = plus_multiple(combination, combination[key], correction)
        self.rows[key] = vector

    def _coordinates(self, vector: Vector) -> Vector:
        weights: Vector = {}
        for pivot in sorted(self.section.keys() & vector.keys()):
            weights = plus_multiple(weights, vector[pivot], self.section[pivot])
        return weights

    def _combination(self, weights: Vector) -> Vector:
        result: Vector = {}
        for key, weight in weights.items():
            result = plus_multiple(result, weight, self.rows[key])
        return result


def _conserved(algebra: Algebra, derivatives: Sequence[Terms], rows: Rows) -> Iterator[Vector]:
    """Combinations of several numeric rows whose derivatives plainly cancel."""
    if len(rows) < 2:
        return
    if any(isinstance(entry, Quotient) for row in rows.values() for entry in distinct(row).values()):
        return
    changes: list[Vector] = [{} for _ in rows]
    for change, row in zip(changes, rows.values(), strict=True):
        for state, weight in row.items():
            accumulate(change, derivatives[state], plain(weight))
    # Eliminate over the monomials' columns, which come first; the species' columns record the combination.
    offset = len(algebra.monomials)
    span = Span(fmpq(1))
    for change, row in zip(changes, rows.values(), strict=True):
        span.add(without_zeros(change) | {offset + state: plain(weight) for state, weight in row.items()})
    for pivot, rest in span.echelon(first_pivot=offset).items():
        yield {pivot - offset: fmpq(1)} | {column - offset: entry for column, entry in rest.items()}
