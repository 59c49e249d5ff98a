"""A reduction's equations as LaTeX, each cut to what a person can read and a browser can set."""

from collections.abc import Mapping
from dataclasses import replace

from lumpwise.lumping.reduction import Reduction
from lumpwise_dsl.expr.graph import Expr, add, call, name, names_in, written_size
from lumpwise_dsl.formats.latex import latex_expression, latex_names
from lumpwise_dsl.formats.latex.mathematics import latex_time
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.inliner import callable_functions

_NODES_IN_ONE = 400
# When there are thousands of equations, each gets its share of this, but no less than the next.
_NODES_IN_ALL = 400_000
_NODES_AT_LEAST = 40


def formulas_of(reduction: Reduction) -> dict[str, list[dict[str, object]]]:
    """The macro-variables' `definitions`, their `equations`, and the `abbreviations` that those use."""
    variables = reduction.variables
    # As functions of the model, the shorthands that it uses are found and explained like its own.
    model = replace(reduction.model, functions=tuple(callable_functions(reduction.model).values()))
    names = latex_names(reduction.original.declared_names() | reduction.model.declared_names())
    room = max(_NODES_AT_LEAST, min(_NODES_IN_ONE, _NODES_IN_ALL // (len(variables) or 1)))
    sizes: dict[Expr, int] = {}

    def formula(subject: str, left: str, right: Expr) -> dict[str, object]:
        latex, omitted = _shortened(right, names, room, sizes)
        return {"name": subject, "latex": f"{left} = {latex}", "omitted": omitted}

    used = reachable_names(model, [variable.derivative for variable in variables])
    named = [(d.name, d.value) for d in model.definitions] + [
        (p.name, p.value) for p in model.parameters if p.value is not None and names_in(p.value)
    ]
    functions = [function for function in model.functions if function.name in used]
    return {
        "definitions": [formula(v.name, names[v.name], v.definition) for v in variables if not v.is_species],
        "equations": [
            formula(v.name, rf"\frac{{d{{{names[v.name]}}}}}{{d{latex_time(names)}}}", v.derivative)
            for v in variables
        ],
        "abbreviations": [formula(key, names[key], value) for key, value in named if key in used]
        + [
            formula(f.name, latex_expression(call(f.name, map(name, f.arguments)), names), f.body)
            for f in functions
        ],
    }


def _shortened(expr: Expr, names: Mapping[str, str], room: int, sizes: dict[Expr, int]) -> tuple[str, int]:
    """The first terms that fit, and how many do not."""
    terms = expr.args if expr.kind == "sum" else (expr,)
    shown: list[Expr] = []
    for term in terms:
        room -= written_size(term, sizes)
        if room < 0:
            break
        shown.append(term)
    if len(shown) == len(terms):
        return latex_expression(expr, names), 0
    beginning = f"{latex_expression(add(shown), names)} + " if shown else ""
    return rf"{beginning}\cdots", len(terms) - len(shown)
