"""SBML's events, where they assign a concentration that the model follows as an amount.

The amount is the new concentration times the size that the compartment has just before the event takes effect.
"""

from collections.abc import Container, Mapping

from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, name
from lumpwise_dsl.formats.sbml.declarations import Declarations
from lumpwise_dsl.formats.sbml.elements import Element
from lumpwise_dsl.model import Event, Parameter
from lumpwise_dsl.model.dependencies import Dependencies, Mention, depends_on


def events_on_amounts(
    found: Declarations, amounts: Mapping[str, str], dependencies: Dependencies, varying: Container[Mention]
) -> tuple[list[tuple[Event, Element]], list[Parameter]]:
    """The events with their places, and the parameters that they need. `amounts` names each such amount."""
    volumes = {key: name(found.quantities[key].compartment) for key in amounts}
    events: list[tuple[Event, Element]] = []
    stores: list[Parameter] = []
    for event, place in found.events:
        sizes = [volumes[target] for target, _ in event.assignments if target in amounts]
        if sizes and event.values_from_trigger:
            others = {
                name(key) for other, at in found.events if at is not place for key, _ in other.assignments
            }
            if event.delay is not None or not others.isdisjoint(dependencies.reached(sizes)):
                storing, event = _in_two_steps(event, place, found, varying)
                events += [(storing, place)] if storing.assignments else []
                stores += [Parameter(store, ZERO) for store, _ in storing.assignments]
        assignments = tuple(
            (amounts[target], value * volumes[target]) if target in amounts else (target, value)
            for target, value in event.assignments
        )
        events.append((event._replace(assignments=assignments), place))
    return events, stores


def _in_two_steps(
    event: Event, place: Element, found: Declarations, varying: Container[Mention]
) -> tuple[Event, Event]:
    """The values are those of the trigger's time, but the size is that of a later one. So one event stores the
    values, and a second, due together with it, assigns them.
    """
    stored: dict[str, Expr] = {}
    assignments: list[tuple[str, Expr]] = []
    for target, value in event.assignments:
        if depends_on(value, varying):
            store = found.new_name(f"{target}_next", place)
            stored[store], value = value, name(store)
        assignments.append((target, value))
    storing = event._replace(
        assignments=tuple(stored.items()),
        priority=event.priority and event.priority + ONE,
        name="",
        note="keeps the values for the next event",
    )
    return storing, event._replace(assignments=tuple(assignments), values_from_trigger=False)
