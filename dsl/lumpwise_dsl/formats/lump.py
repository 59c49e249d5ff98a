"""The `.lump` language."""

from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Reading
from lumpwise_dsl.expressions import name
from lumpwise_dsl.formats.options import DEFAULT_OPTIONS, ReadOptions
from lumpwise_dsl.functions import CONSTANTS
from lumpwise_dsl.inlining import callable_functions
from lumpwise_dsl.model import Model, Observable
from lumpwise_dsl.semantics.analysis import analyze
from lumpwise_dsl.semantics.meaning import Scope, interpret
from lumpwise_dsl.semantics.names import NameJudge
from lumpwise_dsl.syntax.keywords import StatementKind
from lumpwise_dsl.syntax.statements import Statement
from lumpwise_dsl.writing import write_model


def read(text: str, options: ReadOptions = DEFAULT_OPTIONS) -> Reading:
    """No option bears on this format."""
    return analyze(text).reading


def write(model: Model) -> str:
    return write_model(model)


def parse_observable(text: str, model: Model) -> Observable:
    """`expr` or `name = expr`, in the model's names. Whether it is linear is for the engine to say.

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
    meaning = interpret(statement, Scope(signatures, frozenset(CONSTANTS).difference(kinds)))
    faults = list(meaning.faults) or list(filter(None, map(NameJudge(kinds).fault, statement.mentions)))
    if not faults and len(meaning.items) > 1:
        hint = "give each observable on its own"
        faults = [Diagnostic("syntax", "expected one observable, found several", statement.span, hint)]
    if faults:
        raise ModelError(faults, text)
    assert isinstance(meaning.items[0], Observable)
    return meaning.items[0]
