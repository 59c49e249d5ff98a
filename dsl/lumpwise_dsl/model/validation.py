"""The guarantees of `lumpwise_dsl.model`, for readers that build a Model without the `.lump` parser."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from lumpwise_dsl.diagnostics import Diagnostic, Subject
from lumpwise_dsl.diagnostics.speller import Speller
from lumpwise_dsl.expr import graph
from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.expr.signatures import count_error
from lumpwise_dsl.expr.walks import nodes_in, walk
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.inliner import callable_functions
from lumpwise_dsl.model.structure import find_structure_errors, start_dependencies
from lumpwise_dsl.model.traversal import formulas_of

_SUGGESTIONS = 50


def validate(model: Model) -> list[Diagnostic]:
    """Every broken guarantee, each with its `subject`. An unknown name is reported where it first occurs."""
    return [
        *_declaration_errors(model),
        *_expression_errors(model),
        *(finding.diagnostic for finding in find_structure_errors(model, start_dependencies(model))),
    ]


def _declaration_errors(model: Model) -> Iterator[Diagnostic]:
    groups = (model.parameters, model.compartments, model.species, model.functions, model.definitions)
    for name, count in Counter(item.name for group in groups for item in group).items():
        if count > 1:
            yield Diagnostic("duplicate-name", f"`{name}` is declared more than once", subject=("name", name))
        if not name:
            yield Diagnostic("syntax", "a name is empty", subject=("name", name))
    for name, arguments, _, _ in model.functions:
        if name in BUILTINS:
            yield Diagnostic("reserved-name", f"`{name}` is a built-in function", subject=("name", name))
        if len(set(arguments)) < len(arguments):
            yield Diagnostic(
                "duplicate-name", f"two arguments of `{name}` have one name", subject=("name", name)
            )
    compartments = {None, *(compartment.name for compartment in model.compartments)}
    for one in model.species:
        if one.compartment not in compartments:
            yield Diagnostic(
                "wrong-kind", f"`{one.compartment}` is not a compartment", subject=("name", one.name)
            )
    species = {one.name for one in model.species}
    for name, count in Counter(ode.species for ode in model.odes).items():
        if count > 1:
            yield Diagnostic("duplicate-ode", f"`{name}` has more than one ODE", subject=("ode", name))
        if name not in species:
            yield Diagnostic(
                "wrong-kind", f"`{name}` has an ODE, but is not a species", subject=("ode", name)
            )
    for index, reaction in enumerate(model.reactions):
        for name, _ in reaction.reactants + reaction.products:
            if name not in species:
                species.add(name)
                message = f"`{name}` takes part in a reaction, but is not a species"
                yield Diagnostic("wrong-kind", message, subject=("reaction", index))


def _expression_errors(model: Model) -> Iterator[Diagnostic]:
    signatures = {name: function.arguments for name, function in callable_functions(model).items()}
    values = model.declared_names() - {function.name for function in model.functions}
    unknown: list[tuple[Subject, Expr]] = []
    # What is right is passed over. Going through the expressions in order takes far longer than through all at once.
    nodes = nodes_in(formulas_of(model))
    calls = {(node.text, len(node.args)) for node in nodes if node.kind == "call"}
    is_right = values.issuperset([node.text for node in nodes if node.kind == "name"]) and not any(
        (key not in signatures and key not in BUILTINS) or count_error(key, count, signatures.get(key))
        for key, count in calls
    )
    checked: set[Expr] = nodes if is_right else set()
    for subject, root, arguments in _expressions(
        replace(model, reactions=()) if is_right else model, checked
    ):
        # What is fine inside a function, by its arguments, may not be outside it.
        seen = set() if arguments else checked
        for node in walk([root], seen):
            seen.add(node)
            if node.kind == "name" and node.text not in values and node.text not in arguments:
                unknown.append((subject, node))
            elif node.kind == "call":
                if node.text not in signatures and node.text not in BUILTINS:
                    unknown.append((subject, node))
                elif diagnostic := count_error(node.text, len(node.args), signatures.get(node.text)):
                    yield replace(diagnostic, subject=subject)
    if not unknown:
        return
    spellers = {"name": Speller(sorted(values)), "call": Speller([*signatures, *BUILTINS])}
    for count, (subject, node) in enumerate(unknown):
        close = spellers[node.kind].closest(node.text) if count < _SUGGESTIONS else None
        suggestion = f"; did you mean `{close}`?" if close else ""
        if node.kind == "name":
            yield Diagnostic("unknown-name", f"unknown name `{node.text}`{suggestion}", subject=subject)
        else:
            yield Diagnostic(
                "unknown-function", f"unknown function `{node.text}`{suggestion}", subject=subject
            )


def _expressions(model: Model, checked: set[Expr]) -> Iterator[tuple[Subject, Expr, tuple[str, ...]]]:
    """Each expression with its subject and the names that it may use besides the model's."""
    for group in (model.parameters, model.compartments, model.species, model.definitions):
        for item in group:
            if item[1] is not None and item[1].kind != "number":
                yield ("name", item.name), item[1], ()
    for function in model.functions:
        yield ("name", function.name), function.body, function.arguments
    for index, reaction in enumerate(model.reactions):
        for _, count in reaction.reactants + reaction.products:
            if count not in checked:
                yield ("reaction", index), count, ()
        for rate in (reaction.rate, reaction.backward):
            if rate is not None and rate not in checked:
                yield ("reaction", index), rate, ()
    for ode in model.odes:
        yield ("ode", ode.species), ode.derivative, ()
    functions = {function.name for function in model.functions}
    for index, event in enumerate(model.events):
        targets = [graph.name(target) for target, _ in event.assignments if target not in functions]
        for formula in (*formulas_of(event), *targets):
            yield ("event", index), formula, ()
    for index, observable in enumerate(model.observables):
        yield ("observable", index), observable.value, ()
