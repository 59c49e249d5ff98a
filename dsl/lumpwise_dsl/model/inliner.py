"""Writing out functions, shorthands and named formulas."""

from collections.abc import Iterator, Mapping

from lumpwise_dsl import limits
from lumpwise_dsl.expr.graph import TIME, ZERO, Expr, name, names_in, rebuild, substitute
from lumpwise_dsl.model import Function, Model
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
    assigned = model.assigned_names()
    expansions = {
        p.name: p.value for p in model.parameters if p.value and p.name not in assigned and names_in(p.value)
    }
    expansions |= {c.name: c.size for c in model.compartments if c.size is not None}
    return expansions | {d.name: d.value for d in model.definitions}


def full_inliner(model: Model) -> Inliner:
    """Leaves only species, free parameters, time and built-ins."""
    return Inliner(formulas(model), callable_functions(model))


def initial_values(model: Model) -> dict[str, Expr]:
    """Each species' initial value, in parameters and compartments alone."""
    expansions = {s.name: s.initial for s in model.species} | {d.name: d.value for d in model.definitions}
    inline = Inliner(expansions, callable_functions(model))
    at_start = {TIME: ZERO}
    return {
        s.name: substitute(inline(s.initial), {}, at_start) if s.initial.kind != "number" else s.initial
        for s in model.species
    }
