"""Hover: what a name is, how it changes, and what the reduction made of it."""

from collections.abc import Iterator
from dataclasses import replace

from lsprotocol import types

from lumpwise.explain.reasons import Reason, chain
from lumpwise_dsl.diagnostics import Span
from lumpwise_dsl.expr.builtins import CONSTANTS
from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.expr.printer import format_expression, format_name
from lumpwise_dsl.lump.semantics.analysis import Analysis
from lumpwise_dsl.lump.syntax.mentions import Mention
from lumpwise_dsl.lump.syntax.source import span_shifted
from lumpwise_dsl.model import Event, Model, Observable, Reaction, Species
from lumpwise_dsl.model.dynamics import compartments_of, derivatives, flux
from lumpwise_dsl.model.shorthands import SHORTHANDS
from lumpwise_server.jobs.results import Result
from lumpwise_server.lsp.markup import Block, Code, markup
from lumpwise_server.messages import first_few
from lumpwise_server.queries.function_help import ARGUMENT_HELP, function_help
from lumpwise_server.queries.keyword_help import OPTION_HELP, event_help
from lumpwise_server.queries.occurrences import ARGUMENT_ROLES, mention_at
from lumpwise_server.session.documents import Document
from lumpwise_server.session.state import Session

_REACTIONS_SHOWN = 12
_MACRO_VARIABLES_SHOWN = 4
_STEPS_SHOWN = 8
_EVENTS_SHOWN = 6
_EVENT_WORDS = ("EVENT", "LABEL", "WHEN", "AFTER", "PRIORITY", "CHOICE")
_OBSERVABLE = "The reduced model gives the same values for it. Formulas cannot use this label."
_LAWS = {
    "AT": "Mass action: the flux is this constant times the reactants.",
    "RATE": "The whole flux: nothing is multiplied in.",
}


def hover(session: Session, params: types.HoverParams) -> types.Hover | None:
    if not (found := session.opened(params.text_document.uri)):
        return None
    document, analysis = found
    offset = document.positions.offset(params.position)
    mention = mention_at(analysis, offset)
    if mention is not None and mention.role != "label":
        span, blocks = mention.span, list(_about_name(analysis, mention, document))
    else:
        span, blocks = _about_symbol(analysis, mention.span.start if mention else offset)
    if not blocks:
        return None
    contents = markup(blocks, session.client.supports("text_document.hover.content_format"))
    return types.Hover(contents, document.positions.range(span))


def _about_name(analysis: Analysis, mention: Mention, document: Document) -> Iterator[Block]:
    name, model, result = mention.name, analysis.draft, document.result
    kind = analysis.symbols.kinds.get(name)
    if mention.role in ARGUMENT_ROLES:
        about = function_help(analysis, mention.function)
        if about and format_name(name) in about.arguments:
            yield Code(about.signature)
            yield f"{name}: {ARGUMENT_HELP[name]}" if about.is_shorthand else f"{name} is an argument."
    elif mention.role == "call" or kind == "function" or (kind is None and name in (*CONSTANTS, *SHORTHANDS)):
        about = function_help(analysis, name)
        yield from about.blocks if about else ()
    elif kind == "species":
        yield from _about_species(model, next(one for one in model.species if one.name == name))
        yield from _other_names(model, name)
        yield from _assignments(model, name)
        yield from _fate(name, result, document) if result else ()
    elif kind is not None:
        groups = (model.parameters, model.compartments, model.definitions)
        item = next((item for group in groups for item in group if item.name == name), None)
        yield Code(_declaration(kind, name, item[1] if item else None))
        if item is not None:
            yield item.note
            yield "It has no value, and needs none until the model is simulated." if item[1] is None else ""
        yield from _other_names(model, name)
        yield from _assignments(model, name)
        if result and name in result.dropped_parameters:
            yield "The reduced model does not need it."


def _other_names(model: Model, name: str) -> Iterator[Block]:
    for alias in (alias for alias in model.aliases if alias.name == name):
        yield f"Display name: {alias.display}" if alias.display else ""
        yield f"Id in SBML: {alias.source_id}" if alias.source_id else ""


def _assignments(model: Model, name: str) -> Iterator[Block]:
    lines = [
        f"{format_name(name)} = {format_expression(value)}  # "
        + (f"event {format_name(event.name)}" if event.name else f"when {format_expression(event.trigger)}")
        for event in model.events
        for target, value in event.assignments
        if target == name
    ]
    if lines:
        yield "Events assign it:"
        yield Code("\n".join(first_few(lines, len(lines), _EVENTS_SHOWN, "events")))


def _declaration(keyword: str, name: str, value: Expr | None) -> str:
    return f"{keyword} {format_name(name)}" + ("" if value is None else f" = {format_expression(value)}")


def _about_species(model: Model, species: Species) -> Iterator[Block]:
    declaration = _declaration("fixed species" if species.fixed else "species", species.name, species.initial)
    home = f" in {format_name(species.compartment)}" if species.compartment else ""
    yield Code(f"{declaration}{home}\n{format_name(species.name)}' = {_derivative(model, species)}")
    yield species.note


def _derivative(model: Model, species: Species) -> str:
    """From the species' own reactions alone, so that the size of the model hardly matters."""
    ode = next((ode for ode in model.odes if ode.species == species.name), None)
    if ode is not None:
        return format_expression(ode.derivative)
    name = species.name
    own = [] if species.fixed else [r for r in model.reactions if name in dict(r.reactants + r.products)]
    shown = tuple(own[:_REACTIONS_SHOWN])
    homes = compartments_of(model)
    partners = {other for reaction in shown for other, _ in reaction.reactants + reaction.products}
    involved = tuple(Species(other, compartment=homes.get(other)) for other in partners | {name})
    text = format_expression(derivatives(replace(model, species=involved, reactions=shown, odes=()))[name])
    return text if len(own) == len(shown) else f"{text}\n    + …  # {len(own) - len(shown):,} more reactions"


def _fate(species: str, result: Result, document: Document) -> Iterator[Block]:
    """What the reduction did with the species. Each outcome has a branch, for all there is to say on it."""
    if species in result.dropped:
        yield "Dropped: the observables do not need it."
    elif macro_variables := result.merged.get(species):
        shown = macro_variables[:_MACRO_VARIABLES_SHOWN]
        more = len(macro_variables) - len(shown)
        yield f"Merged into {', '.join(shown)}" + (f" and {more:,} more:" if more else ":")
        yield Code("\n".join(result.definitions.get(name, name) for name in shown))
    elif variable := result.scaled.get(species):
        yield "Kept in the reduced model, rescaled:"
        yield Code(result.definitions[variable])
    else:
        yield "Kept in the reduced model."
    yield from _why(species, document)
    yield result.headline


def _why(species: str, document: Document) -> Iterator[Block]:
    """The chain by which an observable depends on the species, and what keeps it from merging."""
    exploration, check = document.current_exploration, document.check
    if exploration is None or check is None:
        return

    def placed(reason: Reason) -> str:
        span = check.places.get(reason.subject)
        line = f" (line {document.positions.position(span.start).line + 1})" if span else ""
        return reason.words + line

    steps = chain(exploration.reasons.steps, species)
    if len(steps) > _STEPS_SHOWN + 1:
        half = _STEPS_SHOWN // 2
        gap = f"… {len(steps) - _STEPS_SHOWN:,} more steps"
        lines = [*map(placed, steps[:half]), gap, *map(placed, steps[-half:])]
    else:
        lines = list(map(placed, steps))
    if lines:
        yield "\n".join(["Why it is needed:", *(f"• {line}" for line in lines)])
    if rival := exploration.reasons.rivals.get(species):
        yield f"Why it does not merge: {placed(rival)}."


def _about_symbol(analysis: Analysis, offset: int) -> tuple[Span, list[Block]]:
    """`time`, an option, and a reaction, an event or an observable on its label and its keywords."""
    statement, start = analysis.source.statement_at(offset)
    token = next((token for token in statement.tokens if token.start <= offset - start < token.end), None)
    if token is None:
        return Span(offset, offset), []
    blocks: list[Block] = []
    items = analysis.contributions[analysis.source.indices_in(Span(offset, offset))[0]].items
    if token.type == "TIME":
        blocks = [Code("time"), "The time since the start."]
    elif statement.kind == "reaction" and token.type in ("LABEL", "ARROW", "BOTH_WAYS", *_LAWS):
        for reaction in items:
            if isinstance(reaction, Reaction):
                formula = format_expression(flux(reaction, compartments_of(analysis.draft)))
                blocks = [Code(f"flux = {formula}"), _LAWS["AT" if reaction.mass_action else "RATE"]]
    elif statement.kind == "event" and token.type in _EVENT_WORDS:
        blocks = [block for event in items if isinstance(event, Event) for block in event_help(event)]
    elif statement.kind == "option" and token in statement.tokens[1:2] and token.value in OPTION_HELP:
        blocks = [OPTION_HELP[token.value]]
    elif statement.kind == "observe" and token.type == "LABEL":
        for observable in items:
            if isinstance(observable, Observable) and observable.name == token.value:
                blocks = [Code(_declaration("observe", observable.name, observable.value)), _OBSERVABLE]
    return span_shifted(token.span, start), blocks
