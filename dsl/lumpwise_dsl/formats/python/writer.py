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
from lumpwise_dsl.formats.common.script import Routine, Script, ScriptEvent, make_script
from lumpwise_dsl.formats.python import runtime
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.coverage import ODE_PARTS, require_handled
from lumpwise_dsl.model.doubles import for_export
from lumpwise_dsl.model.shorthands import SHORTHANDS

_OWN_NAMES = (
    "np LSODA special sys time state parameters SPECIES OBSERVABLES PARAMETERS simulate initial_state "
    "derivatives observables switches solve main ASSIGNED absolute_tolerance solver_steps"
)
_EVENT_NAMES = (
    "Agenda Event EVENTS INSTANT namedtuple "
    "gaps event_gaps event_triggers event_delays event_priorities event_values"
)
_RESERVED = {*keyword.kwlist, *vars(builtins), *BUILTINS, *SHORTHANDS, *_OWN_NAMES.split()}
_RULES = NameRules(_RESERVED)
_EVENT_RULES = NameRules({*_RESERVED, *_EVENT_NAMES.split()})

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

import sys'''


def write(model: Model) -> str:
    require_handled(model, ODE_PARTS | {"events"}, "the Python export")
    script = make_script(for_export(model, "Python"), _EVENT_RULES if model.events else _RULES)
    imports = ["from scipy import special"] * ("factorial" in script.calls())
    opening = [
        _ENCODING,
        *commented(script.head, "#"),
        _OPENING,
        *["from collections import namedtuple"] * bool(script.events),
        "\nimport numpy as np",
        *imports,
        "from scipy.integrate import LSODA",
    ]
    index = script.places()
    parts = [
        "\n".join([*opening, "", *_tables(script)]),
        runtime.SIMULATE,
        runtime.SOLVE_WITH_EVENTS if script.events else runtime.SOLVE,
        *(_function(routine, index) for routine in script.routines()),
        runtime.MAIN,
    ]
    return "\n\n\n".join(parts) + "\n"


def _tables(script: Script) -> list[str]:
    values = [(p.name, "None" if p.value is None else _code(p.value), p.note) for p in script.parameters]
    events = _listing("EVENTS = [", map(_event, script.events), "]")
    return [
        *_listing("SPECIES = [", ((f'"{species.name}"', species.note) for species in script.species), "]"),
        *_listing(
            "ASSIGNED = [", ((f'"{key}"', "a parameter that events set") for key in script.assigned), "]"
        ),
        *_listing("OBSERVABLES = [", ((f'"{label}"', "") for label in script.observed), "]"),
        *_listing("PARAMETERS = {", ((f'"{key}": {value}', note) for key, value, note in values), "}"),
        *(["", runtime.EVENT_TYPE, *events] if script.events else []),
    ]


def _event(placed: ScriptEvent) -> tuple[str, str]:
    label, event, targets, values = placed
    flags = f"at_start={event.at_start}, persistent={event.persistent}, values_from_trigger={event.values_from_trigger}"
    return f'Event("{label}", {targets}, {list(values)}, {flags})', event.note


def _function(routine: Routine, index: dict[str, int]) -> str:
    signature, block, labels, note, vector = routine
    body = [f"{variable} = {vector}[{index[variable]}]" for variable in block.variables]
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
