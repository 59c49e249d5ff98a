"""Suggestions in the editor's words, and the choice of the best few. This runs in a worker."""

from collections.abc import Sequence
from dataclasses import replace

from lumpwise.output import suggestions as report
from lumpwise.output.rescaling import count_words
from lumpwise.suggestions import Suggestion, Suggestions
from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.lump.syntax.tokens import tokenize
from lumpwise_dsl.model import Model
from lumpwise_server.jobs.suggestions.edits import NEVER_IN_PLACE, checked_edits
from lumpwise_server.jobs.suggestions.exploration import Group, Offer
from lumpwise_server.messages import shortened

_FEATURED = 3
_TITLE_CHARACTERS = 60


def offers_of(
    found: Suggestions, model: Model, analysis: Analysis | None
) -> tuple[tuple[Offer, ...], tuple[Offer, ...]]:
    """All of them, and the best few. `analysis` is None for a text that is not edited in place."""
    featured = []
    for index in _best(found, observed=bool(model.observables)):
        suggestion = found.suggestions[index]
        edits = checked_edits(analysis, suggestion.model) if analysis and _is_edit(suggestion, model) else ()
        offer = _offer(index, found, model, in_place=bool(edits))
        featured.append(replace(offer, anchor=_anchor(suggestion, model), edits=edits))
    known = {offer.index: offer for offer in featured}
    everything = [
        known.get(index) or _offer(index, found, model, analysis is not None and _is_edit(suggestion, model))
        for index, suggestion in enumerate(found)
    ]
    return tuple(everything), tuple(featured)


def _best(found: Suggestions, observed: bool) -> list[int]:
    """The best of each kind before any second best. Merging species beats merely dropping them."""
    firsts: dict[object, int] = {}
    conditions, questions = [], []
    for index, suggestion in enumerate(found):
        group = _group(suggestion, found)
        if group == "gain":
            is_first = firsts.setdefault((suggestion.kind, suggestion.holds), index) == index
            conditions += [index] if suggestion.kind == "condition" and not is_first else []
        elif group == "observe" and not observed:
            questions.append(index)
    questions.sort(key=lambda i: (found.suggestions[i].kind == "hidden", not found.suggestions[i].forms))
    hidden = [index for index in questions[_FEATURED:] if found.suggestions[index].kind == "hidden"]
    rescale = [index for index, suggestion in enumerate(found) if suggestion.kind == "rescale"]
    return [*questions[:_FEATURED], *hidden[:1], *[*firsts.values(), *conditions][:_FEATURED], *rescale]


def _group(suggestion: Suggestion, found: Suggestions) -> Group:
    if not report.is_gain(suggestion, found):
        return "other"
    return "gain" if report.keeps_observables(suggestion) else "observe"


def _is_edit(suggestion: Suggestion, model: Model) -> bool:
    """A condition on a fixed species takes that species away."""
    keeps_species = len(suggestion.model.species) == len(model.species)
    return keeps_species and suggestion.kind not in NEVER_IN_PLACE


def _offer(index: int, found: Suggestions, model: Model, in_place: bool) -> Offer:
    suggestion = found.suggestions[index]
    group = _group(suggestion, found)
    before = found.dimension if group == "gain" else found.species
    sizes = (
        count_words(suggestion.rescaling) if suggestion.rescaling else f"{before} → {suggestion.dimension}"
    )
    title = f"{_deed(suggestion, model)}{'' if in_place else ', in a new file'} ({sizes})"
    return Offer(
        index,
        suggestion.kind,
        group,
        suggestion.dimension,
        report.summary(suggestion, found),
        title,
        in_place,
    )


def _deed(suggestion: Suggestion, model: Model) -> str:
    mode = suggestion.model.parameter_mode
    option = f"option parameters = {mode}" if mode != model.parameter_mode else ""
    instead = " instead" if model.observables else ""
    match suggestion.kind:
        case "condition" if option and mode == "values":
            return f"Set {option}"
        case "condition":
            deed = f"Assume {_listed(suggestion.conditions)}"
        case "conserved":
            deed = "Eliminate the conserved totals" + (" after the lumping" if suggestion.observe else "")
        case "backward":
            deed = f"Assume {_listed(suggestion.conditions)} at the start" + (
                ", then lump" if suggestion.observe else ""
            )
        case "partition":
            deed = "Observe the plain sums"
        case "observe":
            deed = f"Observe {_listed(suggestion.observe[:1])}{instead}"
        case "hidden":
            deed = f"Observe {_listed(suggestion.observe)}{instead}"
        case "rescale":
            deed = "Set option fewer_parameters = true"
    return f"{deed}, with {option}" if option else deed


def _listed(items: Sequence[str]) -> str:
    return shortened(", ".join(items), _TITLE_CHARACTERS)


def _anchor(suggestion: Suggestion, model: Model) -> str:
    """The first name that the suggestion is about. For a condition, that is the one that it rewrites."""
    # The first of an `observe` group is the one that is applied.
    texts = suggestion.observe if suggestion.kind == "observe" else suggestion.conditions or suggestion.forms
    wanted = {each.name for each in model.species} | {each.name for each in model.definitions}
    wanted = model.declared_names() if suggestion.kind == "condition" else wanted
    names = (token.value for text in texts[:1] for token in tokenize(text) if token.type == "NAME")
    return next((name for name in names if name in wanted), model.species[0].name)
