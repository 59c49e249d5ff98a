"""The order of simultaneous events. We run those with no priority in the model's order, but SBML leaves it open, and
libRoadRunner draws lots. So an export gives them priorities, which go again when it is read.
"""

from collections import Counter
from collections.abc import Container
from dataclasses import replace
from fractions import Fraction

from lumpwise_dsl.expr.graph import is_number, number
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.dependencies import Dependencies
from lumpwise_dsl.model.traversal import formulas_of

# No priority counts as 0, so beside events that have one, ours must stay close to that.
_SMALL_STEP = Fraction(1, 10**12)


def with_priorities(model: Model) -> Model:
    """Every event has a priority, unless their order cannot matter."""
    events = model.events
    if all(event.priority for event in events) or not _order_matters(model):
        return model
    step, last = Fraction(1), len(events)
    if any(event.priority for event in events):
        zeros = (
            index for index, event in enumerate(events) if event.priority and is_number(event.priority, 0)
        )
        step, last = _SMALL_STEP, next(zeros, last)
    ordered = (e._replace(priority=e.priority or number((last - i) * step)) for i, e in enumerate(events))
    return replace(model, events=tuple(ordered))


def without_priorities(model: Model, added: Container[int]) -> Model:
    """Undo `with_priorities`, which gave them to the events with these indices. Ones that were edited stay."""
    events = (e._replace(priority=None) if index in added else e for index, e in enumerate(model.events))
    plain = replace(model, events=tuple(events))
    return plain if with_priorities(plain).events == model.events else model


def _order_matters(model: Model) -> bool:
    """Whether one event assigns what another reads or assigns."""
    dependencies = Dependencies({d.name: d.value for d in model.definitions}, model.functions)
    users: Counter[str] = Counter()
    for event in model.events:
        read = {each.text for each in dependencies.reached(formulas_of(event)) if each.kind == "name"}
        users.update(read | {target for target, _ in event.assignments})
    return any(users[target] > 1 for target in model.assigned_names())
