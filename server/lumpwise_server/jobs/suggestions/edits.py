"""Small edits that turn a `.lump` text into a suggestion's model. This runs in a worker."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from lumpwise_dsl.diagnostics import Edit, Span
from lumpwise_dsl.diagnostics.lines import line_ending
from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.expr.printer import format_expression
from lumpwise_dsl.lump.semantics.analysis import Analysis, analyze
from lumpwise_dsl.lump.syntax.source import span_shifted
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.lump.syntax.tokens import spell_name, tokenize
from lumpwise_dsl.lump.syntax.trees import Node
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.traversal import content_of

# Taking a species away changes the reactions too, which is no small edit.
NEVER_IN_PLACE = ("conserved", "backward")


def checked_edits(analysis: Analysis, target: Model) -> tuple[Edit, ...]:
    """In the order of the text. There are none unless the edited text reads as `target`, with every comment."""
    proposed = [*_parameters(analysis, target), *_observables(analysis, target), *_options(analysis, target)]
    edits = tuple(sorted(proposed, key=lambda edit: edit.span))
    text = before = analysis.source.text
    for (start, end), new in reversed(edits):
        text = text[:start] + new + text[end:]
    model = analyze(text, analysis).reading.model
    if model is None or content_of(_sorted(model)) != content_of(_sorted(target)):
        return ()
    removed = "".join(before[start:end] + "\n" for (start, end), _ in edits)
    return () if any(token.type == "COMMENT" for token in tokenize(removed)) else edits


def _sorted(model: Model) -> Model:
    """Where a new `let` stands among the others makes no difference."""
    return replace(model, definitions=tuple(sorted(model.definitions, key=lambda each: each.name)))


def _parameters(analysis: Analysis, target: Model) -> Iterator[Edit]:
    declared = target.declared_names()
    values = {name: value for name, value, _ in (*target.parameters, *target.definitions)}
    formulas = {
        each.name: _written(value, declared)
        for each in analysis.draft.parameters
        if (value := values.get(each.name)) is not None and value is not each.value
    }
    numbers = {
        each.name: _written(each.value, declared)
        for each in target.definitions
        if analysis.symbols.kinds.get(each.name) == "parameter"
    }
    source, line_end = analysis.source, line_ending(analysis.source.text)
    for index in {analysis.symbols.declared_in[name] for name in (*formulas, *numbers)}:
        for span, text in _declaration(source.statement(index), formulas, numbers, line_end):
            yield Edit(span_shifted(span, source.starts[index]), text)


def _declaration(
    statement: Statement, formulas: Mapping[str, str], numbers: Mapping[str, str], line_end: str
) -> Iterator[Edit]:
    """`formulas` are new values. The parameters in `numbers` become a `let`."""
    items = _tree(statement).nodes("constant")
    names = [item.tokens("NAME")[0].value for item in items]
    staying = [place for place, name in enumerate(names) if name not in numbers]
    if not staying:
        yield Edit(statement.tokens[0].span, "let")
    for place, (item, name) in enumerate(zip(items, names, strict=True)):
        if staying and name in numbers:
            is_last = place > staying[-1]
            gap = (items[place - 1].end, item.end) if is_last else (item.start, items[place + 1].start)
            yield Edit(Span(*gap), "")
        elif name in formulas and (old := item.after("EQUALS")):
            yield Edit(old.span, formulas[name])
        elif name in formulas:
            yield Edit(Span(item.end, item.end), f" = {formulas[name]}")
    moved = [f"{spell_name(name)} = {numbers[name]}" for name in names if name in numbers]
    if staying and moved:
        end = len(statement.text.rstrip("\r\n"))
        yield Edit(Span(end, end), f"{line_end}let {', '.join(moved)}")


def _observables(analysis: Analysis, target: Model) -> Iterator[Edit]:
    """Further observables are added to the present ones. Any others take their place."""
    source, present = analysis.source, analysis.draft.observables
    extends = target.observables[: len(present)] == present
    new = target.observables[len(present) :] if extends else target.observables
    if not new:
        return
    declared = target.declared_names()
    written = ", ".join(_written(each.value, declared) for each in new)
    statements = _statements(analysis, "observe")
    if not statements:
        yield _last_line(analysis, f"{line_ending(source.text)}observe {written}")
    elif extends:
        end = source.in_text(statements[-1], source.statement(statements[-1]).span).end
        yield Edit(Span(end, end), f", {written}")
    else:
        first, *others = statements
        yield Edit(source.in_text(first, source.statement(first).span), f"observe {written}")
        for index in others:
            statement = source.statement(index)
            end = statement.comments[-1].start if statement.comments else len(statement.text)
            yield Edit(source.in_text(index, Span(statement.span.start, max(end, statement.span.end))), "")


def _options(analysis: Analysis, target: Model) -> Iterator[Edit]:
    if target.parameter_mode != analysis.draft.parameter_mode:
        yield from _option(analysis, "parameters", target.parameter_mode)
    if target.options.fewer_parameters and not analysis.draft.options.fewer_parameters:
        yield from _option(analysis, "fewer_parameters", "true")


def _option(analysis: Analysis, key: str, value: str) -> Iterator[Edit]:
    source = analysis.source
    statements = [i for i in _statements(analysis, "option") if source.statement(i).tokens[1].value == key]
    for index in statements:
        yield Edit(source.in_text(index, source.statement(index).tokens[-1].span), value)
    if not statements:
        yield _last_line(analysis, f"option {key} = {value}")


def _last_line(analysis: Analysis, line: str) -> Edit:
    text = analysis.source.text
    end = len(text.rstrip("\r\n"))
    return Edit(Span(end, end), line_ending(text) + line)


def _statements(analysis: Analysis, kind: str) -> Sequence[int]:
    return [index for index, contribution in enumerate(analysis.contributions) if contribution.kind == kind]


def _tree(statement: Statement) -> Node:
    assert statement.tree is not None, "only a text without errors is searched"
    return statement.tree


def _written(value: Expr, declared: set[str]) -> str:
    return spell_name(value.text) if value.kind == "name" else format_expression(value, declared)
