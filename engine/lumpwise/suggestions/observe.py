"""The size for each species, each linear `let` and the sum of all species, observed alone."""

from collections import deque
from collections.abc import Iterator

from lumpwise.lumping.search.space import fastest_search
from lumpwise.lumping.search.span import Span
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.algebra.terms import UNIT
from lumpwise.proof.linear_forms import LinearForm, linear_definitions
from lumpwise.suggestions import Suggestion
from lumpwise.suggestions.explorer import Explorer, Fingerprint, fingerprint
from lumpwise_dsl.expr.graph import Expr, add, name
from lumpwise_dsl.model.dependencies import reachable_names

# Members of groups are found in rounds of this share of the time, and proved after each, so that a search
# that is cut short has results.
_ROUND = 0.2


def single_observables(explorer: Explorer) -> Iterator[Suggestion]:
    """One suggestion for each group of observables that have the same closure.

    Each member's closure gives a certain lower bound, and one proved lumping holds all the members.
    """
    states = explorer.system.states
    candidates: list[tuple[Expr, LinearForm]] = [
        (name(s), {index: {UNIT: 1}}) for index, s in enumerate(states)
    ]
    # Observed, a fixed species would turn from a coefficient into a state.
    model = explorer.model
    fixed = {species.name for species in model.species} - set(states)
    for label, form in linear_definitions(explorer.system):
        if not fixed or fixed.isdisjoint(reachable_names(model, [name(label)])):
            candidates.append((name(label), form))
    if len(states) > 1:
        candidates.append((add(map(name, states)), {index: {UNIT: 1} for index in range(len(states))}))
    waiting = deque(candidates)
    closures = _Closures(explorer)
    groups: dict[Fingerprint, list[Expr]] = {}
    proved: dict[Fingerprint, Suggestion] = {}
    try:
        while waiting:
            grown: dict[Fingerprint, None] = {}
            this_round = Budget(_ROUND * explorer.budget.remaining)
            while waiting and (not grown or this_round.remaining > 0):
                value, form = waiting.popleft()
                space = closures.of(form)
                groups.setdefault(space, []).append(value)
                grown[space] = None
            for space in sorted(grown, key=len):
                if len(space) < explorer.size and (suggestion := _prove(explorer, groups[space], len(space))):
                    proved[space] = suggestion
                if len(space) == explorer.size or space in proved:
                    explorer.dimensions |= {
                        value.text: len(space) for value in groups[space] if value.kind == "name"
                    }
    except OutOfBudgetError:
        yield from proved.values()
        raise
    finally:
        explorer.spaces.update(proved)
    yield from proved.values()


def _prove(explorer: Explorer, members: list[Expr], dimension: int) -> Suggestion | None:
    reduction = explorer.prove(explorer.observing(members))
    if reduction.dimension != dimension:
        return None
    applied = explorer.observing(members[:1])
    return Suggestion(
        "observe", dimension, applied, explorer.texts(members), forms=explorer.merging_forms(reduction)
    )


class _Closures:
    """A search ends as soon as it meets a species whose known closure holds the observable."""

    def __init__(self, explorer: Explorer) -> None:
        self._explorer = explorer
        self._known: list[tuple[Span, Fingerprint, set[int]]] = []

    def of(self, form: LinearForm) -> Fingerprint:
        explorer = self._explorer
        vector = {state: explorer.at.constants.value(coefficient) for state, coefficient in form.items()}
        around = [entry for entry in self._known if entry[2] and vector in entry[0]]

        def met(span: Span) -> bool:
            return any(not span.units.isdisjoint(members) for _, _, members in around)

        span = fastest_search(explorer.problem([form], met), explorer.at)
        entry = next((e for e in around if len(e[0]) == len(span) or not span.units.isdisjoint(e[2])), None)
        if entry is None:
            entry = span, fingerprint(span), set()
            self._known.append(entry)
        if len(form) == 1:
            entry[2].update(form)
        return entry[1]
