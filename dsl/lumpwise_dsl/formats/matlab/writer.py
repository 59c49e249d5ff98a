"""A model as a MATLAB function that simulates it. It runs in GNU Octave too."""

from collections.abc import Iterable

from lumpwise_dsl.expr.builtins import BUILTINS, COMPARISONS, JUMPING
from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.formats.common.comments import commented, with_note
from lumpwise_dsl.formats.common.names import NameRules
from lumpwise_dsl.formats.common.notation import Notation, in_notation, plain_number
from lumpwise_dsl.formats.common.script import Routine, Script, calls_in, make_script
from lumpwise_dsl.formats.matlab import runtime
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.coverage import ODE_PARTS, require_handled
from lumpwise_dsl.model.doubles import for_export
from lumpwise_dsl.model.shorthands import SHORTHANDS

_KEYWORDS = (
    "arguments break case catch classdef continue do else elseif end end_try_catch end_unwind_protect "
    "endarguments endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor "
    "endproperties endspmd endswitch endwhile enumeration events for function global if methods otherwise "
    "parfor persistent properties return spmd switch try until unwind_protect unwind_protect_cleanup while"
)
# What the code below names or calls, operators included. A model's function would hide it in the whole file.
_OWN_NAMES = (
    "time state parameters result times states observed changes names start options row initial_state "
    "derivatives observables default_parameters varargin varargout nargin nargout ans all any double error "
    "fieldnames fix gamma isempty isfield linspace mod nnz numel ode15s odeset strjoin struct structfun zeros "
    "Inf NaN absolute longest missing switches sort exist lsode lsode_options solve_on_grid rate_slopes "
    "plus minus uminus mtimes mrdivide mpower eq ne lt le gt ge colon ctranspose horzcat vertcat"
)
_EVENT_NAMES = (
    "gaps event_gaps event_triggers event_delays event_priorities event_values event_table solve_with_events "
    "solve_to_crossing solve_past_crossing settle_events fire_event gap_signs same_instant "
    "cell diff eps false find imag isfinite isnan power rdivide real sign sortrows sum true unique"
)
_RESERVED = {*_KEYWORDS.split(), *_OWN_NAMES.split(), *BUILTINS, *SHORTHANDS}
_RULES = NameRules(_RESERVED, max_length=63)
_EVENT_RULES = NameRules({*_RESERVED, *_EVENT_NAMES.split()}, max_length=63)

_CALLS = {
    "pi": "pi",
    "inf": "Inf",
    "nan": "NaN",
    "not": "double({0} == 0)",
    "and": "double(all([{all}]))",
    "or": "double(any([{all}]))",
    "xor": "mod(nnz([{all}]), 2)",
    "min": "min([{all}])",
    "max": "max([{all}])",
    "quotient": "fix(({0})/({1}))",
    "factorial": "gamma({0} + 1)",
    **{sign: f"double({{0}} {sign.replace('!', '~')} {{1}})" for sign in COMPARISONS},
}

_USAGE = (
    "Simulates the model: [times, states, observed] = NAME(times, changes), where NAME is this file's name.",
    "`times` is a vector that starts at 0. `changes` is a struct of parameter values. Both may be left out.",
)


def write(model: Model) -> str:
    require_handled(model, ODE_PARTS | {"events"}, "the MATLAB export")
    script = make_script(for_export(model, "MATLAB"), _EVENT_RULES if model.events else _RULES)
    index = script.places()
    heading = (
        f"function [times, states, observed] = {script.namer.fresh(model.name or 'model')}(times, changes)"
    )
    solve = runtime.SOLVE_WITH_EVENTS if script.events else runtime.SOLVE
    parts = [
        "\n".join([*commented(_head(script), "%"), heading, runtime.OPENING, solve, runtime.CLOSING]),
        runtime.SOLVE_ON_GRID_WITH_JUMPS if _rates_may_jump(script) else runtime.SOLVE_ON_GRID,
        _defaults(script),
        *([_events(script)] if script.events else []),
        *(_function(routine, index) for routine in script.routines()),
        *[runtime.EVENTS] * bool(script.events),
        *[runtime.PIECEWISE] * ("piecewise" in script.calls()),
    ]
    return "\n\n".join(parts) + "\n"


def _rates_may_jump(script: Script) -> bool:
    blocks = [script.derivatives, *(block for _, block in script.functions)]
    return not calls_in(blocks).isdisjoint(JUMPING)


def _head(script: Script) -> list[str]:
    def columns(title: str, entries: Iterable[str]) -> list[str]:
        rows = [f"  {number}  {entry}" for number, entry in enumerate(entries, 1)]
        return [f"Columns of `{title}`:", *rows] if rows else []

    species = [f"{each.name} ({each.note})" if each.note else each.name for each in script.species]
    species += [f"{key} (a parameter that events set)" for key in script.assigned]
    gap = [""] * bool(script.head)
    return [*script.head, *gap, *_USAGE, *columns("states", species), *columns("observed", script.observed)]


def _defaults(script: Script) -> str:
    rows = [
        with_note(f"result.{p.name} = {'[]' if p.value is None else _code(p.value)};", p.note, "%")
        for p in script.parameters
    ]
    return "\n  ".join(["function result = default_parameters()", "result = struct();", *rows]) + "\nend"


def _events(script: Script) -> str:
    rows = [f"species = {len(script.species)};"]
    for row, (label, event, targets, values) in enumerate(script.events, 1):
        fields = {
            "name": f"'{label}'",
            "targets": [place + 1 for place in targets],
            "values": [place + 1 for place in values],
            "at_start": int(event.at_start),
            "persists": int(event.persistent),
            "values_from_trigger": int(event.values_from_trigger),
        }
        listed = ", ".join(f"'{key}', {value}" for key, value in fields.items())
        rows.append(with_note(f"result({row}) = struct({listed});", event.note, "%"))
    heading = "function [result, species] = event_table()"
    note = "`targets` are places in the state, and `values` in the result of event_values"
    return "\n  ".join([with_note(heading, note, "%"), *rows]) + "\nend"


def _function(routine: Routine, index: dict[str, int]) -> str:
    signature, block, labels, note, vector = routine
    body = [f"{variable} = {vector}({index[variable] + 1});" for variable in block.variables]
    body += [f"{parameter} = parameters.{parameter};" for parameter in block.parameters]
    body += [with_note(f"{step.name} = {_code(step.value)};", step.note, "%") for step in block.steps]
    if labels is None:
        body.append(f"result = {_code(block.results[0])};")
    else:
        body.append(f"result = zeros({len(labels)}, 1);")
        for row, (result, label) in enumerate(zip(block.results, labels, strict=True), 1):
            body.append(with_note(f"result({row}) = {_code(result)};", label, "%"))
    return "\n  ".join([with_note(f"function result = {signature}", note, "%"), *body]) + "\nend"


def _code(expr: Expr) -> str:
    return in_notation(expr, Notation("^", plain_number, _call))


def _call(function: str, args: list[str]) -> str:
    listed = ", ".join(args)
    return _CALLS[function].format(*args, all=listed) if function in _CALLS else f"{function}({listed})"
