"""Suggestions in words and as JSON."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, assert_never

from lumpwise.output.rescaling import count_words
from lumpwise.suggestions import Suggestion, Suggestions
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.aliases import with_names_shown

_LISTED_OBSERVABLES = 15
_SHOWN = 6


def summary(suggestion: Suggestion, found: Suggestions) -> str:
    """One sentence, such as "If a3 = a2, x2 and x3 merge: 6 → 5 (if you assume it)"."""
    before = found.dimension if suggestion.observe and keeps_observables(suggestion) else found.species
    sizes = f"{found.species if suggestion.kind == 'partition' else before} → {suggestion.dimension}"
    then = " after the lumping" if suggestion.observe else ""
    match suggestion.kind:
        case "condition":
            assumed = f"If {_listing(suggestion.conditions)}"
            if suggestion.model.parameter_mode == "values":
                assumed = f"With `option parameters = values`, as {_listing(suggestion.conditions)}"
            effect = (
                f"{_listing(suggestion.merged, ' and ')} merge" if suggestion.merged else "species drop out"
            )
            if len(suggestion.conditions) > 1 or len(suggestion.merged) > 2:
                effect = f"then {effect}"
            return f"{assumed}, {effect}: {sizes} ({standing(suggestion)})"
        case "conserved":
            count = len(suggestion.forms)
            laws = f"{count} conserved total{'s' * (count > 1)}"
            return f"Eliminate {laws}{then} ({_listing(suggestion.forms, shown=3)}): {sizes}"
        case "backward":
            lumped = ", then lumped" if suggestion.observe else ""
            equal = f"If {_listing(suggestion.conditions)} at the start, they stay equal{lumped}"
            return f"{equal}: {sizes} ({standing(suggestion)})"
        case "partition":
            return f"With plain sums only ({_listing(suggestion.forms, shown=3)}): {sizes}"
        case "hidden":
            return f"Observe {_listing(suggestion.observe, ' and ', 3)}, with no single species: {sizes}"
        case "rescale":
            assert suggestion.rescaling is not None
            return (
                f"Combine the parameters that the data cannot tell apart: {count_words(suggestion.rescaling)}"
            )
        case "observe":
            effect = "merging species" if suggestion.forms else "dropping the rest"
            return f"Observe {_listing(suggestion.observe, ' or ')}: {sizes}, {effect}"
    assert_never(suggestion.kind)


def as_shown(suggestion: Suggestion, found: Suggestions) -> Suggestion:
    """With display names in its texts."""

    def shown(texts: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(with_names_shown(text, found.shown_names) for text in texts)

    return replace(
        suggestion,
        observe=shown(suggestion.observe),
        conditions=shown(suggestion.conditions),
        forms=shown(suggestion.forms),
        merged=shown(suggestion.merged),
    )


def standing(suggestion: Suggestion) -> str:
    values = "initial values" if suggestion.kind == "backward" else "values"
    return f"true for your {values}" if suggestion.holds else "if you assume it"


def keeps_observables(suggestion: Suggestion) -> bool:
    """Whether it answers the model's own question, rather than another one."""
    return suggestion.kind not in ("observe", "hidden")


def is_gain(suggestion: Suggestion, found: Suggestions) -> bool:
    """Whether it beats what the model's own observables give. One that asks another question need not."""
    return suggestion.dimension < (found.dimension if keeps_observables(suggestion) else found.species)


def applied_model(suggestion: Suggestion, found: Suggestions, source: str) -> Model:
    """The suggestion's model, ready to write: it begins with where it came from and all that it assumes."""
    notes = [f"From {source or 'a model'}, by Lumpwise. {summary(suggestion, found)}"]
    if suggestion.conditions:
        notes.append(
            f"Assumes{' at the start' * (suggestion.kind == 'backward')}: {', '.join(suggestion.conditions)}"
        )
    caveats = suggestion.model.caveats
    if suggestion.kind == "backward" and not suggestion.holds:
        # The species that had the other initial value is gone, so nothing else in the model shows this.
        assumed = ", ".join(suggestion.conditions)
        caveats += (f"It assumes {assumed} at the start, which the original initial values do not give.",)
    return replace(suggestion.model, notes=(*notes, *suggestion.model.notes), caveats=caveats)


def full_report(found: Suggestions) -> str:
    size = f"{found.species} species"
    lines = [size if found.dimension == found.species else f"{size}; the observables need {found.dimension}"]
    lines += [f"Warning: {warning}" for warning in found.warnings]
    numbered = list(enumerate((as_shown(suggestion, found) for suggestion in found), 1))
    own = [(number, s) for number, s in numbered if keeps_observables(s)]
    other = [(number, s) for number, s in numbered if not keeps_observables(s)]
    sections = {
        "Ways to make it smaller:": [(number, s) for number, s in own if is_gain(s, found)],
        f"Other forms of it, none below {found.dimension}:": [
            (number, s) for number, s in own if not is_gain(s, found)
        ],
        "What to observe:": other[:_LISTED_OBSERVABLES],
    }
    for title, section in sections.items():
        lines += ["", title] if section else []
        for number, suggestion in section:
            lines.append(f"{number:>4}. {summary(suggestion, found)}")
            lines += _in_full(suggestion)
    if len(other) > _LISTED_OBSERVABLES:
        lines.append(f"      and {len(other) - _LISTED_OBSERVABLES} more, which --json lists")
    lines += ["", "Each is proved, under its assumption." if numbered else "Nothing to gain was found."]
    if not found.complete:
        lines.append("The search was cut short, so there may be more.")
    return "\n".join(lines)


def _in_full(suggestion: Suggestion) -> list[str]:
    """The assumptions, where the summary had no room for them all."""
    if len(suggestion.conditions) <= _SHOWN:
        return []
    text = "Assumes " + ", ".join(condition.replace(" ", "\0") for condition in suggestion.conditions)
    lines = textwrap.wrap(
        text, 100, initial_indent=" " * 6, subsequent_indent=" " * 8, break_on_hyphens=False
    )
    return [line.replace("\0", " ") for line in lines]


def as_json(found: Suggestions) -> dict[str, Any]:
    return {
        "complete": found.complete,
        "species": found.species,
        "dimension": found.dimension,
        "suggestions": [
            {
                "kind": suggestion.kind,
                "dimension": suggestion.dimension,
                "observe": list(suggestion.observe),
                "conditions": list(suggestion.conditions),
                "holds": suggestion.holds,
                "forms": list(suggestion.forms),
                "summary": summary(suggestion, found),
            }
            for suggestion in found
        ],
        "dimensions": dict(found.dimensions),
        "warnings": list(found.warnings),
    }


def _listing(items: Sequence[str], last: str = ", ", shown: int = _SHOWN) -> str:
    items = [item if len(item) <= 48 else item[:44].rpartition(" ")[0] + " ..." for item in items]
    if len(items) > shown:
        return f"{', '.join(items[:shown])} and {len(items) - shown} more"
    return last.join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
