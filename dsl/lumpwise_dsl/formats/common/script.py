"""A model as straight-line code, ready to be written in a programming language."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.expr.graph import ONE, TIME, ZERO, Expr, call, name, names_in, substitute
from lumpwise_dsl.expr.switches import switching_times
from lumpwise_dsl.expr.walks import walk
from lumpwise_dsl.formats.common.comments import head_lines
from lumpwise_dsl.formats.common.names import Namer, NameRules, rename_model
from lumpwise_dsl.formats.common.subexpressions import Splitter
from lumpwise_dsl.formats.common.triggers import over_gaps
from lumpwise_dsl.model import Event, Function, Model, Parameter, Reaction, Side, Species
from lumpwise_dsl.model.dependencies import Dependencies
from lumpwise_dsl.model.dynamics import compartments_of, derivatives, flux
from lumpwise_dsl.model.inliner import Inliner, callable_functions, full_inliner, initial_values
from lumpwise_dsl.model.traversal import all_formulas, formulas_of

# MATLAB allows 32 levels of brackets, and Python's compiler recurses on long expressions.
_MOST_SIZE, _MOST_DEPTH = 1_000, 12


class Step(NamedTuple):
    name: str
    value: Expr
    note: str = ""


class Block(NamedTuple):
    """Code that takes the `parameters` and `variables` that it names, does the `steps`, and gives `results`."""

    parameters: list[str]
    variables: list[str]
    steps: list[Step]
    results: list[Expr]


class Routine(NamedTuple):
    """One function of the script. With `labels` it gives a list, which they name; with None, a single value.

    Its variables are in the argument called `vector`.
    """

    signature: str
    block: Block
    labels: list[str] | None
    note: str = ""
    vector: str = "state"


class ScriptEvent(NamedTuple):
    """`values` are the places of its right-hand sides among those of all events. Places count from 0."""

    label: str
    event: Event
    targets: list[int]
    values: range


class Script(NamedTuple):
    """`parameters` are those with no formula, compartments included. `functions` need only their arguments.

    The state is the `species`, then the parameters that events have `assigned`. The results of `initial` and
    `derivatives` follow it, and those of `observables` follow `observed`. Those of `switches` are the times at which
    a rate or a trigger may jump, until an event changes them.
    """

    head: list[str]
    species: tuple[Species, ...]
    assigned: list[str]
    parameters: list[Parameter]
    observed: list[str]
    functions: list[tuple[Function, Block]]
    initial: Block
    derivatives: Block
    observables: Block
    switches: Block
    events: list[ScriptEvent]
    gaps: list[str]
    event_routines: list[Routine]
    namer: Namer

    def places(self) -> dict[str, int]:
        """Where each variable is in its vector, counted from 0."""
        return {key: place for vector in (self.state(), self.gaps) for place, key in enumerate(vector)}

    def state(self) -> list[str]:
        return [*(each.name for each in self.species), *self.assigned]

    def routines(self) -> list[Routine]:
        switches = "switches(state, parameters)" if self.events else "switches(parameters)"
        return [
            Routine("initial_state(parameters)", self.initial, self.state()),
            Routine("derivatives(time, state, parameters)", self.derivatives, self.state()),
            Routine("observables(time, state, parameters)", self.observables, self.observed),
            Routine(switches, self.switches, [""] * len(self.switches.results)),
            *self.event_routines,
            *(
                Routine(f"{f.name}({', '.join(f.arguments)})", block, None, f.note)
                for f, block in self.functions
            ),
        ]

    def calls(self) -> set[str]:
        """Every function that the code calls."""
        values = [parameter.value for parameter in self.parameters if parameter.value]
        return calls_in([routine.block for routine in self.routines()], *values)


def calls_in(blocks: list[Block], *more: Expr) -> set[str]:
    roots = [root for block in blocks for root in (*(step.value for step in block.steps), *block.results)]
    return {node.text for node in walk([*roots, *more]) if node.kind == "call"}


def make_script(original: Model, rules: NameRules) -> Script:
    """`rules` must reserve the built-ins and shorthands, and every name that the language's own code uses."""
    if not (original.species or original.assigned_names()):
        raise model_error("cannot-export", "a model with no species has nothing to simulate")
    renaming = rename_model(_with_idle_sizes(original), rules)
    model, namer = renaming.model, renaming.namer
    closed = _closed_functions(model)
    inline = Inliner({}, {key: f for key, f in callable_functions(model).items() if key not in closed})

    constants = [Parameter(*constant) for constant in (*model.compartments, *model.parameters)]
    free, formulas = _free_and_formulas(constants, Inliner({}, callable_functions(model)), namer)
    formulas |= {d.name: Step(d.name, inline(d.value), d.note) for d in model.definitions}
    targets = model.assigned_names()
    assigned = [p.name for p in model.parameters if p.name in targets]
    state = [*(s.name for s in model.species), *assigned]
    starts = {s.name: Step(s.name, inline(s.initial)) for s in model.species} | formulas
    formulas = {key: step for key, step in formulas.items() if key not in targets}
    block = partial(_block, namer, [p.name for p in free if p.name not in targets], state)

    homes = compartments_of(model)
    fluxes = [Step(r.name or namer.fresh(f"v{number}"), inline(flux(r, homes)), _scheme(r))
              for number, r in enumerate(model.reactions, 1)]  # fmt: skip
    by_name = (
        Reaction(r.reactants, r.products, name(v.name)) for r, v in zip(model.reactions, fluxes, strict=True)
    )
    changes = [inline(change) for change in derivatives(replace(model, reactions=tuple(by_name))).values()]
    changes += [ZERO] * len(assigned)

    at_zero = {TIME: ZERO}
    starts = {key: step._replace(value=substitute(step.value, {}, at_zero)) for key, step in starts.items()}
    labels = [o.name or (o.value.text if o.value.kind == "name" else namer.fresh(f"observable{number}"))
              for number, o in enumerate(model.observables, 1)]  # fmt: skip
    events = _placed(model.events, state)
    gaps, event_routines = _event_routines(model, events, partial(block, formulas), inline, namer)
    script = Script(
        head=head_lines(model, renaming.lines()),
        species=model.species,
        assigned=assigned,
        parameters=free,
        observed=labels,
        functions=[],
        initial=_initial_block(namer, [p.name for p in free], state, starts),
        derivatives=block(formulas | {step.name: step for step in fluxes}, changes, [v.name for v in fluxes]),
        observables=block(formulas, [inline(observable.value) for observable in model.observables]),
        switches=block(formulas, _switches(model)),
        events=events,
        gaps=gaps,
        event_routines=event_routines,
        namer=namer,
    )
    reached = Dependencies({}, closed.values()).reached(map(call, sorted(script.calls() & closed.keys())))
    called = [each.text for each in reached if each.text in closed]
    return script._replace(
        functions=[(closed[key], _block(namer, (), (), {}, [closed[key].body])) for key in called]
    )


def _initial_block(
    namer: Namer, parameters: Sequence[str], state: Sequence[str], starts: Mapping[str, Step]
) -> Block:
    """At the start, a variable stands for its initial value. One that others mention is computed once, by name."""
    values = {key: starts[key].value if key in starts else name(key) for key in state}
    reached = set(Dependencies({key: step.value for key, step in starts.items()}).reached(values.values()))
    results = [name(key) if name(key) in reached else value for key, value in values.items()]
    return _block(namer, parameters, (), starts, results)


def _placed(events: Iterable[Event], state: Sequence[str]) -> list[ScriptEvent]:
    places = {key: place for place, key in enumerate(state)}
    placed: list[ScriptEvent] = []
    for number, event in enumerate(events, 1):
        targets, first = (
            [places[key] for key, _ in event.assignments],
            placed[-1].values.stop if placed else 0,
        )
        placed.append(
            ScriptEvent(event.name or str(number), event, targets, range(first, first + len(targets)))
        )
    return placed


def _event_routines(
    model: Model,
    placed: Sequence[ScriptEvent],
    block: Callable[[Sequence[Expr]], Block],
    inline: Inliner,
    namer: Namer,
) -> tuple[list[str], list[Routine]]:
    """The names of the gaps, and the routines."""
    if not placed:
        return [], []

    def routine(title: str, results: Iterable[Expr], labels: list[str]) -> Routine:
        return Routine(f"event_{title}(time, state, parameters)", block(list(map(inline, results))), labels)

    written_out = _without_definitions(model)
    gaps, logic = over_gaps([written_out(e.trigger) for e in model.events], partial(namer.fresh, "gap"))
    labels = [f"event {each.label}" for each in placed]
    values = [
        (f"event {each.label}: {key}", value) for each in placed for key, value in each.event.assignments
    ]
    return list(gaps), [
        routine("gaps", gaps.values(), list(gaps)),
        Routine("event_triggers(gaps)", _block(namer, (), list(gaps), {}, logic), labels, vector="gaps"),
        routine("delays", (e.delay or ZERO for e in model.events), labels),
        routine("priorities", (e.priority or -call("inf") for e in model.events), labels),
        routine("values", (value for _, value in values), [label for label, _ in values]),
    ]


def _without_definitions(model: Model) -> Inliner:
    return Inliner({d.name: d.value for d in model.definitions}, callable_functions(model))


def _with_idle_sizes(model: Model) -> Model:
    """A flux needs a size even for a compartment that cancels from every derivative. Any will do."""
    if all(compartment.size for compartment in model.compartments):
        return model
    targets = model.assigned_names()
    roots = [
        *derivatives(model).values(),
        *initial_values(model).values(),
        *(o.value for o in model.observables),
        *(formula for event in model.events for formula in formulas_of(event)),
        *(p.value for p in model.parameters if p.value and p.name in targets),
    ]
    needed = set(names_in(*map(full_inliner(model), roots)))
    sized = (
        c if c.size or c.name in needed else c._replace(size=ONE, note="any size gives the same result")
        for c in model.compartments
    )
    return replace(model, compartments=tuple(sized))


def _switches(model: Model) -> list[Expr]:
    if TIME not in walk(all_formulas(model)):
        return []
    inline = _without_definitions(model)
    rates = {species: inline(rate) for species, rate in derivatives(model).items()}
    # No name has a line break.
    rates |= {f"\n{place}": inline(event.trigger) for place, event in enumerate(model.events)}
    return switching_times(rates, {} if model.events else initial_values(model))


def _free_and_formulas(
    constants: Iterable[Parameter], inline: Inliner, namer: Namer
) -> tuple[list[Parameter], dict[str, Step]]:
    """The constants that can be given another value, and the steps that compute the others."""
    free, formulas = [], {}
    for constant in constants:
        value = constant.value and inline(constant.value)
        if value is None or not names_in(_splitter(namer)(value)):
            free.append(constant._replace(value=value))
        else:
            formulas[constant.name] = Step(constant.name, value, constant.note)
    return free, formulas


def _block(
    namer: Namer,
    parameters: Sequence[str],
    variables: Sequence[str],
    formulas: Mapping[str, Step],
    results: Sequence[Expr],
    last: Sequence[str] = (),
) -> Block:
    """The code for `results`. Of the `formulas` that it needs, those in `last` come last, in that order."""
    reached = Dependencies({key: step.value for key, step in formulas.items()}).reached(results)
    needed = [each.text for each in reached if each.kind == "name"]
    inputs, late = set(needed) - formulas.keys(), set(needed).intersection(last)
    split = _splitter(namer)
    steps: list[Step] = []

    def shortened(value: Expr) -> Expr:
        value = split(value)
        steps.extend(Step(*part) for part in split.parts)
        split.parts.clear()
        return value

    early = [key for key in needed if key in formulas and key not in late]
    for key in early + [key for key in last if key in late]:
        steps.append(formulas[key]._replace(value=shortened(formulas[key].value)))
    ends = [shortened(result) for result in results]
    return Block([p for p in parameters if p in inputs], [v for v in variables if v in inputs], steps, ends)


def _splitter(namer: Namer) -> Splitter:
    return Splitter(partial(namer.fresh, "part"), _MOST_SIZE, _MOST_DEPTH)


def _closed_functions(model: Model) -> dict[str, Function]:
    """The functions that depend on their arguments alone. The others are written out where they are used."""
    functions = callable_functions(model)
    dependencies = Dependencies({}, functions.values())
    outside = [used for uses in dependencies.graph.values() for used in uses if used.kind != "call"]
    unfit = dependencies.dependents(outside)
    return {key: function for key, function in functions.items() if call(key) not in unfit}


def _scheme(reaction: Reaction) -> str:
    def written(side: Side) -> str:
        return " + ".join(str(count * name(species)) for species, count in side)

    arrow = "<->" if reaction.reversible or reaction.backward is not None else "->"
    scheme = f"{written(reaction.reactants)} {arrow} {written(reaction.products)}".strip()
    return f"{scheme}: {reaction.note}" if reaction.note else scheme
