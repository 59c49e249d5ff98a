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

    def __call__(self, root: Expr) -> Expr:
        done, growth = self._done, 0
        # A node, the nodes that it still needs, what it stands for once that is known, and whether a call made it.
        stack: list[tuple[Expr, Iterator[Expr], Expr | None, bool]] = []
        stack += [] if root in done else [(root, iter(root.args), None, False)]
        while stack:
            node, needed, expansion, grown = stack[-1]
            for other in needed:
                if other not in done:
                    stack.append((other, iter(other.args), None, grown))
                    break
            else:
                stack.pop()
                args = [*map(done.__getitem__, node.args)]
                if expansion is not None:
                    done[node] = done[expansion]
                elif (expansion := self._expansion(node, args)) is not None:
                    stack.append((node, iter([expansion]), expansion, grown or node.kind == "call"))
                else:
                    result = done[node] = rebuild(node, args)
                    # Sums of sums are flattened, so definitions alone can double a node again and again.
                    if grown or len(result.args) > len(args):
                        growth += grown + max(0, len(result.args) - len(args)) // 20
                        limits.check_growth(growth)
        return done[root]

    def _expansion(self, node: Expr, args: list[Expr]) -> Expr | None:
        if node.kind == "call" and (function := self._functions.get(node.text)):
            return substitute(function.body, dict(zip(function.arguments, args, strict=True)))
        return self._expansions.get(node)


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
