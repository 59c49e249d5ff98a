"""ERODE's partitions and views, which say what is observed."""

import re
from collections.abc import Container, Iterable
from itertools import filterfalse, islice

from lumpwise_dsl.diagnostics import ModelError, Span
from lumpwise_dsl.expr.graph import Expr, add, name, names_in
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.formats.common.infix import InfixParser
from lumpwise_dsl.formats.common.source import Section, Source, listed, trimmed
from lumpwise_dsl.model import Definition, Observable

_BLOCK = re.compile(r"\{([^{}]*)\}|[^\s,][^{\n]*")
_MEMBER = re.compile(r"[^\s,]+")
_CONSTANT, _LINEAR, _WITH_CONSTANT, _OTHER = range(4)


def read_partition(source: Source, sections: Iterable[Section], species: Container[str]) -> list[Observable]:
    """The sum of each block."""
    observables = []
    for body, offset in sections:
        for block in _BLOCK.finditer(body):
            span = trimmed(block[0], offset + block.start())
            if block[1] is None:
                source.report(
                    "syntax", "expected a block of species", span, "a partition reads `{A, B}, {C}`"
                )
                continue
            members = dict.fromkeys(block[1].replace(",", " ").split())
            if not all(map(species.__contains__, members)):
                places = {found[0]: found.span() for found in _MEMBER.finditer(body, *block.span(1))}
                for member, (start, end) in places.items():
                    if member not in species:
                        where = Span(offset + start, offset + end)
                        source.report("unknown-name", f"`{member}` is no species", where)
            if members:
                observables.append(Observable(add(map(name, members))))
                source.observables.append(span)
    return observables


def read_views(
    source: Source, sections: Iterable[Section], parser: InfixParser, species: Container[str], observe: bool
) -> tuple[list[Definition], list[Observable]]:
    """A view becomes a definition if its name is free. With `observe`, the linear ones are observed too."""
    definitions, observables = [], []
    degrees: dict[Expr, int] = {}

    def degree_of(node: Expr, parts: list[int]) -> int:
        return _LINEAR if node.kind == "name" and node.text in species else _degree(node, parts)

    # The undeclared names among the first `met` that the parser has seen. Without any, no view need be searched.
    strangers: set[str] = set()
    met = len(parser.names)
    unknown: dict[str, Span] = {}
    unused: dict[str, Span] = {}
    for line, offset in (line for section in sections for line in section.lines()):
        left, equals, right = line.partition("=")
        label, span = left.strip(), trimmed(line, offset)
        if not (label and equals):
            source.report("syntax", "expected a view", span, "a view reads `total = A + 2*B`")
            continue
        try:
            value = parser.parse(right, offset + len(left) + 1)
        except ModelError as error:
            source.absorb(error, offset)
            continue
        newest = islice(reversed(parser.names), len(parser.names) - met)
        strangers.update(filterfalse(source.names.__contains__, newest))
        met = len(parser.names)
        if strangers and not strangers.isdisjoint(names_in(value)):
            unknown[label] = span
            continue
        degree = fold(value, degree_of, degrees) if observe else _OTHER
        if label not in source.names:
            source.names[label] = offset
            strangers.discard(label)
            definitions.append(Definition(label, value))
            value = name(label)
            degrees[value] = degree
        # Only a definition, observed by its name, may have a constant part.
        if observe and (degree == _LINEAR or (degree == _WITH_CONSTANT and value.kind == "name")):
            observables.append(Observable(value, "" if value is name(label) else label))
            source.observables.append(span)
        elif observe or value is not name(label):
            unused[label] = span
    if unknown:
        message = f"views that mention unknown names are left out: {listed(unknown)}"
        source.report("unused-view", message, next(iter(unknown.values())), severity="warning")
    if unused:
        reason = "that are not linear in the species" if observe else "beside a partition"
        message = f"views {reason} are not observed: {listed(unused)}"
        source.report(
            "unused-view",
            message,
            next(iter(unused.values())),
            severity="warning" if observe else "information",
        )
    return definitions, observables


def is_linear(value: Expr, species: Iterable[str]) -> bool:
    """In the species, as it is written, and but for a constant part."""
    return fold(value, _degree, {name(one): _LINEAR for one in species}) != _OTHER


def _degree(node: Expr, degrees: list[int]) -> int:
    """Whether the node, as it is written, is constant, linear in the species, that plus a constant, or none."""
    varying = [degree for degree in degrees if degree != _CONSTANT]
    if not varying:
        return _CONSTANT
    if node.kind in ("product", "negative") and len(varying) == 1:
        return varying[0]
    if node.kind == "sum":
        return max(*varying, _LINEAR if varying == degrees else _WITH_CONSTANT)
    return _OTHER
