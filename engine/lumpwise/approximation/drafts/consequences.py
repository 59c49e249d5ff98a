"""What follows exactly from a step: zeros spread, unneeded parts go, and new conserved totals replace states."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from flint import fmpq, fmpq_mat

from lumpwise.approximation.drafts import Draft, Form, rewritten, without_states
from lumpwise.lumping.reduced.tidy import tidy_combination, tidy_product, tidy_sum
from lumpwise.lumping.reduction import linear_combination
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, Rational, rebuild, substitute
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.model import Function, Parameter, Species
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.inliner import callable_functions
from lumpwise_dsl.model.traversal import formulas_of
from lumpwise_dsl.model.usage import fresh_name


def settled(draft: Draft) -> Draft:
    draft = pruned(draft)
    laws = conservation_laws(draft)
    for species, law in laws.items():
        draft = _eliminated(draft, species, law)
    return pruned(draft) if laws else draft


def with_zero(draft: Draft, species: str) -> Draft:
    """Raises ZeroDivisionError."""
    functions, zeros = callable_functions(draft.frame), {species}
    draft = replace(without_states(draft, zeros), lets={**draft.lets, species: ZERO})
    known = set(zeros)
    while zeros:
        draft = rewritten(draft, zeros, partial(at_zero, zeros=known, functions=functions))
        pools = {key: {m: c for m, c in pool.items() if m not in zeros} for key, pool in draft.pools.items()}
        draft = replace(draft, pools=pools)
        zeros = {key for key, value in draft.lets.items() if value is ZERO} - known
        known |= zeros
    return draft


def at_zero(expr: Expr, zeros: set[str], functions: Mapping[str, Function]) -> Expr:
    """Exponents count as positive. Raises ZeroDivisionError."""

    def simplified(node: Expr, args: list[Expr]) -> Expr:
        if node.kind == "name":
            return ZERO if node.text in zeros else node
        if ZERO not in args:
            return rebuild(node, args)
        if node.kind == "reciprocal":
            raise ZeroDivisionError
        if node.kind == "product" or (node.kind == "power" and args[0] is ZERO):
            return ZERO
        if node.kind == "call" and node.text in functions:
            _, arguments, body, _ = functions[node.text]
            given = dict(zip(arguments, args, strict=True))
            body = at_zero(body, {key for key, value in given.items() if value is ZERO}, functions)
            return substitute(body, given)
        return rebuild(node, args)

    return fold(expr, simplified)


def uses(draft: Draft) -> dict[str, list[str]]:
    """The names that each name's course depends on directly."""
    names = draft.memo.names
    graph: dict[str, list[str]] = {state: [] for state in draft.states}
    for flux in draft.fluxes.values():
        for state in flux.changes:
            graph[state] += names(flux.rate)
    graph |= {key: names(value) for key, value in draft.lets.items()}
    graph |= {key: names(balance.net) for key, balance in draft.balances.items()}
    graph |= {key: list(pool) for key, pool in draft.pools.items()}
    for event in draft.frame.events:
        timing = [key for part in formulas_of(event._replace(assignments=())) for key in names(part)]
        for target, value in event.assignments:
            graph[target] = [*graph.get(target, ()), *timing, *names(value)]
    return graph


def needed(draft: Draft, graph: Mapping[str, Sequence[str]], cut: str = "") -> set[str]:
    """What the observables and the protected species depend on, other than through `cut`."""
    queue = [*draft.protected, *(key for o in draft.frame.observables for key in draft.memo.names(o.value))]
    reached = set(queue)
    for key in queue:
        for used in graph.get(key, ()) if key != cut else ():
            if used not in reached:
                reached.add(used)
                queue.append(used)
    return reached


def pruned(draft: Draft) -> Draft:
    kept = needed(draft, uses(draft))
    events = (
        e._replace(assignments=tuple(a for a in e.assignments if a[0] in kept)) for e in draft.frame.events
    )
    return replace(
        without_states(draft, draft.states.keys() - kept),
        frame=replace(draft.frame, events=tuple(event for event in events if event.assignments)),
        lets={key: value for key, value in draft.lets.items() if key in kept},
        pools={key: value for key, value in draft.pools.items() if key in kept},
        balances={key: value for key, value in draft.balances.items() if key in kept},
    )


def conservation_laws(draft: Draft) -> dict[str, dict[str, Rational]]:
    """The sums of amounts that no flux changes, each by the member that it is solved for.

    That is its largest, since a small difference of large numbers would magnify every error.
    """
    assigned = draft.frame.assigned_names()
    observed = {key for o in draft.frame.observables for key in draft.memo.names(o.value)}

    def amount(state: str) -> tuple[bool, float]:
        size = draft.sizes[state]
        return state not in draft.protected, size.peak * size.volume / (2 if state in observed else 1)

    states = sorted((state for state in draft.states if state not in assigned), key=amount)
    columns = {state: index for index, state in enumerate(states)}
    matrix = fmpq_mat(max(len(draft.fluxes), 1), len(states))
    for row, flux in enumerate(draft.fluxes.values()):
        for state, change in flux.changes.items():
            if state in columns:
                matrix[row, columns[state]] = fmpq(change.numerator, change.denominator)
    echelon, rank = matrix.rref()
    pivots: list[int] = []
    laws = {}
    for column, state in enumerate(states):
        if len(pivots) < rank and echelon[len(pivots), column]:
            pivots.append(column)
        elif state not in draft.protected:
            entries = {states[pivot]: echelon[row, column] for row, pivot in enumerate(pivots)}
            law = {key: -Fraction(int(entry.p), int(entry.q)) for key, entry in entries.items() if entry}
            laws[state] = {key: law[key] for key in draft.states if key in law}
    return {state: dict(laws[state]) for state in draft.states if state in laws}


def held(draft: Draft, state: str) -> Draft:
    """The state becomes a fixed species."""
    species = (*draft.frame.species, draft.states[state]._replace(fixed=True))
    return replace(without_states(draft, [state]), frame=replace(draft.frame, species=species))


def summed(draft: Draft, weights: Form) -> tuple[Form, Expr]:
    """What a sum of states stands for in the original, and its initial value."""
    terms: dict[str, list[Expr]] = {}
    for state, weight in weights.items():
        for species, coefficient in draft.forms[state].items():
            terms.setdefault(species, []).append(tidy_product([weight, coefficient]))
    form = {species: tidy_sum(parts) for species, parts in terms.items()}
    start = tidy_combination((weight, draft.states[state].initial) for state, weight in weights.items())
    return {species: coefficient for species, coefficient in form.items() if coefficient is not ZERO}, start


def _eliminated(draft: Draft, species: str, others: Mapping[str, Rational]) -> Draft:
    if not others:
        return held(draft, species)
    weights = {member: draft.weight(member, species, count) for member, count in others.items()}
    form, start = summed(draft, {species: ONE, **weights})
    taken, frame = set(draft.taken), draft.frame
    total = fresh_name(f"{species}_total", taken)
    note = f"{linear_combination(form)}, which never changes" if len(form) <= 8 else "a conserved total"
    # No parameter's formula can mention a fixed species, or a parameter that an event assigns.
    changing = frame.assigned_names().union(each.name for each in frame.species)
    if start.kind == "number" or changing.isdisjoint(reachable_names(frame, [start])):
        frame = replace(frame, parameters=(*frame.parameters, Parameter(total, start, note)))
    else:
        frame = replace(frame, species=(*frame.species, Species(total, start, fixed=True, note=note)))
    return replace(
        without_states(draft, [species]),
        frame=frame,
        pools={
            **draft.pools,
            species: {total: ONE} | {member: -weight for member, weight in weights.items()},
        },
        forms={**draft.forms, total: form},
        totals={**draft.totals, total: species},
        taken=frozenset(taken),
    )
