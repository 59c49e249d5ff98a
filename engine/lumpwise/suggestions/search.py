"""Running every finder within one time budget, and ranking what they prove."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import get_args

from lumpwise.lumping.cache import Cache
from lumpwise.lumping.pipeline import reduce_model
from lumpwise.lumping.reduction import Reduction
from lumpwise.lumping.search.specialization import UnluckyError
from lumpwise.lumping.settings import Settings
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.system import require_states, states_of
from lumpwise.suggestions import Kind, Suggestion, Suggestions
from lumpwise.suggestions.backward import backward_equivalences
from lumpwise.suggestions.conditions import conditions
from lumpwise.suggestions.conserved import conservation_laws
from lumpwise.suggestions.explorer import Explorer
from lumpwise.suggestions.hidden import hidden_lumpings
from lumpwise.suggestions.observe import single_observables
from lumpwise.suggestions.partition import coarsest_partition
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.aliases import shown_names

Finder = Callable[[Explorer], Iterator[Suggestion]]

# Each finder, with the share of the remaining time that it may take. The quick ones go first.
_FINDERS: list[tuple[Finder, float]] = [
    (conservation_laws, 0.3),
    (coarsest_partition, 0.3),
    (backward_equivalences, 0.3),
    (conditions, 0.6),
    (single_observables, 0.8),
    (hidden_lumpings, 1.0),
]


def find_suggestions(
    model: Model, settings: Settings, base: Reduction | None = None, cache: Cache | None = None
) -> Suggestions:
    """`settings.budget` is the search's time. It starts after `base`, the model's own reduction, is known.

    Parameters as states would all be conserved and all drop out, so that mode is searched as `symbolic`.
    """
    mode = settings.parameters or model.parameter_mode
    model = replace(model, parameter_mode="symbolic" if mode == "states" else mode)
    require_states(model)
    cache = cache or Cache()
    if not model.observables:
        base = None
    elif base is None or mode == "states":
        base = reduce_model(model, Settings(seed=settings.seed), cache)
    whole = Budget(settings.budget)
    own = Explorer(model, base, settings.seed, cache)
    found: dict[object, Suggestion] = {}
    complete = True
    # A fixed species is a state only while it is observed, so other observables may see other states.
    unobserved = replace(model, observables=())
    other = (
        own
        if states_of(unobserved) == own.system.states
        else Explorer(unobserved, None, settings.seed, Cache())
    )
    for finder, share in _FINDERS:
        explorer = other if finder in (single_observables, hidden_lumpings) else own
        explorer.budget = Budget(share * whole.remaining)
        try:
            explorer.budget.check()
            for suggestion in finder(explorer):
                key = (
                    suggestion.kind,
                    suggestion.dimension,
                    suggestion.observe,
                    frozenset(suggestion.conditions),
                )
                found.setdefault(key, suggestion)
        except (OutOfBudgetError, UnluckyError):
            complete = False
        except ModelError as error:
            if error.diagnostics[0].code not in ("limit", "proof-failed"):
                raise
            complete = False
    ranked = tuple(sorted(found.values(), key=_rank))
    return Suggestions(
        own.size, own.dimension, ranked, complete, other.dimensions, model.caveats, shown_names(model)
    )


def _rank(suggestion: Suggestion) -> tuple[int, bool, int, int]:
    kind = get_args(Kind).index(suggestion.kind)
    return suggestion.dimension, not suggestion.holds, kind, len(suggestion.conditions)
