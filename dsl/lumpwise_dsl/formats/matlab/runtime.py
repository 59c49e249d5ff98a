"""The code in an exported MATLAB file that is the same for every model."""

OPENING = """  if nargin < 1 || isempty(times), times = linspace(0, 10, 201); end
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
  times = times(:);"""

SOLVE = """  edges = switches(parameters);  % the solver starts afresh at each, so that it steps over no pulse
  edges = sort([times(1); edges(edges > times(1) & edges < times(end)); times(end)]);
  edges = edges([edges(2:end) - edges(1:end - 1) > 1e-12*edges(2:end); 1] > 0);
  states = zeros(numel(times), 1) + start';
  for row = 2:numel(edges)
    first = edges(row - 1);
    last = edges(row);
    rates = @(time, state) derivatives(min(max(time, first + 1e-14*last), last - 1e-14*last), state, parameters);
    inside = times > first + 1e-12*last & times < last;
    solved = solve_on_grid(rates, [first; times(inside); last], states(end, :)', absolute, longest, 1e5);
    states(inside, :) = solved(2:nnz(inside) + 1, :);
    states(times >= last, :) = zeros(nnz(times >= last), 1) + solved(end, :);
  end"""

SOLVE_WITH_EVENTS = "  states = solve_with_events(times, start, parameters, absolute, longest);"

CLOSING = """  observed = zeros(numel(times), numel(observables(0, start, parameters)));
  for row = 1:numel(times)
    observed(row, :) = observables(times(row), states(row, :), parameters);
  end
end"""

_SOLVE_ON_GRID = """function solved = solve_on_grid(rates, grid, state, absolute, longest, most)
  if exist('OCTAVE_VERSION', 'builtin')  % Octave's ode15s gives up after 500 steps
    lsode_options('relative tolerance', 1e-9);
    lsode_options('absolute tolerance', absolute);
    lsode_options('maximum step size', longest);
    lsode_options('step limit', most);
    solved = lsode({equations}, state, grid);
  else
    options = odeset('RelTol', 1e-9, 'AbsTol', absolute, 'MaxStep', longest{options});
    [reached, solved] = ode15s(rates, grid, state, odeset(options, 'InitialSlope', rates(grid(1), state)));
    if reached(end) < grid(end), error('the solver cannot go on from time %g', reached(end)); end
    if numel(grid) == 2, solved = solved([1, end], :); end
  end
end"""

_RATES, _SLOPES = "rates(time, state)", "rate_slopes(rates, time, state, absolute)"
SOLVE_ON_GRID = _SOLVE_ON_GRID.format(equations=f"@(state, time) {_RATES}", options="")

SOLVE_ON_GRID_WITH_JUMPS = (
    _SOLVE_ON_GRID.format(
        equations=f"{{@(state, time) {_RATES}, @(state, time) {_SLOPES}}}",
        options=f", 'Jacobian', @(time, state) {_SLOPES}",
    )
    + """

% The Jacobian, taken just beside the state. The solver's own would span a jump, and could push a species that rests
% at a threshold over it.
function result = rate_slopes(rates, time, state, absolute)
  steps = max(1e-8*abs(state), 1e3*absolute);
  result = zeros(numel(state));
  for row = 1:numel(state)
    step = zeros(numel(state), 1);
    step(row) = steps(row);
    result(:, row) = (rates(time, state + 2*step) - rates(time, state + step))/steps(row);
  end
end"""
)

EVENTS = """% The state at each time, after the events of that instant. A trigger changes only where a gap, the
% difference of two sides that it compares, changes its sign. The solver stops there, at each switch, and when an
% event is due. Times within a factor same_instant() are one instant.
function states = solve_with_events(times, state, parameters, absolute, longest)
  [table, species] = event_table();
  agenda = struct('truths', ~[table.at_start]', 'horizon', times(end));
  agenda.table = table;
  agenda.pending = zeros(0, 2);  % a row for each: the event, and when it is due
  agenda.values = {};  % for each, the values from when it fired
  agenda.firings = cell(numel(table), 1);
  states = zeros(numel(times), numel(state));
  time = times(1);
  done = 0;
  signs = gap_signs(event_gaps(time*same_instant(), state, parameters));
  largest = 0;
  while true
    % Sides that cross are equal for an instant, whatever rounding made of them. Sides that jump are not.
    later = time*same_instant();
    met = event_gaps(later, state, parameters);
    met(gap_signs(met) == signs | abs(met) > 1e-6*largest) = NaN;
    [state, agenda] = settle_events(time, state, parameters, agenda, met);
    while done < numel(times) && times(done + 1) <= later
      done = done + 1;
      states(done, :) = state;
    end
    if done == numel(times), return; end
    [state, agenda] = settle_events(time, state, parameters, agenda, NaN);
    if ~all(isfinite(state)), error('a value is undefined or infinite at time %g', time); end
    if any(state(1:species)), absolute = min(absolute, 1e-12*max([abs(state(1:species)); 1e-20])); end
    gaps = @(time, state) event_gaps(max(time, later), state, parameters);
    signs = gap_signs(gaps(time, state));
    stops = [times(end); agenda.pending(:, 2); switches(state, parameters)];
    last = min(stops(stops > later));
    rates = @(t, state) derivatives(min(max(t, time + 1e-14*last), last - 1e-14*last), state, parameters);
    grid = [time + longest*[4.^(-12:-1), 1:100]'; times(done + 1:end); last];
    grid = unique(grid(grid > later & grid <= min(last, time + 100*longest)));
    grid = [time; grid([diff(grid) > 1e-14*grid(2:end); true])];
    [grid, solved, sizes] = solve_to_crossing(rates, gaps, signs, grid, state, absolute, longest);
    largest = max(largest, sizes);
    time = grid(end);
    state = solved(end, :)';
    while times(done + 1) < time/same_instant()
      done = done + 1;
      states(done, :) = solved(find(grid >= times(done), 1), :);
    end
  end
end

% The solution on the grid, which ends early where a gap first changes its sign. `sizes` are the gaps' largest.
function [grid, solved, sizes] = solve_to_crossing(rates, gaps, signs, grid, state, absolute, longest)
  [grid, solved, sizes, crossed] = solve_past_crossing(rates, gaps, signs, grid, state, absolute, longest);
  if ~crossed, return; end
  ends = grid(end - 1:end);
  pair = solved(end - 1:end, :);
  for pass = 1:4
    if diff(ends) < 1e-9*ends(2), break; end
    fine = linspace(ends(1), ends(2), 17)';
    [fine, near, ~, crossed] = solve_past_crossing(rates, gaps, signs, fine, pair(1, :)', absolute, longest);
    if ~crossed, break; end
    ends = fine(end - 1:end);
    pair = near(end - 1:end, :);
  end
  straight = @(time) pair(2, :) + (time - ends(2))/diff(ends)*(pair(2, :) - pair(1, :));
  early = ends(1);
  late = ends(2);
  while late - early > max(eps(late), 1e-18*ends(2))
    middle = (early + late)/2;
    if any(gap_signs(gaps(middle, straight(middle))) ~= signs), late = middle; else, early = middle; end
  end
  grid(end) = late;
  solved(end, :) = straight(min(late*same_instant(), ends(2)));
end

% One more variable adds up how far the gaps are on their other sides, so a crossing there and back between two
% points shows. Past an event the equations may have no solution, so that variable brings them to a halt, and a
% failure shortens the grid.
function [grid, solved, sizes, crossed] = solve_past_crossing(rates, gaps, signs, grid, state, absolute, longest)
  beyond = @(found) sum(min(max(-real(found).*signs.*(signs < 2), 0), 1));
  pace = @(state) min(max(2 - 1e4*state(end), 0), 1);
  extended = @(t, state) pace(state)*[rates(t, state(1:end - 1)); beyond(gaps(t, state(1:end - 1)))/longest];
  solved = [];
  while isempty(solved)
    try
      solved = solve_on_grid(extended, grid, [state; 0], [absolute + 0*state; 1e-9], longest, 3000);
    catch
      if grid(end) - grid(1) < 1e-9*max(grid(end), longest), error('the solver cannot go on from time %g', grid(1)); end
      half = (grid(1) + grid(end))/2;
      grid = [grid(grid < half/same_instant()); half];
    end
  end
  sizes = abs(gaps(grid(1), state));
  for row = 2:numel(grid)
    found = gaps(grid(row), solved(row, 1:end - 1));
    sizes = max(sizes, abs(found));
    crossed = any(gap_signs(found) ~= signs) || solved(row, end) > 1e-7;
    if crossed, break; end
  end
  grid = grid(1:row);
  solved = solved(1:row, 1:end - 1);
end

% The state after all that is due, as SBML defines it. A gap counts as zero while it has its value in `met`.
function [state, agenda] = settle_events(time, state, parameters, agenda, met)
  while true
    gaps = event_gaps(time*same_instant(), state, parameters);
    gaps(gaps == met) = 0;
    earlier = agenda.truths;
    agenda.truths = event_triggers(gaps) ~= 0;
    for index = find(agenda.truths & ~earlier)'
      agenda = fire_event(index, time, state, parameters, agenda);
    end
    holds = agenda.truths | [agenda.table.persists]';
    kept = holds(agenda.pending(:, 1));
    agenda.pending = agenda.pending(kept, :);
    agenda.values = agenda.values(kept);
    due = find(agenda.pending(:, 2) <= time*same_instant());
    if isempty(due), return; end
    ranks = max(event_priorities(time, state, parameters), -Inf);
    order = sortrows([-ranks(agenda.pending(due, 1)), agenda.pending(due, 1), due]);
    event = agenda.table(order(1, 2));
    values = agenda.values{order(1, 3)};
    if ~event.values_from_trigger, values = event_values(time, state, parameters); end
    state(event.targets) = values(event.values);
    agenda.pending(order(1, 3), :) = [];
    agenda.values(order(1, 3)) = [];
  end
end

function agenda = fire_event(index, time, state, parameters, agenda)
  name = agenda.table(index).name;
  firings = [agenda.firings{index}, time];
  agenda.firings{index} = firings;
  most = 100 + 900*any(firings(1:end - 1) == time);  % more in one instant than in next to no time
  if numel(firings) > most && time - firings(end - most) <= 1e-7*agenda.horizon
    error('the event %s fires without end at time %g', name, time);
  end
  waits = diff(firings(max(end - 4, 1):end));
  if numel(waits) == 4 && all(diff(waits) < 0) && waits(4) > 0 && waits(4) < 1e-4*(time - firings(1))
    limit = time + waits(4)^2/(waits(3) - waits(4));  % if the waits go on shrinking in this ratio
    if limit < min(agenda.horizon, 1.001*time)
      error('the event %s fires ever faster, without end, at time %g', name, time);
    end
  end
  delays = event_delays(time, state, parameters);
  if ~(delays(index) >= 0), error('the event %s has a negative or undefined delay at time %g', name, time); end
  agenda.pending(end + 1, :) = [index, time + delays(index)];
  agenda.values{end + 1} = event_values(time, state, parameters);
end

function result = gap_signs(gaps)  % 2 for an undefined one
  result = sign(real(gaps));
  result(isnan(gaps) | imag(gaps) ~= 0) = 2;
end

function result = same_instant()
  result = 1 + 1e-12;
end"""

PIECEWISE = """function result = piecewise(varargin)  % value, condition, ..., otherwise
  result = NaN;
  if mod(nargin, 2), result = varargin{nargin}; end
  for row = 2:2:nargin
    if varargin{row} ~= 0, result = varargin{row - 1}; return; end
  end
end"""
