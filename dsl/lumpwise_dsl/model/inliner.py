"""Writing out functions, shorthands and named formulas."""

from collections.abc import Callable, Container, Iterator, Mapping

from lumpwise_dsl import limits
from lumpwise_dsl.expr.graph import TIME, ZERO, Expr, name, rebuild, substitute
from lumpwise_dsl.model import Function, Model
from lumpwise_dsl.model.dependencies import Dependencies
from lumpwise_dsl.model.shorthands import SHORTHANDS


class Inliner:
    """Replaces names by their `expansions` and calls by their bodies, again and again, sharing the work."""

    def __init__(self, expansions: Mapping[str, Expr], functions: Mapping[str, Function]) -> None:
        self._expansions = {name(key): value for key, value in expansions.items()}
        self._functions = functions
        self._done: dict[Expr, Expr] = {}
        self._growth = 0

    def __call__(self, root: Expr) -> Expr:
        done = self._done
        self._growth = 0
        stack = [] if root in done else [self._visit(root, grown=False)]
        while stack:
            needed = next(stack[-1], None)
            if needed is None:
                stack.pop()
            elif needed[0] not in done:
                stack.append(self._visit(*needed))
        return done[root]

    def _visit(self, node: Expr, grown: bool) -> Iterator[tuple[Expr, bool]]:
        """Yield the nodes whose results this one needs, then record its own."""
        for arg in node.args:
            yield arg, grown
        args = [self._done[arg] for arg in node.args]
        expansion = self._expansions.get(node)
        if node.kind == "call" and (function := self._functions.get(node.text)):
            expansion = substitute(function.body, dict(zip(function.arguments, args, strict=True)))
        if expansion is not None:
            yield expansion, grown or node.kind == "call"
        result = self._done[node] = rebuild(node, args) if expansion is None else self._done[expansion]
        if expansion is None:
            # Sums of sums are flattened, so definitions alone can double a node again and again.
            self._growth += grown + max(0, len(result.args) - len(args)) // 20
            limits.check_growth(self._growth)


def callable_functions(model: Model) -> dict[str, Function]:
    """The shorthands and the model's own functions."""
    return SHORTHANDS | {function.name: function for function in model.functions}


def formulas(model: Model) -> dict[str, Expr]:
    """The names that stand for something else: definitions, compartments and parameters with a formula.

    The formula of a parameter that an event assigns is only the value that it starts with.
    """
    assigned, is_formula = model.assigned_names(), formula_test(model)
    expansions = {p.name: p.value for p in model.parameters if p.value and is_formula(p.value)}
    expansions |= {c.name: c.size for c in model.compartments if c.size is not None}
    expansions |= {d.name: d.value for d in model.definitions}
    return (
        {key: value for key, value in expansions.items() if key not in assigned} if assigned else expansions
    )


def formula_test(model: Model) -> Callable[[Expr], bool]:
    """Whether a value mentions a name, be it inside a function. One that does not is a plain value."""
    dependencies = Dependencies({}, model.functions)
    return lambda value: (
        value.kind != "number" and any(each.kind == "name" for each in dependencies.reached([value]))
    )


def full_inliner(model: Model) -> Inliner:
    """Leaves only species, free parameters, time and built-ins."""
    return Inliner(formulas(model), callable_functions(model))


def initial_values(model: Model, kept: Container[str] = ()) -> dict[str, Expr]:
    """Each species' initial value, in parameters, compartments and the `kept` species alone."""
    if all(s.initial.kind == "number" for s in model.species):
        return {s.name: s.initial for s in model.species}
    expansions = {s.name: s.initial for s in model.species if s.name not in kept}
    inline = Inliner(expansions | {d.name: d.value for d in model.definitions}, callable_functions(model))
    at_start = {TIME: ZERO}
    return {
        s.name: substitute(inline(s.initial), {}, at_start) if s.initial.kind != "number" else s.initial
        for s in model.species
    }


def held_species(model: Model) -> set[str]:
    """The fixed species with no ODE. A user sets them as parameters are set, so formulas keep their names."""
    return {species.name for species in model.species if species.fixed} - {ode.species for ode in model.odes}
