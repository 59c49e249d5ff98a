"""Inlay hints: the names of a shorthand's arguments, and the macro-variable that a species went into."""

from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types

from lumpwise_dsl.functions import SHORTHANDS
from lumpwise_dsl.semantics.analysis import Analysis
from lumpwise_server.editing.calls import arguments_in
from lumpwise_server.editing.occurrences import opened
from lumpwise_server.results import Result
from lumpwise_server.server import Server
from lumpwise_server.wording import one_line

# Some editors ask for the whole document.
_MOST_STATEMENTS = 2_000
_MACRO_VARIABLES_SHOWN = 3


class Hint(NamedTuple):
    offset: int
    label: str
    names_argument: bool
    tooltip: str | None = None


def register(server: Server) -> None:
    server.feature(types.TEXT_DOCUMENT_INLAY_HINT)(inlay_hints)


def inlay_hints(server: Server, params: types.InlayHintParams) -> list[types.InlayHint] | None:
    if not (found := opened(server, params.text_document)):
        return None
    document, analysis = found
    span = document.positions.span(params.range)
    result = document.result if server.settings.show_macro_variables else None
    hints: list[Hint] = []
    for index in analysis.source.indices_in(span)[:_MOST_STATEMENTS]:
        hints += _argument_names(analysis, index) if server.settings.show_argument_names else ()
        hints += _macro_variables(analysis, index, result) if result else ()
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
    shorthands = {name for name in analysis.meanings[index].called if name in SHORTHANDS}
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
    """Once for each species, where it is declared or first comes in."""
    meaning = analysis.meanings[index]
    whole = analysis.source.starts[index : index + 2]
    for species in dict.fromkeys(meaning.declared + meaning.introduced):
        macro_variables = result.merged.get(species)
        place = analysis.reading.places["name", species] if macro_variables else None
        if macro_variables and place and whole[0] <= place.start < whole[1]:
            shown = macro_variables[:_MACRO_VARIABLES_SHOWN]
            label = "→ " + ", ".join(shown) + ", …" * (len(shown) < len(macro_variables))
            yield Hint(
                place.end, label, False, "\n".join(result.definitions.get(name, name) for name in shown)
            )
