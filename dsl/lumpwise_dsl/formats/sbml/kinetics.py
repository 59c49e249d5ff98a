"""Turning kinetic laws into what a person would write: `@` for mass action, and shorthands."""

from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import replace

from lumpwise_dsl.expr.graph import (
    ONE,
    Expr,
    call,
    is_number,
    multiply,
    name,
    names_in,
    rebuild,
    reciprocal,
    written_size,
)
from lumpwise_dsl.expr.rate_laws import factors_of, use_shorthands, without
from lumpwise_dsl.expr.walks import fold, nodes_in
from lumpwise_dsl.model import Function, Model, Reaction, Side
from lumpwise_dsl.model.dependencies import Dependencies, depends_on
from lumpwise_dsl.model.dynamics import compartments_of, side_compartment
from lumpwise_dsl.model.inliner import Inliner
from lumpwise_dsl.model.traversal import all_formulas, formulas_of, map_formulas

# A function is not written out where that would give more nodes than this.
_READABLE_SIZE = 300


def recognise_kinetics(model: Model, keep_formulas: bool, fluxes: Container[str] = ()) -> Model:
    """The same dynamics. With `keep_formulas`, functions and written-out laws stay, and only `@` is found,
    in the reactions that are not labelled among `fluxes`.

    Otherwise a function goes where it only wraps a familiar law or serves one reaction, as COPASI's do.
    """
    laws = _Laws(model)
    if keep_formulas:
        kept = (r if r.name in fluxes else laws.mass_action(r, r.rate) or r for r in model.reactions)
        return replace(model, reactions=tuple(kept))
    functions = {function.name: function for function in model.functions}
    nodes = nodes_in(all_formulas(model))
    if any(node.kind == "power" and node.args[1].kind != "number" for node in nodes):
        done: dict[Expr, Expr] = {}
        model = map_formulas(model, lambda formula: fold(formula, _with_bar, done))
        functions = {key: f._replace(body=fold(f.body, _with_bar, done)) for key, f in functions.items()}
    any_called = bool(functions) and any(node.text in functions for node in nodes)
    roots = [root for root in all_formulas(model) if root.args or root.kind == "call"] if any_called else []
    calls = {root: [node for node in nodes_in([root]) if node.text in functions] for root in roots}
    uses = Counter(node.text for root in roots for node in calls[root] if node.kind == "call")
    single = {key: f for key, f in functions.items() if uses[key] == 1 or f.body.kind in ("name", "number")}
    inline_all, inline_single = Inliner({}, functions), Inliner({}, single)

    def tidy(reaction: Reaction) -> Reaction:
        rate = reaction.rate
        written_out = _if_readable(inline_all(rate), rate) if calls.get(rate) else rate
        simple = laws.mass_action(reaction, written_out)
        if simple and not laws.adds_volumes(simple, written_out):
            return simple
        short = laws.shorten(written_out)
        if short and all(node.kind != "negative" for node in nodes_in([written_out])):
            # SBML and Antimony call a reaction reversible unless told otherwise.
            reaction = reaction._replace(reversible=False)
        if short is None and written_out is not rate:
            rate = _if_readable(inline_single(rate), rate)
        return reaction._replace(rate=short or cancel_volumes(rate, laws.volumes))

    tidied = replace(
        model,
        reactions=tuple(map(tidy, model.reactions)),
        definitions=tuple(d._replace(value=laws.shorten(d.value) or d.value) for d in model.definitions),
        odes=tuple(o._replace(derivative=laws.shorten(o.derivative) or o.derivative) for o in model.odes),
    )
    if not any_called:
        return replace(tidied, functions=tuple(functions.values()))
    never_called = [call(key) for key in functions if not uses[key]]
    return replace(
        tidied, functions=_needed(tuple(functions.values()), [*formulas_of(tidied), *never_called])
    )


def nonzero_volumes(model: Model) -> set[Expr]:
    """The compartments that can be cancelled from above and below a bar."""
    return {name(c.name) for c in model.compartments if c.size and c.size.kind == "number" and c.size.value}


def cancel_volumes(expr: Expr, volumes: Container[Expr]) -> Expr:
    if expr.kind == "name":
        return expr
    if expr.kind == "negative":
        return -cancel_volumes(expr.args[0], volumes)
    factors = factors_of(expr)
    for volume in [factor for factor in factors if factor in volumes]:
        left = without(factors, (volume, reciprocal(volume)))
        factors = factors if left is None else left
    return multiply(factors)


class _Laws:
    def __init__(self, model: Model) -> None:
        self.volumes = nonzero_volumes(model)
        self._compartments = {name(compartment.name) for compartment in model.compartments}
        self._homes = compartments_of(model)
        self._species = {name(species.name) for species in model.species}
        dependencies = Dependencies({d.name: d.value for d in model.definitions}, model.functions)
        self._stateful = dependencies.dependents(self._species)

    def shorten(self, expr: Expr) -> Expr | None:
        """The expression with shorthands, if it has any. A volume stays in front of them."""
        factors = factors_of(cancel_volumes(expr, self.volumes))
        rest = multiply(factor for factor in factors if factor not in self._compartments)
        short = use_shorthands(rest, lambda text: name(text) in self._stateful)
        if short is rest:
            return None
        return multiply([*(factor for factor in factors if factor in self._compartments), short])

    def adds_volumes(self, reaction: Reaction, flux: Expr) -> bool:
        """Whether `@` would put a size into an equation only to divide by it again: the law has none, and the
        reaction leaves its compartment.
        """
        if len({self._homes.get(species) for species, _ in reaction.reactants + reaction.products}) < 2:
            return False
        sources = (reaction.reactants, reaction.products if reaction.backward else ())
        sizes = {home for side in sources if (home := side_compartment(side, self._homes))}
        return not sizes.issubset(names_in(flux))

    def mass_action(self, reaction: Reaction, flux: Expr) -> Reaction | None:
        factors = factors_of(flux)
        forward = self._constant(factors, reaction.reactants)
        # With nothing on its left, a reaction gains nothing from `@` unless its flux is constant.
        if forward and (reaction.reactants or not depends_on(forward, self._stateful)):
            return reaction._replace(rate=forward, mass_action=True, reversible=False)
        differences = [f for f in factors if f.kind == "sum" and depends_on(f, self._stateful)]
        if len(differences) != 1 or len(differences[0].args) != 2:
            return None
        common = without(factors, differences) or []
        gain, loss = sorted(differences[0].args, key=lambda term: term.kind == "negative")
        if gain.kind == "negative" or loss.kind != "negative":
            return None
        forward = self._constant(common + factors_of(gain), reaction.reactants)
        backward = self._constant(common + factors_of(-loss), reaction.products)
        if forward and backward:
            return reaction._replace(rate=forward, backward=backward, mass_action=True, reversible=True)
        return None

    def _constant(self, factors: list[Expr], side: Side) -> Expr | None:
        """The `k` for which `side -> ... @ k` has these factors as its flux. It may hold catalysts."""
        orders: dict[str, list[Expr]] = {species: [] for species, _ in side}
        rest: list[Expr] = []
        for factor in factors:
            base, exponent = factor.args if factor.kind == "power" else (factor, ONE)
            if base.text in orders and base.kind == "name":
                orders[base.text].append(exponent)
            elif factor in self._species or not depends_on(factor, self._stateful):
                rest.append(factor)
            else:
                return None
        for species, count in side:
            if not _add_up(orders[species], count):
                return None
        homes = set(map(self._homes.get, orders)) - {None}
        if len(homes) > 1:
            return None
        if homes and (home := homes.pop()):
            volume = name(home)
            if volume in rest:
                rest.remove(volume)
            elif volume in self.volumes:
                rest.append(reciprocal(volume))
            else:
                return None
        return cancel_volumes(multiply(rest), self.volumes)


def _with_bar(node: Expr, args: list[Expr]) -> Expr:
    """`1/x` for the `x^-1` that computer algebra systems write."""
    inverts = node.kind == "power" and args[1].kind == "negative" and is_number(args[1].args[0], 1)
    return reciprocal(args[0]) if inverts else rebuild(node, args)


def _add_up(exponents: list[Expr], count: Expr) -> bool:
    """Whether powers with these exponents multiply to the power `count`, also of a negative base."""
    if exponents == [count]:
        return True
    if any(expr.kind != "number" for expr in (count, *exponents)):
        return False
    whole = all(exponent.value.denominator == 1 for exponent in exponents)
    return (whole or len(exponents) == 1) and sum(exponent.value for exponent in exponents) == count.value


def _if_readable(written_out: Expr, original: Expr) -> Expr:
    return written_out if written_out is original or written_size(written_out) <= _READABLE_SIZE else original


def _needed(functions: tuple[Function, ...], roots: Iterable[Expr]) -> tuple[Function, ...]:
    calls = {call(node.text) for node in nodes_in(roots) if node.kind == "call"}
    needed = set(Dependencies({}, functions).reached(calls))
    return tuple(function for function in functions if call(function.name) in needed)
