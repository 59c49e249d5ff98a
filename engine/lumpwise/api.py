"""The functions that `import lumpwise` gives."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from lumpwise.approximation.goal import Goal, goal_for
from lumpwise.lumping.cache import Cache
from lumpwise.lumping.pipeline import reduce_model
from lumpwise.lumping.reduction import Method
from lumpwise.lumping.settings import SUGGESTION_SECONDS, Settings
from lumpwise.observables import observing, require_model
from lumpwise.results import Reduction, Suggestions
from lumpwise.verification import Judgement
from lumpwise_dsl.files import read_file, read_text, write_file
from lumpwise_dsl.model import Model, ParameterMode
from lumpwise_dsl.sources import ReadOptions


def load(
    path: str | os.PathLike[str],
    *,
    erode_dialect: Literal["erode", "clue"] = "erode",
    ignore_events: bool = False,
) -> Model:
    """Read a model in any format. Raises `ModelError` for an error in it, and `OSError` if it cannot be read."""
    if erode_dialect not in ("erode", "clue"):
        raise ValueError(f"erode_dialect must be 'erode' or 'clue', not {erode_dialect!r}")
    model = read_file(Path(path), ReadOptions(erode_dialect, ignore_events)).require_model(os.fspath(path))
    # A table of reactions is not public.
    return replace(model, reactions=tuple(model.reactions))


def parse(text: str) -> Model:
    """Read `.lump` text. Raises `ModelError`, which lists every error."""
    if not isinstance(text, str):
        raise TypeError(f"expected text, not {type(text).__name__}; lumpwise.load reads a file")
    return read_text(text, "lump").require_model()


def reduce(
    model: Model,
    observe: str | Sequence[str] | None = None,
    *,
    parameters: ParameterMode | None = None,
    method: Method = "auto",
    epsilon: float = Settings.epsilon,
    seed: int = Settings.seed,
    budget: float | None = Settings.budget,
    cache: Cache | None = None,
    eliminate_conserved: bool = False,
    tolerance: float | None = None,
    until: float | None = None,
    vary: float | None = None,
    protect: str | Sequence[str] | None = None,
    fewer_parameters: bool | None = None,
) -> Reduction:
    """The smallest exact linear lumping that keeps the observables, with its proof.

    `observe` and `parameters` replace the model's own `observe` and `option` lines. A proof that takes more
    than `budget` seconds is given up, and the result is then `probable`, wrong with probability below `epsilon`.
    With `eliminate_conserved`, each conserved total then becomes a parameter, and no observable is needed.

    With a `tolerance`, such as 0.05, the result may be `approximate`: the smallest model found in `budget` seconds
    whose measured error is no larger, up to the time `until`, while parameters and initial values stray by `vary`
    (0.1 unless given). No step touches the species in `protect`. These too replace `option` lines, and a tolerance
    of 0 asks for an exact result.

    With `fewer_parameters`, the result is rescaled to lose the parameters that measuring the observables cannot tell
    apart, and its `rescaling` says how. This too replaces an `option` line.
    """
    if fewer_parameters not in (None, True, False):
        raise TypeError(f"fewer_parameters must be True or False, not {fewer_parameters!r}")
    settings = Settings(parameters, method, epsilon, seed, budget)
    model = observing(model, observe)
    goal = goal_for(
        model, tolerance, until, vary, [protect] if isinstance(protect, str) else protect, seed, budget
    )
    return reduce_as_asked(model, settings, cache, eliminate_conserved, goal, fewer_parameters)


def reduce_as_asked(
    model: Model,
    settings: Settings,
    cache: Cache | None,
    eliminate_conserved: bool,
    goal: Goal | None,
    fewer_parameters: bool | None,
    **searching: Any,
) -> Reduction:
    """What `reduce` shares with the command line. It is not public. `searching` is for `explore`."""
    if goal is not None:
        from lumpwise.approximation.pipeline import explore

        result = explore(model, goal, settings, cache, **searching).result
    elif eliminate_conserved:
        from lumpwise.conservation.elimination import reduce_and_eliminate

        result = reduce_and_eliminate(model, settings, cache)
    else:
        result = reduce_model(model, settings, cache)
    if model.options.fewer_parameters if fewer_parameters is None else fewer_parameters:
        if result.is_approximate:
            from lumpwise.approximation.rescaled import rescaled

            result = rescaled(result, settings)
        else:
            from lumpwise.rescaling.pipeline import with_fewer_parameters

            result = with_fewer_parameters(result, settings)
    return Reduction(**vars(result))


def suggest(
    model: Model,
    observe: str | Sequence[str] | None = None,
    *,
    budget: float | None = SUGGESTION_SECONDS,
    seed: int = 0,
) -> Suggestions:
    """The ways in which the model can be made smaller, each proved under its assumption, smallest first.

    The search stops after `budget` seconds, and the result then says that it is not `complete`.
    """
    from lumpwise.suggestions.search import find_suggestions

    return Suggestions(
        **vars(find_suggestions(observing(model, observe), Settings(seed=seed, budget=budget)))
    )


def verify(
    original: Model | str | os.PathLike[str],
    reduced: Model | str | os.PathLike[str],
    *,
    budget: float | None = Settings.budget,
) -> Judgement:
    """Check an exported `.lump` or SBML file against its original, with no search. Each is a path, or as loaded.

    The result is `undecided` past `budget` seconds. Raises `ModelError` if `reduced` has no header.
    """
    from lumpwise.verification.claims import verify_models

    first, second = (
        load(each) if isinstance(each, str | os.PathLike) else each for each in (original, reduced)
    )
    for model in (first, second):
        require_model(model)
    return verify_models(first, second, Settings(budget=budget).budget)


def save(item: Model | Reduction, path: str | os.PathLike[str]) -> None:
    """Write a model or a reduction, whole or not at all. The suffix picks the format."""
    from lumpwise.output.export import render, target_for

    write_file(Path(path), render(item, target_for(Path(path)).key))
