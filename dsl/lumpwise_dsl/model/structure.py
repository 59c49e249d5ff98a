"""Errors in how a model's parts fit together: cycles, constants that vary, and changes to what cannot take them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from lumpwise_dsl.diagnostics import Diagnostic, Subject
from lumpwise_dsl.expr.graph import TIME, Expr, name
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.dependencies import Dependencies, Mention, mentions, start_values
from lumpwise_dsl.model.dynamics import compartments_of, net_changes, stoichiometries

_CYCLE_SHOWN = 8
_CHANGING_VOLUME = (
    "for a volume that changes, let the species be amounts, and divide by the volume in the rates"
)


class Finding(NamedTuple):
    """A diagnostic with a subject. `culprit` is the name inside that subject which deserves the underline."""

    diagnostic: Diagnostic
    culprit: str = ""


def find_structure_errors(
    model: Model, dependencies: Dependencies, counts: set[Expr] | None = None
) -> Iterator[Finding]:
    """Works on any model, also one with unknown names. `dependencies` is `start_dependencies(model)`.

    `counts` has at least the stoichiometries that are no numbers, if the caller knows them.
    """
    yield from _cycles(dependencies.graph, model)
    yield from _varying_constants(model, dependencies, stoichiometries(model) if counts is None else counts)
    yield from _reactions_against_odes(model)
    yield from _mixed_compartments(model)
    yield from _event_targets(model)


def start_dependencies(model: Model, earlier: Dependencies | None = None) -> Dependencies:
    """A species' formula is its initial value."""
    return Dependencies(start_values(model), model.functions, earlier)


def _finding(code: str, message: str, hint: str, subject: Subject, culprit: str = "") -> Finding:
    return Finding(Diagnostic(code, message, hint=hint, subject=subject), culprit)


def _cycles(needs: Mapping[Mention, list[Mention]], model: Model) -> Iterator[Finding]:
    species = {one.name for one in model.species}
    needed = set(chain.from_iterable(needs.values()))
    finished: set[Mention] = set()
    reported: set[Mention] = set()
    for root in needs:
        if root in finished or root not in needed:
            continue
        path, stack, depth = [root], [iter(needs[root])], {root: 0}
        while stack:
            used = next(stack[-1], None)
            if used is None:
                stack.pop()
                del depth[path[-1]]
                finished.add(path.pop())
            elif used in depth:
                if used not in reported:
                    reported.add(used)
                    yield _cycle([each.text for each in path[depth[used] :]], species)
            elif used in needs and used not in finished:
                depth[used] = len(path)
                path.append(used)
                stack.append(iter(needs[used]))


def _cycle(names: list[str], species: set[str]) -> Finding:
    first = names[0]
    shown = names if len(names) <= _CYCLE_SHOWN else [*names[: _CYCLE_SHOWN - 1], "…", names[-1]]
    message = f"`{first}` is defined in terms of itself"
    if len(names) > 1:
        message += f": {' → '.join([*shown, first])}"
    hint = (
        "define one of these without the others"
        if len(names) > 1
        else "a formula cannot mention its own name"
    )
    if not species.isdisjoint(names):
        hint = "in an initial value, a species stands for its own initial value; give one of them a number"
    return _finding("cycle", message, hint, ("name", first), names[1 % len(names)])


def _varying_constants(model: Model, dependencies: Dependencies, counts: set[Expr]) -> Iterator[Finding]:
    constants = {p.name: "parameter" for p in model.parameters} | {
        c.name: "compartment" for c in model.compartments
    }
    counts = {count for count in counts if count.kind != "number"}
    formulas = [user for user in dependencies.graph if user.kind == "name" and user.text in constants]
    if not counts and not formulas:
        return
    assigned = model.assigned_names().intersection(p.name for p in model.parameters)
    varying = [TIME, *(name(s.name) for s in model.species), *map(name, sorted(assigned))]
    causes = dependencies.dependents(varying, apart=constants)

    def reason(culprit: Mention) -> str:
        cause = "`time`" if causes[culprit] is TIME else f"the species `{causes[culprit].text}`"
        if causes[culprit].text in assigned:
            cause = f"`{causes[culprit].text}`, which an event assigns"
        return cause if culprit is causes[culprit] else f"{cause}, through `{culprit.text}`"

    for constant in formulas:
        others = (
            used for used in dependencies.direct(constant) if causes.get(used, constant) is not constant
        )
        if culprit := next(others, None):
            key = constant.text
            message = f"the {constants[key]} `{key}` must be constant, but depends on {reason(culprit)}"
            hint = "use `let` for a quantity that changes with time"
            if key in assigned:
                message = (
                    f"the parameter `{key}` must start from a constant, but depends on {reason(culprit)}"
                )
                hint = f"declare `{key}` as a `fixed species`, whose initial value may depend on anything"
            elif constants[key] == "compartment":
                hint = _CHANGING_VOLUME
            yield _finding("not-constant", message, hint, ("name", key), culprit.text)

    culprits = {count: used for count in counts for used in mentions(count) if used in causes}
    for index, reaction in enumerate(model.reactions if culprits else ()):
        for species, count in reaction.reactants + reaction.products:
            if count in culprits:
                message = f"the stoichiometry of `{species}` must be constant, but depends on {reason(culprits[count])}"
                hint = "move the part that changes into the rate of a reaction of its own"
                yield _finding("not-constant", message, hint, ("reaction", index), culprits[count].text)


def _reactions_against_odes(model: Model) -> Iterator[Finding]:
    governed = {ode.species for ode in model.odes} - {s.name for s in model.species if s.fixed}
    for index, reaction in enumerate(model.reactions if governed else ()):
        if governed.isdisjoint([species for species, _ in reaction.reactants + reaction.products]):
            continue
        for species in [species for species in net_changes(reaction) if species in governed]:
            governed.remove(species)
            message = f"`{species}` has an ODE, so no reaction may change it"
            hint = "a species has reactions or an ODE: move this change into the ODE, or declare the species `fixed`"
            yield _finding("reaction-and-ode", message, hint, ("reaction", index), species)


def _mixed_compartments(model: Model) -> Iterator[Finding]:
    homes = compartments_of(model)
    for index, reaction in enumerate(model.reactions if len(set(homes.values())) > 1 else ()):
        if not reaction.mass_action:
            continue
        for side in (reaction.reactants, reaction.products if reaction.backward is not None else ()):
            places = list(dict.fromkeys(homes[species] for species, _ in side if species in homes))
            if len(places) > 1:
                message = f"`@` needs its reactants in one compartment, but they lie in `{places[0]}` and `{places[1]}`"
                hint = "give the whole flux, an amount per time, with `rate`"
                yield _finding("mixed-compartments", message, hint, ("reaction", index))
                break


def _event_targets(model: Model) -> Iterator[Finding]:
    if not model.events:
        return
    formula_hint = (
        "it equals its formula at all times; assign what that depends on, or declare it with `parameter`"
    )
    unfit = {
        **{d.name: ("a named formula", formula_hint) for d in model.definitions},
        **{c.name: ("a compartment", _CHANGING_VOLUME) for c in model.compartments},
        **{f.name: ("a function", "an event assigns species and parameters") for f in model.functions},
    }
    for index, event in enumerate(model.events):
        for target, count in Counter(target for target, _ in event.assignments).items():
            if target in unfit:
                kind, hint = unfit[target]
                message = f"`{target}` is {kind}, so no event can assign it"
                yield _finding("wrong-kind", message, hint, ("event", index), target)
            elif count > 1:
                message = f"this event assigns `{target}` more than once"
                hint = "all right-hand sides are evaluated before any is assigned, so join them in one"
                yield _finding("duplicate-assignment", message, hint, ("event", index), target)
