"""A smaller model's equations as LaTeX, each cut to what a person can read and a browser can set."""

from collections.abc import Mapping
from dataclasses import replace

from lumpwise.lumping.reduction import Reduction
from lumpwise_dsl.expr.graph import Expr, add, call, name, names_in, written_size
from lumpwise_dsl.formats.latex import latex_expression, latex_name, latex_names
from lumpwise_dsl.formats.latex.mathematics import latex_time
from lumpwise_dsl.formats.latex.names import has_word, latex_text
from lumpwise_dsl.model import Event
from lumpwise_dsl.model.aliases import is_random, shown_names
from lumpwise_dsl.model.dependencies import Dependencies, named_values, reachable_names
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.inliner import callable_functions

_NODES_IN_ONE = 400
# When there are thousands of equations, each gets its share of this, but no less than the next.
_NODES_IN_ALL = 400_000
_NODES_AT_LEAST = 40
_MOST_ASSIGNMENTS = 20

Formula = dict[str, object]


def formulas_of(
    reduction: Reduction,
    definitions: Mapping[str, Expr],
    equations: Mapping[str, Expr],
    changed: set[str],
) -> dict[str, list[Formula]]:
    """`definitions` gives each macro-variable in the original's species, and `equations` each derivative.

    Those of the variables in `changed` are not as in the original, and nor are those that a rescaling has touched.
    """
    original, smaller, rescaling = reduction.original, reduction.model, reduction.rescaling
    parameters = rescaling.parameters if rescaling else {}
    changed = changed | (equations.keys() & _with_replaced_parameters(reduction))
    # As functions of the model, the shorthands that it uses are found and explained like its own.
    model = replace(smaller, functions=tuple(callable_functions(smaller).values()))
    declared = original.declared_names() | smaller.declared_names() | definitions.keys()
    names = latex_names(declared, shown_names(original, smaller.declared_names()))
    page = _Page(names, max(_NODES_AT_LEAST, min(_NODES_IN_ONE, _NODES_IN_ALL // (len(equations) or 1))))

    observed = [each for each in smaller.observables if each.value.kind != "name"]
    outputs = [each.value for each in smaller.observables]
    in_events = [part for event in model.events for part in _parts(event)]
    leading = reachable_names(model, [*(equations[key] for key in changed), *in_events, *outputs])
    used = leading | reachable_names(model, equations.values())
    known = {each[:2] for each in (*original.definitions, *original.parameters)}
    named = [(d.name, d.value) for d in model.definitions] + [
        (p.name, p.value) for p in model.parameters if p.value is not None and names_in(p.value)
    ]
    new = {key: value for key, value in named if key in used and (key, value) not in known}
    leading |= new.keys() | reachable_names(model, new.values())
    time = latex_time(names)
    return {
        "definitions": [page.formula(key, names[key], value) for key, value in definitions.items()],
        "parameters": [page.formula(key, names[key], value) for key, value in parameters.items()],
        "equations": [
            page.formula(key, _derivative(names[key], time), value, key in changed)
            for key, value in equations.items()
        ],
        "events": [page.event(event) for event in model.events],
        "observables": [
            page.formula(label, label and (names.get(label) or latex_name(label)), value)
            for value, label in observed
        ],
        "abbreviations": [page.formula(k, names[k], value, k in leading) for k, value in named if k in used]
        + [
            page.formula(
                f.name,
                latex_expression(call(f.name, map(name, f.arguments)), names),
                f.body,
                f.name in leading,
            )
            for f in model.functions
            if f.name in used
        ],
    }


def _with_replaced_parameters(reduction: Reduction) -> set[str]:
    """The species whose equations in the original depend on one."""
    if not (reduction.rescaling and (replaced := set(reduction.rescaling.replaced))):
        return set()
    original = reduction.original
    dependents = Dependencies(named_values(original), original.functions).dependents(map(name, replaced))
    replaced |= {each.text for each in dependents}
    return {key for key, value in derivatives(original).items() if not replaced.isdisjoint(names_in(value))}


def _derivative(variable: str, time: str) -> str:
    gap = r"\," * has_word(variable)
    return rf"\frac{{d{gap}{{{variable}}}}}{{d{time}}}"


def _parts(event: Event) -> list[Expr]:
    timing = [each for each in (event.delay, event.priority) if each is not None]
    return [event.trigger, *timing, *(value for _, value in event.assignments)]


class _Page:
    """`room` is the number of operations that one formula may show."""

    def __init__(self, names: Mapping[str, str], room: int) -> None:
        self._names, self._room = names, room
        self._sizes: dict[Expr, int] = {}

    def formula(self, subject: str, left: str, right: Expr, changed: bool = True) -> Formula:
        latex, omitted = self._shortened(right)
        # Lines break between terms, not between factors.
        latex = (f"{left} = {latex}" if left else latex).replace(r"\cdot ", r"\cdot\nobreak ")
        return {"name": subject, "latex": latex, "omitted": omitted, "changed": changed}

    def event(self, event: Event) -> Formula:
        omitted = len(event.assignments[_MOST_ASSIGNMENTS:])

        def typeset(expr: Expr) -> str:
            nonlocal omitted
            latex, missing = self._shortened(expr)
            omitted += missing
            return latex

        # A condition that is used as a number has square brackets.
        trigger = typeset(event.trigger)
        trigger = trigger[6:-7] if event.trigger.kind == "call" and trigger.startswith(r"\left[") else trigger
        label = "" if not event.name or is_random(event.name) else f"{latex_text(event.name)}, "
        head = [rf"\text{{{label}when }} {trigger}"]
        if event.delay is not None:
            head.append(rf"\text{{after }} {typeset(event.delay)}")
        if event.priority is not None:
            head.append(rf"\text{{priority }} {typeset(event.priority)}")
        choices = {
            "values from trigger": event.values_from_trigger and event.delay is not None,
            "not persistent": not event.persistent,
            "not at start": not event.at_start,
        }
        head += [rf"\text{{{words}}}" for words, holds in choices.items() if holds]
        body = [
            rf"{self._names[key]} \mathrel{{\leftarrow}}\nobreak {typeset(value)}"
            for key, value in event.assignments[:_MOST_ASSIGNMENTS]
        ]
        comma = r",\quad\allowbreak "
        latex = rf"{comma.join(head)}\colon\quad\allowbreak {comma.join(body)}"
        return {"name": event.name, "latex": latex, "omitted": omitted, "changed": True}

    def _shortened(self, expr: Expr) -> tuple[str, int]:
        """The first terms that fit, and how many do not."""
        terms = expr.args if expr.kind == "sum" else (expr,)
        shown: list[Expr] = []
        room = self._room
        for term in terms:
            room -= written_size(term, self._sizes)
            if room < 0:
                break
            shown.append(term)
        if len(shown) == len(terms):
            return latex_expression(expr, self._names), 0
        beginning = f"{latex_expression(add(shown), self._names)} + " if shown else ""
        return rf"{beginning}\cdots", len(terms) - len(shown)
