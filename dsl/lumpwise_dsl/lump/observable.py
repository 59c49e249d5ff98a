"""One observable, given as text apart from its model."""

from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Span
from lumpwise_dsl.expr.builtins import CONSTANTS
from lumpwise_dsl.expr.graph import name, substitute
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.lump.semantics.contribution import Scope, interpret
from lumpwise_dsl.lump.semantics.names import NameJudge
from lumpwise_dsl.lump.syntax.keywords import StatementKind
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.model import Model, Observable
from lumpwise_dsl.model.aliases import called, shown_names
from lumpwise_dsl.model.inliner import callable_functions

_LISTED = 10


def parse_observable(text: str, model: Model) -> Observable:
    """`expr` or `name = expr`, in the model's names.

    The label of one of the model's observables stands for it, and a name on its own needs no backticks.
    A display name stands for the one name that has it.
    """
    groups: dict[StatementKind, list[str]] = {
        "species": [species.name for species in model.species],
        "parameter": [parameter.name for parameter in model.parameters],
        "compartment": [compartment.name for compartment in model.compartments],
        "let": [definition.name for definition in model.definitions],
        "function": [function.name for function in model.functions],
    }
    kinds = {declared: kind for kind, names in groups.items() for declared in names}
    alone = text.strip()
    if kinds.get(alone) in ("species", "let"):
        return Observable(name(alone))
    for observable in model.observables:
        if alone and observable.name == alone:
            return observable
    if alone not in kinds and called(alone, model):
        return Observable(name(only_one_called(alone, Span(0, len(text)), text, model)))

    signatures = {function.name: function.arguments for function in callable_functions(model).values()}
    statement = Statement(text, "observe")
    contribution = interpret(statement, Scope(signatures, frozenset(CONSTANTS).difference(kinds)))
    meant = {
        used: only_one_called(used, span, text, model)
        for used, span, role, _ in statement.mentions
        if role == "reference" and used not in kinds and not contribution.diagnostics and called(used, model)
    }
    displayed: dict[str, StatementKind] = {a.display: kinds[a.name] for a in model.aliases if a.name in kinds}
    judge = NameJudge(displayed | {used: kinds[key] for used, key in meant.items()} | kinds)
    diagnostics = list(contribution.diagnostics) or list(filter(None, map(judge.error, statement.mentions)))
    if not diagnostics and len(contribution.items) > 1:
        hint = "give each observable on its own"
        diagnostics = [Diagnostic("syntax", "expected one observable, found several", statement.span, hint)]
    if diagnostics:
        raise ModelError(diagnostics, text)
    assert isinstance(contribution.items[0], Observable)
    value, label = contribution.items[0]
    return Observable(substitute(value, {used: name(key) for used, key in meant.items()}), label)


def only_one_called(display: str, span: Span, text: str, model: Model) -> str:
    """Species and `let`s come before constants, which often repeat their display names."""
    candidates = called(display, model)
    changing = {item.name for group in (model.species, model.definitions) for item in group}
    candidates = [key for key in candidates if key in changing] or candidates
    if len(candidates) == 1:
        return candidates[0]
    shown = shown_names(model)
    homes = {species.name: species.compartment for species in model.species if species.compartment}
    listed = [
        format_name(key) + (f" in {format_name(shown.get(homes[key], homes[key]))}" if key in homes else "")
        for key in candidates[:_LISTED]
    ]
    more = f" and {len(candidates) - _LISTED} more" if len(candidates) > _LISTED else ""
    message = f"`{display}` is the display name of {', '.join(listed)}{more}"
    raise ModelError([Diagnostic("ambiguous-name", message, span, "name one of them by its id")], text)
