"""Reading an ERODE file as a model."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain

from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.expr.graph import ZERO, Expr, Rational, names_in, number
from lumpwise_dsl.expr.printer import NAME_PATTERN
from lumpwise_dsl.formats.common.infix import InfixParser, builtin_call
from lumpwise_dsl.formats.common.source import Section, Source, listed, trimmed
from lumpwise_dsl.formats.erode.layout import Layout, code_of, read_layout, with_lines_joined
from lumpwise_dsl.formats.erode.observables import read_partition, read_views
from lumpwise_dsl.formats.erode.reactions import ReactionReader
from lumpwise_dsl.model import Model, Ode, Parameter, Species
from lumpwise_dsl.model.validation import validate
from lumpwise_dsl.sources import DEFAULT_OPTIONS, ErodeDialect, Reading, ReadOptions

# A value ends at the original name in quotes, at the next declaration on the line, or with the line.
_DECLARATION = re.compile(
    rf"""\s*(?P<name>{NAME_PATTERN})
    (?:\s*=(?P<value>(?:(?!\(\s*"|(?<=[\s,]){NAME_PATTERN}\s*=)[^"])*+))?
    (?:\s*\(\s*"(?P<note>[^"]*)"\s*\))?
    (?:(?<=[\s,])|[\s,]|\Z)\s*""",
    re.VERBOSE,
)
_CAVEAT = re.compile(r"(?<![^\r\n])// Caveat: ([^\r\n]+)")
_ODE = re.compile(rf"\s*d\s*\(\s*({NAME_PATTERN})\s*\)\s*=")


def read(text: str, options: ReadOptions = DEFAULT_OPTIONS) -> Reading:
    code = code_of(text)
    reading, errors = _read_code(text, code, options.erode_dialect, by_columns=True)
    if reading.model is None:
        reading, errors = _read_code(text, code, options.erode_dialect)
    # Nearly all files have one statement a line. A line that is merely unfinished keeps its own error.
    if errors and (joined := with_lines_joined(code)) != code:
        second_reading, fewer = _read_code(text, joined, options.erode_dialect)
        if fewer < errors:
            return second_reading
    return reading


@collector_paused()
def _read_code(text: str, code: str, dialect: ErodeDialect, by_columns: bool = False) -> tuple[Reading, int]:
    """The reading, and how many errors it has."""
    source = Source(text, code)
    try:
        layout = read_layout(source)
        model = layout and _read_model(source, layout, dialect, by_columns)
    except ModelError as error:
        return Reading(None, error.diagnostics, text), source.errors
    return source.reading(model), source.errors


def _read_model(source: Source, layout: Layout, dialect: ErodeDialect, by_columns: bool) -> Model:
    sections = layout.sections
    parser = InfixParser(builtin_call)
    parameters = [Parameter(*row) for row in _declarations(source, sections["parameters"], parser)]
    species = {
        name: tuple.__new__(Species, (name, value or ZERO, False, None, note))
        for name, value, note in _declarations(source, sections["init"], parser)
    }
    has_formulas = bool(parser.names)
    reaction_reader = ReactionReader(source, parser, dialect, species)
    reactions = reaction_reader.read(sections["reactions"], by_columns)
    odes = tuple(_odes(source, sections["ode"], parser))
    species |= _undeclared_species(source, source.odes | reaction_reader.species, species)
    parameters += _undeclared_parameters(source, parser.names)
    blocks = read_partition(source, sections["partition"], species)
    definitions, views = read_views(source, sections["views"], parser, species, observe=not blocks)
    if parser.ambiguous:
        message = "`-x^2` is read as `-(x^2)`, and `a^b^c` as `a^(b^c)`; ERODE's own parsers disagree on them"
        source.report("ambiguous-power", message, parser.ambiguous[0], "add brackets", "warning")
    if not species and not source.errors:
        source.report("not-a-model", "this model has no species", source.line(0))

    model = Model(layout.name, tuple(parameters), (), tuple(species.values()), reactions=reactions, odes=odes)
    if has_formulas or (reactions and odes):
        _check(source, model)
    if dialect == "clue" and parameters and not source.errors:
        model = replace(model, parameters=_independent(source, model.parameters))
    head = source.text[: len(source.code) - len(source.code.lstrip())]
    caveats = tuple(caveat.strip() for caveat in _CAVEAT.findall(head))
    return replace(model, definitions=tuple(definitions), observables=tuple(blocks or views), caveats=caveats)


def _declarations(
    source: Source, sections: Iterable[Section], parser: InfixParser
) -> Iterator[tuple[str, Expr | None, str]]:
    """The name, value and note of each parameter or species."""
    names = source.names
    for line, offset in chain.from_iterable(map(Section.lines, sections)):
        name, equals, written = line.partition("=")
        name = name.strip()
        # Nearly all lines of a network are like `S7 = 0`.
        if name.isidentifier() and name.isascii() and name not in names:
            value = parser.plain(written, offset + len(line) - len(written)) if equals else None
            if value or not equals:
                names[name] = offset
                yield name, value, ""
                continue
        position = 0
        while position < len(line):
            found = _DECLARATION.match(line, position)
            if found is None:
                span = trimmed(line[position:], offset + position)
                source.report("syntax", "expected a declaration", span, "a declaration reads `A` or `A = 1`")
                break
            position = found.end()
            name, written, note = found.groups()
            value = None
            if written is not None:
                try:
                    value = parser.parse(written.rstrip().removesuffix(","), offset + found.start("value"))
                except ModelError as error:
                    source.absorb(error, offset)
            if source.declare(name, offset + found.start("name")):
                yield name, value, note or ""


def _odes(source: Source, sections: Iterable[Section], parser: InfixParser) -> Iterator[Ode]:
    for line, offset in (line for section in sections for line in section.lines()):
        head = _ODE.match(line)
        if head is None:
            source.report("syntax", "expected an ODE", trimmed(line, offset), "an ODE reads `d(A) = -k*A`")
        elif head[1] in source.odes:
            source.report("duplicate-ode", f"`{head[1]}` has more than one ODE", trimmed(line, offset))
        else:
            source.odes[head[1]] = offset
            try:
                yield Ode(head[1], parser.parse(line[head.end() :], offset + head.end()))
            except ModelError as error:
                source.absorb(error, offset)


def _undeclared_species(
    source: Source, used: Mapping[str, int], declared: Mapping[str, Species]
) -> dict[str, Species]:
    missing = {}
    for name, offset in used.items():
        if name not in source.names:
            source.names[name] = offset
            missing[name] = tuple.__new__(Species, (name, ZERO, False, None, ""))
        elif name not in declared:
            message = f"`{name}` is declared as a parameter, but used as a species"
            source.report("wrong-kind", message, source.word(name, offset))
    _warn_of(source, list(missing), "species that are missing from `init` start at 0")
    return missing


def _undeclared_parameters(source: Source, used: Mapping[str, int]) -> list[Parameter]:
    missing = {name: offset for name, offset in used.items() if name not in source.names}
    source.names |= missing
    _warn_of(source, list(missing), "names that are never declared are read as parameters with no value")
    return [Parameter(name) for name in missing]


def _warn_of(source: Source, names: list[str], message: str) -> None:
    if names:
        span = source.word(names[0], source.names[names[0]])
        source.report("undeclared-name", f"{message}: {listed(names)}", span, severity="warning")


def _check(source: Source, model: Model) -> None:
    """Every name is declared by now, so only formulas and a mix of reactions and ODEs can be wrong."""
    if not (model.reactions and model.odes):
        values = [p.value for p in model.parameters if p.value] + [s.initial for s in model.species]
        named = set(names_in(*values))
        if not named:
            return
        involved = tuple(s for s in model.species if s.initial.kind != "number" or s.name in named)
        model = replace(model, species=involved, reactions=(), odes=())
    for diagnostic in validate(model):
        if diagnostic.severity == "error":
            source.add(diagnostic)


def _independent(source: Source, parameters: tuple[Parameter, ...]) -> tuple[Parameter, ...]:
    """CLUE takes a parameter with a formula as independent. It keeps the formula's value, if any."""
    values: dict[str, Rational] = {}
    freed = []
    for parameter in parameters:
        try:
            value = None if parameter.value is None else exact_value(parameter.value, values)
        except ZeroDivisionError:
            value = None
        except ModelError as error:
            source.absorb(error, source.names[parameter.name])
            value = None
        if value is not None:
            values[parameter.name] = value
        if parameter.value is not None and parameter.value.kind != "number" and names_in(parameter.value):
            parameter = parameter._replace(value=None if value is None else number(value))
        freed.append(parameter)
    return tuple(freed)
