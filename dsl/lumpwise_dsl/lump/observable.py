"""One observable, given as text apart from its model."""

from lumpwise_dsl.diagnostics import Diagnostic, ModelError
from lumpwise_dsl.expr.builtins import CONSTANTS
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.lump.semantics.contribution import Scope, interpret
from lumpwise_dsl.lump.semantics.names import NameJudge
from lumpwise_dsl.lump.syntax.keywords import StatementKind
from lumpwise_dsl.lump.syntax.statements import Statement
from lumpwise_dsl.model import Model, Observable
from lumpwise_dsl.model.inliner import callable_functions


def parse_observable(text: str, model: Model) -> Observable:
    """`expr` or `name = expr`, in the model's names.

    The label of one of the model's observables stands for it, and a name on its own needs no backticks.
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

    signatures = {function.name: function.arguments for function in callable_functions(model).values()}
    statement = Statement(text, "observe")
    contribution = interpret(statement, Scope(signatures, frozenset(CONSTANTS).difference(kinds)))
    diagnostics = list(contribution.diagnostics) or list(
        filter(None, map(NameJudge(kinds).error, statement.mentions))
    )
    if not diagnostics and len(contribution.items) > 1:
        hint = "give each observable on its own"
        diagnostics = [Diagnostic("syntax", "expected one observable, found several", statement.span, hint)]
    if diagnostics:
        raise ModelError(diagnostics, text)
    assert isinstance(contribution.items[0], Observable)
    return contribution.items[0]
