"""Parameters that are written only inside a few constant expressions, such as `Km = (koff + kcat)/kon`.

The fewest expressions through which all parameters reach the equations are a minimum vertex cut of the expression
graph. Each becomes a parameter, and the model looks as it did.
"""

from collections.abc import Iterable
from dataclasses import replace
from random import Random

from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Algebra
from lumpwise.rescaling.declared import Declared
from lumpwise.rescaling.draft import Draft, names_in_equations, simplified
from lumpwise.rescaling.gradients import dependencies, gradients
from lumpwise_dsl.expr.graph import TIME, Expr, name, names_in, rebuild
from lumpwise_dsl.expr.walks import fold, walk
from lumpwise_dsl.model import Model, Parameter
from lumpwise_dsl.model.dependencies import Dependencies
from lumpwise_dsl.model.inliner import Inliner, callable_functions, formulas
from lumpwise_dsl.model.traversal import map_formulas
from lumpwise_dsl.model.usage import dynamic_expressions, fresh_name

# A node's entrance (False) or its exit (True). One unit of flow fits between the two.
Gate = tuple[Expr, bool]


def with_subexpressions(draft: Draft, declared: Declared, random: Random, budget: Budget) -> Draft:
    """For a draft whose parameters still stand for themselves."""
    model = draft.model
    users, outlets = _constant_graph(draft)
    cut = _minimum_cut([name(key) for key in draft.parameters], users, outlets, budget)
    inline = Inliner(formulas(model), callable_functions(model))
    meanings = {node: fold(inline(node), _tidied) for node in cut}
    kept = _independent(meanings, random, budget)
    if any(not declared.ball(meanings[node]).is_finite() for node in kept) or not any(
        node.args for node in kept
    ):
        return draft

    observed = {*draft.eliminated, *names_in(*(observable.value for observable in model.observables))}
    holders = {value: key for key, value, _ in (*model.parameters, *model.definitions) if key not in observed}
    taken = model.declared_names()
    labels = {
        node: holders.get(node) or fresh_name(names_in(meanings[node])[0], taken)
        for node in kept
        if node.args
    }
    done = {node: name(label) for node, label in labels.items()}
    model = map_formulas(model, lambda value: fold(value, rebuild, done))
    new = set(labels.values())
    model = replace(
        model,
        parameters=(*(p for p in model.parameters if p.name not in new), *map(Parameter, labels.values())),
        definitions=tuple(d for d in model.definitions if d.name not in new),
    )
    parameters = {**draft.parameters, **{label: meanings[node] for node, label in labels.items()}}
    used = names_in_equations(model)
    return replace(draft, model=model, parameters={k: v for k, v in parameters.items() if k in used})


def _tidied(node: Expr, args: list[Expr]) -> Expr:
    return simplified(node, args) if args else node


def _constant_graph(draft: Draft) -> tuple[dict[Expr, list[Expr]], set[Expr]]:
    """The constant nodes that use each constant node, and those that the equations read directly."""
    model, named = draft.model, formulas(draft.model)
    roots = [*dynamic_expressions(model), *map(name, draft.eliminated), *_in_reactions(model)]
    changing = {TIME, *map(name, {*draft.variables, *model.assigned_names()})}
    used = [each for each in Dependencies(named).reached(roots) if each.kind == "name" and each.text in named]
    users: dict[Expr, list[Expr]] = {}
    outlets = set(roots)
    for node in walk([*(part for each in used for part in (named[each.text], each)), *roots]):
        inputs = [named[node.text]] if node.kind == "name" and node.text in named else node.args
        if node in changing or not changing.isdisjoint(inputs):
            changing.add(node)
            outlets.update(inputs)
        else:
            for each in inputs:
                users.setdefault(each, []).append(node)
    return users, outlets


def _in_reactions(model: Model) -> Iterable[Expr]:
    """What mass action multiplies by, and what concentrations are divided by."""
    sides = (side for r in model.reactions if r.mass_action for side in (r.reactants, r.products))
    yield from (name(species) for side in sides for species, _ in side)
    yield from (name(species.compartment) for species in model.species if species.compartment)


def _minimum_cut(
    sources: list[Expr], users: dict[Expr, list[Expr]], outlets: set[Expr], budget: Budget
) -> list[Expr]:
    """The one nearest to the sources, so that nothing changes where no parameter is saved."""
    carrying: set[Expr] = set()
    feeder: dict[Expr, Expr] = {}

    def search(starts: list[Expr]) -> tuple[dict[Gate, Gate | None], Gate | None]:
        came: dict[Gate, Gate | None] = {(source, False): None for source in starts}
        queue = list(came)
        for gate in queue:
            node, is_exit = gate
            if is_exit and node in outlets:
                return came, gate
            if is_exit:
                steps = [(user, False) for user in users.get(node, ())] + [(node, False)] * (node in carrying)
            else:
                steps = [(feeder[node], True)] if node in feeder else [(node, True)] * (node not in carrying)
            for step in steps:
                if step not in came:
                    came[step] = gate
                    queue.append(step)
        return came, None

    blocked = []
    for source in sources:
        budget.check()
        came, gate = search([source])
        blocked += [source] * (gate is None)
        while gate is not None and (before := came[gate]) is not None:
            if before[0] is gate[0]:
                carrying ^= {gate[0]}
            elif before[1]:
                feeder[gate[0]] = before[0]
            else:
                del feeder[before[0]]
            gate = before
    reached = search(blocked)[0] | {(source, False): None for source in sources}
    return [node for node, is_exit in reached if not is_exit and (node, True) not in reached]


def _independent(meanings: dict[Expr, Expr], random: Random, budget: Budget) -> list[Expr]:
    """Without the groups in which one node is a function of others, as `a*b` is of `b*a`: it would be set apart."""
    if not any(node.args for node in meanings):
        return []
    algebra, nodes = Algebra([]), list(meanings)
    functions = list(map(Normalizer(Canonical(algebra), {}, {}, {}), meanings.values()))
    leaves = [index for index, atom in enumerate(algebra.atoms) if atom.kind == "parameter"]
    rows = dict(enumerate(gradients(algebra, functions, leaves, random)))
    spoiled = {index for group in dependencies(rows, budget) for index in group}
    while True:
        touched = {atom for index in spoiled if nodes[index].args for atom in rows[index]}
        more = {index for index, row in rows.items() if not touched.isdisjoint(row)} - spoiled
        if not more:
            return [node for index, node in enumerate(nodes) if index not in spoiled]
        spoiled |= more
