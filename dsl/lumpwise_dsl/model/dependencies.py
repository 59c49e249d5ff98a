"""What an expression depends on, through formulas and inside functions. This is the one walk of its kind."""

from collections.abc import Container, Iterable, Mapping
from functools import cached_property

from lumpwise_dsl.expr.graph import TIME, ZERO, Expr, call, name
from lumpwise_dsl.expr.walks import nodes_in, walk
from lumpwise_dsl.model import Function, Model

# What expressions mention are the nodes `name(x)`, `TIME`, and `call(f)` for a function with any arguments.
Mention = Expr


def reachable_names(model: Model, roots: Iterable[Expr]) -> set[str]:
    """The names and the model's functions in `roots`, and in the definitions and formulas that they use."""
    functions = {function.name for function in model.functions}
    values, leaves = named_values(model), [node for node in nodes_in(roots) if node.kind in ("name", "call")]
    # Most names stand for a number or for nothing, and lead no further.
    further = {call(node.text) for node in leaves if node.kind == "call"}
    further |= {
        node for node in leaves if node.kind == "name" and values.get(node.text, ZERO).kind != "number"
    }
    reached = Dependencies(values, model.functions).reached(further)
    return {each.text for each in (*leaves, *reached) if each.kind == "name" or each.text in functions}


def named_values(model: Model) -> dict[str, Expr]:
    """What parameters, compartments and definitions are declared to be."""
    groups = (model.parameters, model.compartments, model.definitions)
    return {item[0]: item[1] for group in groups for item in group if item[1] is not None}


def start_values(model: Model) -> dict[str, Expr]:
    """`named_values`, and the species' initial values: what each name stands for at time 0."""
    return named_values(model) | {species.name: species.initial for species in model.species}


def mentions(*roots: Expr) -> list[Mention]:
    """What the expressions themselves mention, in order of first occurrence."""
    leaves = (node for node in walk(roots) if node.kind in ("name", "call") or node is TIME)
    return list(dict.fromkeys(call(node.text) if node.kind == "call" else node for node in leaves))


def depends_on(expr: Expr, dependents: Container[Mention]) -> bool:
    """`dependents` comes from `Dependencies.dependents`."""
    if not expr.args and expr.kind != "call":
        return expr in dependents
    return any((call(node.text) if node.kind == "call" else node) in dependents for node in walk([expr]))


class Dependencies:
    """A name depends on what its formula mentions, and a function on what its body does, arguments aside.

    Cycles and unknown names do no harm. `earlier` lends its work on the formulas that both share.
    """

    def __init__(
        self,
        formulas: Mapping[str, Expr],
        functions: Iterable[Function] = (),
        earlier: "Dependencies | None" = None,
    ) -> None:
        self._formulas = formulas
        self._functions = {function.name: function for function in functions}
        known = earlier._mentions if earlier else {}
        self._mentions: dict[Expr, list[Mention]] = (
            {formula: known[formula] for formula in formulas.values() if formula in known} if known else {}
        )

    def direct(self, user: Mention) -> list[Mention]:
        if user.kind == "call" and (function := self._functions.get(user.text)):
            bound = set(map(name, function.arguments))
            return [used for used in mentions(function.body) if used not in bound]
        formula = self._formulas.get(user.text) if user.kind == "name" else None
        if formula is None or formula.kind == "number":
            return []
        if formula not in self._mentions:
            self._mentions[formula] = mentions(formula)
        return self._mentions[formula]

    @cached_property
    def graph(self) -> dict[Mention, list[Mention]]:
        """What each function mentions, and each name whose formula is more than a number."""
        names = (name(key) for key, formula in self._formulas.items() if formula.kind != "number")
        return {user: self.direct(user) for user in (*names, *map(call, self._functions))}

    def reached(self, roots: Iterable[Expr]) -> list[Mention]:
        """All that `roots` depend on, each after what it depends on itself."""
        order: list[Mention] = []
        seen: set[Mention] = set()
        stack = [(TIME, iter(mentions(*roots)))]
        while stack:
            following = next((each for each in stack[-1][1] if each not in seen), None)
            if following is None:
                order.append(stack.pop()[0])
            else:
                seen.add(following)
                stack.append((following, iter(self.direct(following))))
        return order[:-1]

    def dependents(self, seeds: Iterable[Mention], apart: Container[str] = ()) -> dict[Mention, Mention]:
        """The seeds and all that depends on one, each with its nearest seed. Names in `apart` depend on nothing."""
        users: dict[Mention, list[Mention]] = {}
        for user, used in self.graph.items():
            for each in () if user.text in apart else used:
                users.setdefault(each, []).append(user)
        nearest = {seed: seed for seed in seeds}
        queue = [each for each in users if each in nearest]
        for each in queue:
            for user in users.get(each, ()):
                if user not in nearest:
                    nearest[user] = nearest[each]
                    queue.append(user)
        return nearest
