"""A model as a numerical initial value problem, cut to what the wanted expressions depend on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lumpwise.simulation.program import Array, Program, Translations
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.expr.graph import ZERO, Expr, call, name, names_in
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.model import Event, Model
from lumpwise_dsl.model.coverage import ODE_PARTS, require_handled
from lumpwise_dsl.model.dependencies import Dependencies, named_values
from lumpwise_dsl.model.doubles import rounded_quotients, with_quotients_rounded
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.inliner import Inliner, callable_functions, formulas, full_inliner, initial_values

_NAMED_AT_MOST = 20


@dataclass(frozen=True)
class System:
    """A state holds the `variables`: first the species that have `derivatives`, then what is held between events.

    All expressions are in variables, `constants` and time. `starts` computes the first state from the inputs, and
    `initial` is that state at their declared values. `events` go by their place in the model.
    """

    species: tuple[str, ...]
    variables: tuple[str, ...]
    derivatives: tuple[Expr, ...]
    outputs: tuple[Expr, ...]
    events: Mapping[int, Event]
    constants: Mapping[str, float]
    inputs: Mapping[str, float]
    starts: Program
    initial: Array
    shared: Translations | None = None

    def program(
        self, expressions: Sequence[Expr], slack: Mapping[str, float] | None = None, split: bool = False
    ) -> Program:
        return Program(expressions, self.variables, self.constants, slack, split, self.shared)


def build_system(model: Model, wanted: Iterable[Expr], inputs: Sequence[str] = ()) -> System:
    """`inputs` are free parameters. Raises ModelError when a parameter that matters has no value."""
    require_handled(model, ODE_PARTS | {"events"}, "the simulator", "unsupported-construct")
    model = with_quotients_rounded(model)
    inline = full_inliner(model)
    outputs = [inline(rounded_quotients(expr)) for expr in wanted]
    assigned = model.assigned_names()
    resets = {p.name: p.value for p in model.parameters if p.name in assigned}
    rates = derivatives(model) | dict.fromkeys(resets, ZERO)
    events = dict(enumerate(model.events))

    rates, events = _reached(rates, events, outputs, model)
    rates = {key: inline(rate) for key, rate in rates.items()}
    events = {place: _inlined(event, inline) for place, event in events.items()}
    # Written out, a function may no longer hold all of its arguments.
    rates, events = _reached(rates, events, outputs, Model())

    start_formulas = {key: value for key, value in resets.items() if value and names_in(value)}
    at_start = Inliner(formulas(model) | start_formulas, callable_functions(model))
    initials = initial_values(model)
    starts = {key: at_start(initials.get(key, name(key))) for key in rates}
    parts = (part for event in events.values() for part in _parts(event))
    used = set(names_in(*outputs, *rates.values(), *parts)) - rates.keys()
    constants = _parameter_values(model, used.union(names_in(*starts.values())), inline)

    given = {key: constants[key] for key in inputs if key in constants}
    moving = [key for key, rate in rates.items() if rate is not ZERO]
    variables = tuple(dict.fromkeys([*moving, *rates, *(key for key in given if key in used)]))
    program = Program([starts.get(key, name(key)) for key in variables], list(given), constants)
    return System(
        species=tuple(key for key in rates if key in initials),
        variables=variables,
        derivatives=tuple(rates[key] for key in moving),
        outputs=tuple(outputs),
        events=events,
        constants=constants,
        inputs=given,
        starts=program,
        initial=program(0.0, np.array(list(given.values()))),
    )


def negligible_amounts(system: System, until: float) -> Array:
    """For each species with a derivative, the size below which its error is judged absolutely.

    It follows the initial values, so that a model in moles is solved as well as one in molecules.
    """
    species = set(system.species)
    sizes = np.nan_to_num(np.abs(system.initial), posinf=0.0)
    known = sizes[[key in species for key in system.variables]]
    if not known.any():
        doses = [
            value for each in system.events.values() for key, value in each.assignments if key in species
        ]
        known = np.abs(system.program([*system.derivatives, *doses])(0.0, system.initial))
        known[: len(system.derivatives)] *= until
    known = known[(known > 0) & (known < np.inf)]
    typical = min(1.0, float(np.median(known))) if len(known) else 1.0
    sizes = sizes[: len(system.derivatives)]
    amounts = np.where(sizes > 0, sizes, np.min(known, initial=typical))
    return np.asarray(1e-4 * np.clip(amounts, 1e-9 * typical, typical))


def _reached(
    rates: dict[str, Expr], events: dict[int, Event], outputs: list[Expr], model: Model
) -> tuple[dict[str, Expr], dict[int, Event]]:
    """The rates and assignments that the outputs depend on, through the formulas and functions of `model`."""
    causes: dict[str, list[Expr]] = {}
    for event in events.values():
        for target, value in event.assignments:
            causes.setdefault(target, [rates[target]]).extend(
                _parts(event._replace(assignments=((target, value),)))
            )
    changes = rates | {target: call("and", parts) for target, parts in causes.items()}
    reached = Dependencies(named_values(model) | changes, model.functions).reached(outputs)
    names = {each.text for each in reached if each.kind == "name"}
    kept = {
        place: event._replace(assignments=assignments)
        for place, event in events.items()
        if (assignments := tuple(each for each in event.assignments if each[0] in names))
    }
    return {key: rate for key, rate in rates.items() if key in names}, kept


def _parts(event: Event) -> list[Expr]:
    parts = (event.trigger, event.delay, event.priority, *(value for _, value in event.assignments))
    return [part for part in parts if part is not None]


def _inlined(event: Event, inline: Inliner) -> Event:
    return event._replace(
        trigger=inline(event.trigger),
        assignments=tuple((target, inline(value)) for target, value in event.assignments),
        delay=event.delay and inline(event.delay),
        priority=event.priority and inline(event.priority),
    )


def _parameter_values(model: Model, used: set[str], inline: Inliner) -> dict[str, float]:
    declared = {p.name: p.value for p in model.parameters} | {c.name: c.size for c in model.compartments}
    missing = [key for key, value in declared.items() if key in used and value is None]
    if missing:
        listed = ", ".join(format_name(key) for key in missing[:_NAMED_AT_MOST])
        if len(missing) > _NAMED_AT_MOST:
            listed += f" and {len(missing) - _NAMED_AT_MOST:,} more"
        keyword = "compartment" if any(c.name == missing[0] for c in model.compartments) else "parameter"
        raise model_error(
            "missing-value",
            f"a simulation needs {'values' if len(missing) > 1 else 'a value'} for {listed}",
            f"declare it with a number, as in `{keyword} {format_name(missing[0])} = 1`",
            ("name", missing[0]),
        )
    known = {key: inline(value) for key, value in declared.items() if key in used and value is not None}
    return dict(zip(known, Program(list(known.values()), (), {})(0.0, np.empty(0)).tolist(), strict=True))
