"""The coarsest partition into plain sums that keeps the observables: ERODE's forward equivalence."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

from lumpwise.lumping.search.gradients import gradient
from lumpwise.suggestions import Suggestion
from lumpwise.suggestions.explorer import Explorer
from lumpwise_dsl.expr.graph import add, name
from lumpwise_dsl.model import Observable


def coarsest_partition(explorer: Explorer) -> Iterator[Suggestion]:
    """Two species may share a block while every block's sum has the same partial derivative by both."""
    at, states = explorer.at, range(explorer.size)
    observed = [{state: int(at.constants.value(c)) for state, c in form.items()} for form in explorer.seeds]
    for function in explorer.functions:
        observed.append({state: int(slope) for state, slope in gradient(at, at.rates(function)).items()})
    block_of = numbered(tuple(form.get(state, 0) for form in observed) for state in states)
    count = 0
    while count < (count := max(block_of) + 1) < explorer.size:
        explorer.budget.check()
        weights = [at.field.draw() for _ in range(count)]
        slopes = gradient(at, at.combined({state: weights[block_of[state]] for state in states}))
        block_of = numbered((block_of[state], int(slopes.get(state, 0))) for state in states)
    if count == explorer.size:
        return
    sums = [add(name(explorer.system.states[state]) for state in block) for block in members(block_of)]
    own = explorer.model.observables
    added = [Observable(value) for value in sums if all(value is not observable.value for observable in own)]
    applied = replace(explorer.model, observables=(*own, *added))
    if explorer.prove(applied).dimension == count:
        merging = explorer.texts(value for value in sums if value.kind == "sum")
        yield Suggestion("partition", count, applied, explorer.texts(sums), forms=merging)


def numbered(keys: Iterable[Hashable]) -> list[int]:
    """The same number for the same key, counting from 0."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def members(block_of: list[int]) -> list[list[int]]:
    blocks: list[list[int]] = [[] for _ in range(max(block_of) + 1)]
    for state, block in enumerate(block_of):
        blocks[block].append(state)
    return blocks
