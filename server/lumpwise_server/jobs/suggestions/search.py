"""Searching a snapshot of a text for suggestions and reasons. This runs in a worker."""

import pickle
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from lumpwise.explain.reasons import Explainer, Reason, Step
from lumpwise.lumping.cache import Cache
from lumpwise.lumping.reduction import Reduction
from lumpwise.lumping.search.specialization import UnluckyError
from lumpwise.lumping.settings import Settings as EngineSettings
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.rescaling.pipeline import OUT_OF_BUDGET, with_fewer_parameters
from lumpwise.suggestions import Suggestion
from lumpwise.suggestions.rescale import fewer_parameters
from lumpwise.suggestions.search import find_suggestions
from lumpwise_dsl.files import read_text
from lumpwise_dsl.lump.semantics.analysis import analyze
from lumpwise_dsl.model import Model
from lumpwise_server.jobs.rescaling import savings_of
from lumpwise_server.jobs.results import Result, fingerprint
from lumpwise_server.jobs.suggestions.exploration import Offers, Reasons
from lumpwise_server.jobs.suggestions.offers import offers_of
from lumpwise_server.settings import Settings

_SHARE_FOR_REASONS = _SHARE_FOR_RESCALING = 0.3


def explore_text(
    text: str, format_key: str, settings: Settings, result: Result | None
) -> Iterator[Reasons | Offers]:
    """`result` is the text's proved reduction, or None when it observes nothing."""
    analysis = analyze(text) if format_key == "lump" else None
    model = (
        analysis.reading if analysis else read_text(text, format_key, settings.read_options)
    ).require_model()
    base = result.lumping() if result else None
    budget, cache = Budget(settings.suggestion_time), Cache()
    if base is not None:
        yield _reasons(base, Budget(_SHARE_FOR_REASONS * settings.suggestion_time), cache)
    mode, rescaled, in_time = settings.parameter_mode_of(model), None, True
    if base is not None and mode == "symbolic" and not model.options.fewer_parameters:
        rescaled = with_fewer_parameters(
            base, EngineSettings(budget=_SHARE_FOR_RESCALING * settings.suggestion_time)
        )
        in_time = OUT_OF_BUDGET not in rescaled.warnings
    found = find_suggestions(model, EngineSettings(mode, budget=max(budget.remaining, 0)), base, cache)
    if settings.parameters != "file":
        # The setting overrides the file's option, so a size that needs another option could not be reached.
        within = (each for each in found if each.model.parameter_mode == mode)
        listed = [replace(each, model=_in_mode_of(model, each.model)) for each in within]
    else:
        listed = list(found)
    listed = [each for each in listed if not _changes_nothing(each, model)]
    savings = None
    if rescaled and (suggestion := fewer_parameters(model, rescaled)):
        listed.append(suggestion)
        savings = savings_of(rescaled)
    found = replace(found, suggestions=tuple(listed), complete=found.complete and in_time)
    everything, featured = offers_of(found, model, analysis)
    # With parameters as states, the sizes were counted without them.
    dimensions = {} if mode == "states" else dict(found.dimensions)
    packed = pickle.dumps(found, pickle.HIGHEST_PROTOCOL)
    yield Offers(
        everything, featured, found.species, dimensions, found.complete, fingerprint(text), packed, savings
    )


def _reasons(reduction: Reduction, budget: Budget, cache: Cache) -> Reasons:
    """As many as the budget allows."""
    steps: dict[str, Step] = {}
    rivals: dict[str, Reason] = {}
    with suppress(OutOfBudgetError, UnluckyError):
        explainer = Explainer(reduction, budget, cache)
        steps = explainer.steps
        for species, rival in explainer.nearest_rivals().items():
            budget.check()
            if reason := explainer.tell_apart(species, rival):
                rivals[species] = reason
    return Reasons(steps, rivals)


def _in_mode_of(model: Model, applied: Model) -> Model:
    return replace(applied, parameter_mode=model.parameter_mode)


def _changes_nothing(suggestion: Suggestion, model: Model) -> bool:
    """Whether it asks to observe just what is observed."""
    if suggestion.kind not in ("observe", "hidden", "partition"):
        return False
    return [each.value for each in suggestion.model.observables] == [each.value for each in model.observables]
