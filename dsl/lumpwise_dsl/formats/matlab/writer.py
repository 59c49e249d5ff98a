"""A model as a MATLAB function that simulates it. It runs in GNU Octave too."""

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
    "Inf NaN absolute longest missing switches sort exist lsode lsode_options "
    "plus minus uminus mtimes mrdivide mpower eq ne lt le gt ge colon ctranspose horzcat vertcat"
)
_RULES = NameRules({*_KEYWORDS.split(), *_OWN_NAMES.split(), *BUILTINS, *SHORTHANDS}, max_length=63)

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
_SIMULATE = """  if nargin < 1 || isempty(times), times = linspace(0, 10, 201); end
  if nargin < 2, changes = struct(); end
  parameters = default_parameters();
  names = fieldnames(changes);
  for row = 1:numel(names)
    if ~isfield(parameters, names{row}), error('not a parameter: %s', names{row}); end
    parameters.(names{row}) = changes.(names{row});
  end
  names = fieldnames(parameters);
  missing = names(structfun(@isempty, parameters));
  if ~isempty(missing), error('give a value to: %s', strjoin(missing', ', ')); end

  start = initial_state(parameters);
  absolute = 1e-12*max(min([abs(start(start ~= 0)); 1]), 1e-20);
  longest = times(end)/max(numel(times), 1000);
  times = times(:);
  edges = switches(parameters);  % the solver starts afresh at each, so that it steps over no pulse
  edges = sort([times(1); edges(edges > times(1) & edges < times(end)); times(end)]);
  edges = edges([edges(2:end) - edges(1:end - 1) > 1e-12*edges(2:end); 1] > 0);
  states = zeros(numel(times), 1) + start';
  for row = 2:numel(edges)
    first = edges(row - 1);
    last = edges(row);
    rates = @(time, state) derivatives(min(max(time, first + 1e-14*last), last - 1e-14*last), state, parameters);
    inside = times > first + 1e-12*last & times < last;
    grid = [first; times(inside); last];
    state = states(end, :)';
    if exist('OCTAVE_VERSION', 'builtin')  % Octave's ode15s gives up after 500 steps
      lsode_options('relative tolerance', 1e-9);
      lsode_options('absolute tolerance', absolute);
      lsode_options('maximum step size', longest);
      solved = lsode(@(state, time) rates(time, state), state, grid);
    else
      options = odeset('RelTol', 1e-9, 'AbsTol', absolute, 'MaxStep', longest);
      [~, solved] = ode15s(rates, grid, state, odeset(options, 'InitialSlope', rates(first, state)));
    end
    states(inside, :) = solved(2:nnz(inside) + 1, :);
    states(times >= last, :) = zeros(nnz(times >= last), 1) + solved(end, :);
  end
  observed = zeros(numel(times), numel(observables(0, start, parameters)));
  for row = 1:numel(times)
    observed(row, :) = observables(times(row), states(row, :), parameters);
  end
end"""
_PIECEWISE = """function result = piecewise(varargin)  % value, condition, ..., otherwise
  result = NaN;
  if mod(nargin, 2), result = varargin{nargin}; end
  for row = 2:2:nargin
    if varargin{row} ~= 0, result = varargin{row - 1}; return; end
  end
end"""


def write(model: Model) -> str:
    require_handled(model, ODE_PARTS, "the MATLAB export")
    script = make_script(for_export(model, "MATLAB"), _RULES)
    index = {species.name: position for position, species in enumerate(script.species, 1)}
    heading = (
        f"function [times, states, observed] = {script.namer.fresh(model.name or 'model')}(times, changes)"
    )
    parts = [
        "\n".join([*commented(_head(script), "%"), heading, _SIMULATE]),
        _defaults(script),
        *(_function(routine, index) for routine in script.routines()),
        *[_PIECEWISE] * ("piecewise" in script.calls()),
    ]
    return "\n\n".join(parts) + "\n"


def _head(script: Script) -> list[str]:
    def columns(title: str, entries: Iterable[str]) -> list[str]:
        rows = [f"  {number}  {entry}" for number, entry in enumerate(entries, 1)]
        return [f"Columns of `{title}`:", *rows] if rows else []

    species = (
        f"{species.name} ({species.note})" if species.note else species.name for species in script.species
    )
    gap = [""] * bool(script.head)
    return [*script.head, *gap, *_USAGE, *columns("states", species), *columns("observed", script.observed)]


def _defaults(script: Script) -> str:
    rows = [
        with_note(f"result.{p.name} = {'[]' if p.value is None else _code(p.value)};", p.note, "%")
        for p in script.parameters
    ]
    return "\n  ".join(["function result = default_parameters()", "result = struct();", *rows]) + "\nend"


def _function(routine: Routine, index: dict[str, int]) -> str:
    signature, block, labels, note = routine
    body = [f"{species} = state({index[species]});" for species in block.species]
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
