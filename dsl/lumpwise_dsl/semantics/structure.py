"""Faults in how a model's parts fit together: cycles, constants that vary, and species with two masters."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from lumpwise_dsl.diagnostics import Diagnostic, Subject
from lumpwise_dsl.dynamics import compartments_of, net_changes
from lumpwise_dsl.expressions import Expr, walk
from lumpwise_dsl.model import Model

# Stands for `time` among names, since no name is empty.
_TIME = ""
_CYCLE_SHOWN = 8

Mentioned = Mapping[Expr, tuple[str, ...]]


class Finding(NamedTuple):
    """A diagnostic with a subject. `culprit` is the name inside that subject which deserves the underline."""

    diagnostic: Diagnostic
    culprit: str = ""


def find_structure_faults(model: Model, mentioned: Mentioned) -> Iterator[Finding]:
    """Works on any model, also one with unknown names. `mentioned` is `mentioned_in(model)`."""
    functions = {function.name for function in model.functions}
    needs = {name: mentioned[formula] for name, formula in _formulas(model)}
    needs |= {f.name: _needed_by(f.body, functions, f.arguments) for f in model.functions}
    yield from _cycles(needs, model)
    yield from _varying_constants(model, needs)
    yield from _two_masters(model)
    yield from _mixed_compartments(model)


def mentioned_in(model: Model, known: Mentioned | None = None) -> Mentioned:
    """The names in each formula. `known` is this result for an earlier model with the same functions."""
    known = known or {}
    functions = {function.name for function in model.functions}
    return {formula: known.get(formula) or _needed_by(formula, functions) for _, formula in _formulas(model)}


def _formulas(model: Model) -> list[tuple[str, Expr]]:
    """A species' formula is its initial value."""
    groups = (model.parameters, model.compartments, model.definitions, model.species)
    return [(item[0], item[1]) for group in groups for item in group if item[1] and item[1].kind != "number"]


def _needed_by(expr: Expr, functions: set[str], arguments: Sequence[str] = ()) -> tuple[str, ...]:
    return tuple(
        node.text
        for node in walk([expr])
        if node.kind == "time"
        or (node.kind == "name" and node.text not in arguments)
        or (node.kind == "call" and node.text in functions)
    )


def _finding(code: str, message: str, hint: str, subject: Subject, culprit: str = "") -> Finding:
    return Finding(Diagnostic(code, message, hint=hint, subject=subject), culprit)


def _cycles(needs: Mapping[str, tuple[str, ...]], model: Model) -> Iterator[Finding]:
    species = {one.name for one in model.species}
    needed = set(chain.from_iterable(needs.values()))
    finished: set[str] = set()
    reported: set[str] = set()
    for root in needs:
        if root in finished or root not in needed:
            continue
        path, stack, depth = [root], [iter(needs[root])], {root: 0}
        while stack:
            name = next(stack[-1], None)
            if name is None:
                stack.pop()
                del depth[path[-1]]
                finished.add(path.pop())
            elif name in depth:
                if name not in reported:
                    reported.add(name)
                    yield _cycle(path[depth[name] :], species)
            elif name in needs and name not in finished:
                depth[name] = len(path)
                path.append(name)
                stack.append(iter(needs[name]))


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


def _varying_constants(model: Model, needs: Mapping[str, tuple[str, ...]]) -> Iterator[Finding]:
    constants = {p.name: "parameter" for p in model.parameters} | {
        c.name: "compartment" for c in model.compartments
    }
    counts = {
        count for r in model.reactions for _, count in r.reactants + r.products if count.kind != "number"
    }
    if not counts and constants.keys().isdisjoint(needs):
        return
    causes = _causes_of_change(model, needs, constants)

    def reason(culprit: str) -> str:
        cause = "`time`" if causes[culprit] == _TIME else f"the species `{causes[culprit]}`"
        return cause if culprit == causes[culprit] else f"{cause}, through `{culprit}`"

    for name, kind in constants.items():
        culprit = (
            next((needed for needed in needs[name] if needed in causes), None) if name in needs else None
        )
        if culprit is not None:
            message = f"the {kind} `{name}` must be constant, but depends on {reason(culprit)}"
            hint = "use `let` for a quantity that changes with time"
            yield _finding("not-constant", message, hint, ("name", name), culprit)

    functions = {function.name for function in model.functions}
    culprits = {
        count: needed for count in counts for needed in _needed_by(count, functions) if needed in causes
    }
    for index, reaction in enumerate(model.reactions if culprits else ()):
        for species, count in reaction.reactants + reaction.products:
            if count in culprits:
                message = f"the stoichiometry of `{species}` must be constant, but depends on {reason(culprits[count])}"
                hint = "move the part that changes into the rate of a reaction of its own"
                yield _finding("not-constant", message, hint, ("reaction", index), culprits[count])


def _causes_of_change(
    model: Model, needs: Mapping[str, tuple[str, ...]], constants: Mapping[str, str]
) -> dict[str, str]:
    """For each name that changes with time, a species that it depends on, or time itself."""
    causes = {species.name: species.name for species in model.species} | {_TIME: _TIME}
    users: dict[str, list[str]] = {}
    for name, needed in needs.items():
        if name not in constants:
            for other in needed:
                users.setdefault(other, []).append(name)
    queue = [name for name in users if name in causes]
    for name in queue:
        for user in users.get(name, ()):
            if user not in causes:
                causes[user] = causes[name]
                queue.append(user)
    return causes


def _two_masters(model: Model) -> Iterator[Finding]:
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
