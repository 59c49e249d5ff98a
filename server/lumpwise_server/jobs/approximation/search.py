"""Searching a snapshot of a text for approximations, and measuring one of them. This runs in a worker."""

import pickle

from lumpwise.approximation.goal import goal_for
from lumpwise.lumping.reduction import Reduction
from lumpwise.lumping.settings import Settings as EngineSettings
from lumpwise.output.header import claimed_approximation
from lumpwise.output.verdict import scope_words
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.files import read_text
from lumpwise_server.jobs.approximation.survey import TOLERANCE, Measured, Survey
from lumpwise_server.jobs.reduction import result_of
from lumpwise_server.jobs.results import fingerprint
from lumpwise_server.settings import Settings

# The path goes on to so many times the tolerance, to show what more error would buy, but never past the second.
_BEYOND, _MOST_ERROR = 4, 0.5


def survey_text(text: str, format_key: str, settings: Settings) -> Survey:
    """Raises ModelError if the model lacks a value or does not solve."""
    from lumpwise.approximation.pipeline import explore

    model = read_text(text, format_key, settings.read_options).require_model()
    if model.options.tolerance is None and claimed_approximation(model) is not None:
        hint = "approximate the original with a larger tolerance instead"
        raise model_error(
            "not-approximable", "this model is itself approximate, so errors would add up", hint
        )
    goal = goal_for(model, model.options.tolerance or TOLERANCE, budget=settings.approximation_time)
    assert goal is not None
    lumping = EngineSettings(settings.parameter_mode_of(model), settings.method, settings.epsilon)
    path = explore(model, goal, lumping, beyond=min(_BEYOND * goal.tolerance, _MOST_ERROR))
    found, source = path.result.approximation, fingerprint(text)
    assert found is not None
    best = path.result.dimension if found.steps else None
    return Survey(
        tolerance=goal.tolerance,
        until=found.until,
        vary=found.vary,
        scope=scope_words(found),
        complete=found.complete,
        exact_dimension=path.exact.dimension,
        errors={point.dimension: point.error for point in path.points if point.steps},
        measured={} if best is None else {best: _measured(path.result, source)},
        best=best,
        packed=pickle.dumps((path, source), pickle.HIGHEST_PROTOCOL),
    )


def measure_point(packed: bytes, dimension: int) -> Measured:
    """The model of this size on a survey's path. Raises ModelError if it does not solve in a new scenario."""
    from lumpwise.approximation.paths import result_at

    path, source = pickle.loads(packed)
    point = next(each for each in path.points if each.dimension == dimension)
    return _measured(result_at(path, point), source)


def _measured(reduction: Reduction, source: bytes) -> Measured:
    if reduction.original.options.fewer_parameters:
        from lumpwise.approximation.rescaled import rescaled

        reduction = rescaled(reduction, EngineSettings())
    found = reduction.approximation
    assert found is not None
    return Measured(result_of(reduction, source), found.error, found.scenarios)
