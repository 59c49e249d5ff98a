"""The outline: declarations, reactions, ODEs, events, observables and options, in the order of the text."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from lsprotocol import types
from lsprotocol.types import SymbolKind

from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.lump.syntax.tokens import Token
from lumpwise_server.messages import one_line, shortened
from lumpwise_server.session.state import Session

# Editors ask again after every edit, and nobody reads a longer outline.
_MOST = 1_000
_KINDS = {
    "model": SymbolKind.Module,
    "parameter": SymbolKind.Constant,
    "compartment": SymbolKind.Namespace,
    "species": SymbolKind.Variable,
    "function": SymbolKind.Function,
    "let": SymbolKind.Property,
    "reaction": SymbolKind.Event,
    "ode": SymbolKind.Operator,
    "event": SymbolKind.Boolean,
    "observe": SymbolKind.Interface,
    "option": SymbolKind.Key,
}


class Entry(NamedTuple):
    """`head` is the part of `whole` that names the entry."""

    kind: str
    head: Span
    whole: Span


def outline(
    session: Session, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation] | None:
    if not (found := session.opened(params.text_document.uri)):
        return None
    document, analysis = found

    def words(span: Span) -> str:
        return shortened(" ".join(one_line(document.text[span.start : span.end]).split()), 80)

    def kind_of(kind: str) -> SymbolKind:
        capability = "text_document.document_symbol.symbol_kind.value_set"
        return session.client.known_kind(capability, _KINDS[kind], SymbolKind.Method)

    entries, ranged = list(islice(_entries(analysis), _MOST)), document.positions.range
    if not session.client.supports("text_document.document_symbol.hierarchical_document_symbol_support"):
        return [
            types.SymbolInformation(
                types.Location(document.uri, ranged(whole)), words(head) or kind, kind_of(kind)
            )
            for kind, head, whole in entries
        ]
    return [
        types.DocumentSymbol(
            words(head) or kind,
            kind_of(kind),
            ranged(whole),
            ranged(head),
            words(Span(head.end, whole.end)).lstrip(": "),
        )
        for kind, head, whole in entries
    ]


def _entries(analysis: Analysis) -> Iterator[Entry]:
    source = analysis.source
    for index, contribution in enumerate(analysis.contributions):
        if contribution.kind in _KINDS:
            for head, whole in _parts(source.statement(index)):
                yield Entry(contribution.kind, source.in_text(index, head), source.in_text(index, whole))


def _parts(statement: Statement) -> Iterator[tuple[Span, Span]]:
    tokens = statement.tokens
    if statement.kind in ("reaction", "ode"):
        ends = ("EQUALS",) if statement.kind == "ode" else ("COLON", "AT", "RATE")
        length = next((index for index, token in enumerate(tokens) if token.type in ends), len(tokens))
        yield _span(tokens[: max(length, 1)]), statement.span
        return
    if statement.kind == "event":
        colon = next((index for index, token in enumerate(tokens) if token.type == "COLON"), len(tokens))
        has_label = [token.type for token in tokens[1:2]] == ["LABEL"]
        yield _span(tokens[1:2] if has_label else tokens[:colon]), statement.span
        return
    if statement.kind == "option":
        yield _span(tokens[:2]), statement.span
        return
    for item in _listed(tokens[2 if tokens[0].type == "FIXED" else 1 :]):
        is_formula = statement.kind == "observe" and item[0].type != "LABEL"
        if is_formula or item[0].type in ("NAME", "LABEL"):
            yield _span(item if is_formula else item[:1]), _span(item)


def _listed(tokens: list[Token]) -> Iterator[list[Token]]:
    """The parts between the commas outside brackets."""
    items: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.type == "OPEN") - (token.type == "CLOSE")
        if token.type == "COMMA" and not depth:
            items.append([])
        else:
            items[-1].append(token)
    return filter(None, items)


def _span(tokens: list[Token]) -> Span:
    return Span(tokens[0].start, tokens[-1].end)
