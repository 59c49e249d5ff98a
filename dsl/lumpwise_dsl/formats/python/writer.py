"""A model as a Python script that simulates it with SciPy."""

import builtins
import keyword
import re
from collections.abc import Iterable

from lumpwise_dsl.expr.builtins import BUILTINS, COMPARISONS
from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.formats.common.comments import commented, with_note
from lumpwise_dsl.formats.common.names import NameRules
from lumpwise_dsl.formats.common.notation import Notation, in_notation, plain_number
from lumpwise_dsl.formats.common.script import Routine, Script, make_script
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.coverage import ODE_PARTS, require_handled
from lumpwise_dsl.model.doubles import for_export
from lumpwise_dsl.model.shorthands import SHORTHANDS

_OWN_NAMES = (
    "np LSODA special sys time state parameters SPECIES OBSERVABLES PARAMETERS simulate initial_state "
    "derivatives observables switches solve main"
)
_RULES = NameRules({*keyword.kwlist, *vars(builtins), *BUILTINS, *SHORTHANDS, *_OWN_NAMES.split()})

_CALLS = {
    "pi": "np.pi",
    "inf": "np.inf",
    "nan": "np.nan",
    "not": "float(not {0})",
    "and": "float(all([{all}]))",
    "or": "float(any([{all}]))",
    "xor": "float(np.count_nonzero([{all}]) % 2)",
    "min": "np.min([{all}])",
    "max": "np.max([{all}])",
    "quotient": "np.trunc(np.divide({all}))",
    "rem": "np.fmod({all})",
    "factorial": "special.gamma({0} + 1)",
    **{sign: f"float({{0}} {sign} {{1}})" for sign in COMPARISONS},
}
_RECIPROCALS = {"csc": "sin", "sec": "cos", "cot": "tan", "csch": "sinh", "sech": "cosh", "coth": "tanh"}
_CALLS |= {key: f"(1/np.{base}({{0}}))" for key, base in _RECIPROCALS.items()}
_CALLS |= {f"a{key}": f"np.arc{base}(np.divide(1, {{0}}))" for key, base in _RECIPROCALS.items()}
_CALLS |= {f"a{base}": f"np.arc{base}({{0}})" for base in _RECIPROCALS.values()}
# `10**23` would be an integer that NumPy cannot take.
_WHOLE_BASE = re.compile(r"(?<![\w.])(?<![eE][-+])([0-9]+)(?=\*\*)")

# Python takes the first line that declares an encoding, so ours comes before any of the user's text.
_ENCODING = "# coding: utf-8"
_OPENING = '''"""Run `python FILE UNTIL [STEPS]` for a CSV table, or import this file and call `simulate`."""

import sys

import numpy as np'''
_SIMULATE = '''def simulate(until, steps=200, parameters=None):
    """The times, and each species and observable by name. `parameters` replaces some of PARAMETERS."""
    if not (0 < until < np.inf and steps >= 1):
        raise ValueError("until and steps must be positive")
    parameters = {**PARAMETERS, **(parameters or {})}
    if unknown := [name for name in parameters if name not in PARAMETERS]:
        raise ValueError(f"not in PARAMETERS: {', '.join(unknown)}")
    if missing := [name for name, value in parameters.items() if value is None]:
        raise ValueError(f"give a value in PARAMETERS to: {', '.join(missing)}")
    parameters = {name: np.float64(value) for name, value in parameters.items()}
    times = np.linspace(0, until, steps + 1)
    with np.errstate(all="ignore"):
        states = solve(times, parameters)
    observed = [observables(time, state, parameters) for time, state in zip(times, states)]
    return times, {**dict(zip(SPECIES, states.T)), **dict(zip(OBSERVABLES, np.transpose(observed)))}


def solve(times, parameters):
    """The state at each time. The solver starts afresh at each switch, so that it steps over no pulse."""
    state = np.array(initial_state(parameters), dtype=float)
    absolute = 1e-12 * np.clip(min(np.abs(state[state != 0]), default=1.0), 1e-20, 1.0)
    undefined = 1e100  # LSODA would accept NaN, but an absurd rate makes it try a shorter step

    def rates(time, state):
        time = np.clip(time, begin + 1e-14 * end, end - 1e-14 * end)
        change = derivatives(time, state, parameters)
        if not np.isfinite(change).all():  # rounding may leave a species below 0, where x**2.5 is undefined
            change = derivatives(time, np.where((state < 0) & (state > -1e6 * absolute), 0, state), parameters)
        return np.where(np.isfinite(change), change, undefined)

    edges = np.sort([0.0, times[-1], *(time for time in switches(parameters) if 0 < time < times[-1])])
    edges = [*edges[:-1][np.diff(edges) > 1e-12 * edges[1:]], times[-1]]
    longest = times[-1] / max(len(times), 1000)
    states = [state]
    for begin, end in zip(edges, edges[1:]):
        solver, stalled = LSODA(rates, begin, state, end, max_step=longest, rtol=1e-9, atol=absolute), 0
        while solver.status == "running":
            before = solver.t
            if undefined in rates(before, solver.y):
                raise RuntimeError(f"a rate is undefined or infinite at time {before:g}")
            failure = solver.step()
            stalled = stalled + 1 if solver.t - before <= 1e-12 * before else 0
            if failure or stalled > 500 or not np.isfinite(solver.y).all():
                raise RuntimeError(f"the solver cannot go on from time {before:g}")
            passed = times[len(states) : np.searchsorted(times, solver.t, side="right")]
            states += list(solver.dense_output()(passed).T) if len(passed) else []
        state = solver.y
    return np.array(states)'''
_MAIN = """def main(until="10", steps="200"):
    try:
        times, values = simulate(float(until), int(steps))
    except (ValueError, RuntimeError) as error:
        sys.exit(f"error: {error}")
    print("time", *values, sep=",")
    for row in zip(times, *values.values()):
        print(*row, sep=",")


if __name__ == "__main__":
    main(*sys.argv[1:3])"""


def write(model: Model) -> str:
    require_handled(model, ODE_PARTS, "the Python export")
    script = make_script(for_export(model, "Python"), _RULES)
    imports = ["from scipy import special"] * ("factorial" in script.calls())
    opening = [
        _ENCODING,
        *commented(script.head, "#"),
        _OPENING,
        *imports,
        "from scipy.integrate import LSODA",
    ]
    index = {species.name: position for position, species in enumerate(script.species)}
    parts = [
        "\n".join([*opening, "", *_tables(script)]),
        _SIMULATE,
        *(_function(routine, index) for routine in script.routines()),
        _MAIN,
    ]
    return "\n\n\n".join(parts) + "\n"


def _tables(script: Script) -> list[str]:
    values = [(p.name, "None" if p.value is None else _code(p.value), p.note) for p in script.parameters]
    return [
        *_listing("SPECIES = [", ((f'"{species.name}"', species.note) for species in script.species), "]"),
        *_listing("OBSERVABLES = [", ((f'"{label}"', "") for label in script.observed), "]"),
        *_listing("PARAMETERS = {", ((f'"{key}": {value}', note) for key, value, note in values), "}"),
    ]


def _function(routine: Routine, index: dict[str, int]) -> str:
    signature, block, labels, note = routine
    body = [f"{species} = state[{index[species]}]" for species in block.species]
    body += [f'{parameter} = parameters["{parameter}"]' for parameter in block.parameters]
    body += [with_note(f"{step.name} = {_code(step.value)}", step.note, "#") for step in block.steps]
    results = [_code(result) for result in block.results]
    if labels is None:
        body.append(f"return {results[0]}")
    else:
        body += _listing("return [", zip(results, labels, strict=True), "]")
    return "\n    ".join([with_note(f"def {signature}:", note, "#"), *body])


def _listing(opening: str, entries: Iterable[tuple[str, str]], closing: str) -> list[str]:
    rows = [with_note(f"    {entry},", note, "#") for entry, note in entries]
    return [opening, *rows, closing] if rows else [opening + closing]


def _code(expr: Expr) -> str:
    return _WHOLE_BASE.sub(r"\1.0", in_notation(expr, Notation("**", _number, _call)))


def _number(node: Expr) -> str:
    """NumPy cannot take a large integer."""
    text = plain_number(node)
    return f"{text}.0" if text.isdigit() and len(text) > 9 else text


def _call(function: str, args: list[str]) -> str:
    listed = ", ".join(args)
    if function == "piecewise":
        pieces = [
            f"{value} if {condition} else " for value, condition in zip(args[::2], args[1::2], strict=False)
        ]
        return f"({''.join(pieces)}{args[-1] if len(args) % 2 else 'np.nan'})"
    if function in _CALLS:
        return _CALLS[function].format(*args, all=listed)
    return f"np.{function}({listed})" if function in BUILTINS else f"{function}({listed})"
