"""Inlay hints: the names of a shorthand's arguments, a species' macro-variable, and the gain of observing it."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping
from heapq import nsmallest
from typing import NamedTuple

from lsprotocol import types

from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.model.shorthands import SHORTHANDS
from lumpwise_server.jobs.results import Result
from lumpwise_server.jobs.suggestions.exploration import Offers
from lumpwise_server.messages import one_line
from lumpwise_server.queries.calls import arguments_in
from lumpwise_server.session.state import Session

# Some editors ask for the whole document.
_MOST_STATEMENTS = 2_000
_MACRO_VARIABLES_SHOWN = 3
# The share of the species that a reduction may keep and still be worth a hint.
_MOST_KEPT = 0.8
_FEW = 5


class Hint(NamedTuple):
    offset: int
    label: str
    names_argument: bool
    tooltip: str | None = None


def inlay_hints(session: Session, params: types.InlayHintParams) -> list[types.InlayHint] | None:
    if not (found := session.opened(params.text_document.uri)):
        return None
    document, analysis = found
    span = document.positions.span(params.range)
    result = document.result if session.settings.show_macro_variables else None
    offers = document.offers if session.settings.show_dimensions else Offers()
    gains = _gains(offers, document.result, [each.value.text for each in analysis.draft.observables])
    hints: list[Hint] = []
    for index in analysis.source.indices_in(span)[:_MOST_STATEMENTS]:
        hints += _argument_names(analysis, index) if session.settings.show_argument_names else ()
        hints += _macro_variables(analysis, index, result) if result else ()
        hints += _dimensions(analysis, index, gains, offers.species_count)
    return [
        types.InlayHint(
            document.positions.position(offset),
            one_line(label),
            kind=types.InlayHintKind.Parameter if names_argument else types.InlayHintKind.Type,
            tooltip=tooltip,
            padding_left=not names_argument,
        )
        for offset, label, names_argument, tooltip in sorted(hints, key=lambda hint: hint.offset)
        if span.start <= offset <= span.end
    ]


def _argument_names(analysis: Analysis, index: int) -> Iterator[Hint]:
    """None where the argument is named already, or is a name that says the same."""
    shorthands = {name for name in analysis.contributions[index].called if name in SHORTHANDS}
    shorthands -= {name for name in shorthands if analysis.symbols.kinds.get(name) == "function"}
    if not shorthands:
        return
    statement = analysis.source.statement(index)
    for argument in arguments_in(statement):
        names = SHORTHANDS[argument.function].arguments if argument.function in shorthands else ()
        tokens = argument.tokens(statement)
        if argument.position < len(names) and tokens and tokens[0].type != "LABEL":
            name = names[argument.position]
            if len(tokens) > 1 or tokens[0].value != name:
                yield Hint(analysis.source.starts[index] + tokens[0].start, f"{name}=", True)


def _macro_variables(analysis: Analysis, index: int, result: Result) -> Iterator[Hint]:
    for species, end in _at_home(analysis, index, result.merged):
        macro_variables = result.merged[species]
        shown = macro_variables[:_MACRO_VARIABLES_SHOWN]
        label = "→ " + ", ".join(shown) + ", …" * (len(shown) < len(macro_variables))
        yield Hint(end, label, False, "\n".join(result.definitions.get(name, name) for name in shown))


def _dimensions(analysis: Analysis, index: int, gains: Mapping[str, int], whole: int) -> Iterator[Hint]:
    for name, end in _at_home(analysis, index, gains):
        size = gains[name]
        tooltip = f"Observing {name} alone reduces {whole} → {size} species."
        yield Hint(end, f"(observed alone: {size} of {whole} species)", False, tooltip)


def _gains(offers: Offers, present: Result | None, observed: list[str]) -> dict[str, int]:
    """The few smallest sizes, if they are well below the whole model's and not above the present result's.

    One that most of many names share says nothing about any of them, and a merged species has its hint already.
    The one name that is observed has its size in the result.
    """
    sizes, counts = offers.dimensions, Counter(offers.dimensions.values())
    most = min(_MOST_KEPT * offers.species_count, present.dimension if present else offers.species_count)
    gains = (
        name
        for name, size in sizes.items()
        if size <= most
        and counts[size] <= max(len(sizes) / 2, _FEW)
        and not (present and (name in present.merged or observed == [name]))
    )
    return {name: sizes[name] for name in nsmallest(_FEW, gains, key=sizes.__getitem__)}


def _at_home(analysis: Analysis, index: int, wanted: Container[str]) -> Iterator[tuple[str, int]]:
    """The wanted names that the statement declares or first brings in, each with the offset for its hints.

    That is after a declared value, since `x → y = 3` would read as if `y` were 3.
    """
    contribution = analysis.contributions[index]
    start, end = analysis.source.starts[index : index + 2]
    names = [
        name for name in dict.fromkeys(contribution.declared + contribution.introduced) if name in wanted
    ]
    tree = analysis.source.statement(index).tree if names else None
    items = tree.nodes("species", "definition") if tree else []
    ends = {item.tokens("NAME")[0].value: start + item.end for item in items}
    for name in names:
        place = analysis.reading.places["name", name]
        if start <= place.start < end:
            yield name, ends.get(name, place.end)
