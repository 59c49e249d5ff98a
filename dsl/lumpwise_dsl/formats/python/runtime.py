"""The code in an exported Python script that is the same for every model."""

SIMULATE = '''def simulate(until, steps=200, parameters=None):
    """The times, and each variable and observable by name. `parameters` replaces some of PARAMETERS."""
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
    return times, {**dict(zip(SPECIES + ASSIGNED, states.T)), **dict(zip(OBSERVABLES, np.transpose(observed)))}


def absolute_tolerance(state):
    return 1e-12 * np.clip(min(np.abs(state[state != 0]), default=1.0), 1e-20, 1.0)


def solver_steps(begin, state, end, parameters, absolute, longest):
    """The solver after each of its steps from `begin` to `end`."""
    undefined = 1e100  # LSODA would accept NaN, but an absurd rate makes it try a shorter step

    def rates(time, state):
        time = np.clip(time, begin + 1e-14 * end, end - 1e-14 * end)
        change = derivatives(time, state, parameters)
        if not np.isfinite(change).all():  # rounding may leave a species below 0, where x**2.5 is undefined
            change = derivatives(time, np.where((state < 0) & (state > -1e6 * absolute), 0, state), parameters)
        return np.where(np.isfinite(change), change, undefined)

    if not np.isfinite(state).all():
        raise RuntimeError(f"a value is undefined or infinite at time {begin:g}")
    solver, stalled = LSODA(rates, begin, state, end, max_step=longest, rtol=1e-9, atol=absolute), 0
    while solver.status == "running":
        before = solver.t
        if undefined in rates(before, solver.y):
            raise RuntimeError(f"a rate is undefined or infinite at time {before:g}")
        failure = solver.step()
        stalled = stalled + 1 if solver.t - before <= 1e-12 * before else 0
        if failure or stalled > 500 or not np.isfinite(solver.y).all():
            raise RuntimeError(f"the solver cannot go on from time {before:g}")
        yield solver'''

SOLVE = '''def solve(times, parameters):
    """The state at each time. The solver starts afresh at each switch, so that it steps over no pulse."""
    state = np.array(initial_state(parameters), dtype=float)
    absolute, longest = absolute_tolerance(state), times[-1] / max(len(times), 1000)
    edges = np.sort([0.0, times[-1], *(time for time in switches(parameters) if 0 < time < times[-1])])
    edges = [*edges[:-1][np.diff(edges) > 1e-12 * edges[1:]], times[-1]]
    states = [state]
    for begin, end in zip(edges, edges[1:]):
        for solver in solver_steps(begin, state, end, parameters, absolute, longest):
            passed = times[len(states) : np.searchsorted(times, solver.t, side="right")]
            states += list(solver.dense_output()(passed).T) if len(passed) else []
        state = solver.y
    return np.array(states)'''

SOLVE_WITH_EVENTS = '''def solve(times, parameters):
    """The state at each time, after the events of that instant.

    A trigger changes only where a gap, the difference of two sides that it compares, changes its sign. The solver
    stops there, at each switch, and when an event is due. Times within a factor INSTANT are one instant.
    """
    time, state = np.float64(0), np.array(initial_state(parameters), dtype=float)
    absolute, longest = absolute_tolerance(state), times[-1] / max(len(times), 1000)
    agenda, states = Agenda(parameters, times[-1]), []

    def gaps(moment, state):
        return np.array(event_gaps(max(moment, time * INSTANT), state, parameters), dtype=float)

    def changed(found):
        return (np.sign(found) != signs) & ~(np.isnan(found) & np.isnan(signs))

    signs, largest = np.sign(gaps(time, state)), 0.0
    while True:
        # Sides that cross are equal for an instant, whatever rounding made of them. Sides that jump are not.
        found = gaps(time, state)
        met = changed(found) & (np.abs(found) <= 1e-6 * largest)
        state = agenda.settle(time, state, np.where(met, found, np.nan))
        states += [state] * (np.searchsorted(times, time * INSTANT, side="right") - len(states))
        if len(states) == len(times):
            return np.array(states)
        state = agenda.settle(time, state, np.nan)
        signs, largest = np.sign(gaps(time, state)), np.fmax(largest, np.abs(gaps(time, state)))
        absolute = min(absolute, absolute_tolerance(np.abs(state[: len(SPECIES)]).max(initial=0, keepdims=True)))
        stops = [times[-1], *(due for _, due, _ in agenda.pending), *switches(state, parameters)]
        end = min(stop for stop in stops if stop > time * INSTANT)
        for solver in solver_steps(time, state, end, parameters, absolute, longest):
            early, late, state, curve = solver.t_old, solver.t, solver.y, solver.dense_output()
            found = gaps(late, state)
            largest = np.fmax(largest, np.abs(found))
            if crossed := changed(found).any():
                for _ in range(60):
                    middle = (early + late) / 2
                    early, late = (early, middle) if changed(gaps(middle, curve(middle))).any() else (middle, late)
                state = curve(late * INSTANT) if late * INSTANT < solver.t else state
            states += [curve(each) for each in times[len(states) : np.searchsorted(times, late / INSTANT)]]
            if crossed:
                break
        time = np.float64(late)


class Agenda:
    """Fires events and carries them out, as SBML defines it."""

    def __init__(self, parameters, until):
        self.parameters, self.until = parameters, until
        self.truths = [not event.at_start for event in EVENTS]
        self.pending = []  # the event's index, when it is due, and the values from when it fired
        self.firings = [[] for _ in EVENTS]

    def settle(self, time, state, met):
        """The state after all that is due. A gap counts as zero while it has its value in `met`."""
        while True:
            gaps = np.array(event_gaps(time * INSTANT, state, self.parameters), dtype=float)
            earlier, self.truths = self.truths, event_triggers(np.where(gaps == met, 0, gaps))
            for index, event in enumerate(EVENTS):
                if self.truths[index] and not earlier[index]:
                    self.fire(index, time, state)
                elif not (self.truths[index] or event.persistent):
                    self.pending = [entry for entry in self.pending if entry[0] != index]
            ranks = np.fmax(event_priorities(time, state, self.parameters), -np.inf)
            order = [(-ranks[i], i, at) for at, (i, due, _) in enumerate(self.pending) if due <= time * INSTANT]
            if not order:
                return state
            index, _, values = self.pending.pop(min(order)[2])
            event, state = EVENTS[index], state.copy()
            values = values if event.values_from_trigger else event_values(time, state, self.parameters)
            state[event.targets] = [values[place] for place in event.values]

    def fire(self, index, time, state):
        name, firings = EVENTS[index].name, self.firings[index]
        most = 1000 if time in firings[-1:] else 100  # in one instant, or in next to no time
        firings.append(time)
        if len(firings) > most and time - firings[-most - 1] <= 1e-7 * self.until:
            raise RuntimeError(f"the event {name} fires without end at time {time:g}")
        waits = np.diff(firings[-5:])
        if len(waits) == 4 and (np.diff(waits) < 0).all() and 0 < waits[3] < 1e-4 * (time - firings[0]):
            limit = time + waits[3] ** 2 / (waits[2] - waits[3])  # if the waits go on shrinking in this ratio
            if limit < min(self.until, 1.001 * time):
                raise RuntimeError(f"the event {name} fires ever faster, without end, at time {time:g}")
        delay = event_delays(time, state, self.parameters)[index]
        if not delay >= 0:
            raise RuntimeError(f"the event {name} has a negative or undefined delay at time {time:g}")
        self.pending.append((index, time + delay, event_values(time, state, self.parameters)))'''

EVENT_TYPE = """INSTANT = 1 + 1e-12
# `targets` are places in the state, and `values` places in the result of `event_values`.
Event = namedtuple("Event", "name targets values at_start persistent values_from_trigger")"""

MAIN = """def main(until="10", steps="200"):
    try:
        times, values = simulate(float(until), int(steps))
    except (ValueError, RuntimeError) as error:
        sys.exit(f"error: {error}")
    print("time", *values, sep=",")
    for row in zip(times, *values.values()):
        print(*row, sep=",")


if __name__ == "__main__":
    main(*sys.argv[1:3])"""
