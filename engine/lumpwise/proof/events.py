"""Events as maps of the state.

An event that takes its values when it fires may apply them to another state: after a delay, or after another event
of the same instant. It is then `delayed`, a map of two states. Any other event is a map of one.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Terms
from lumpwise_dsl.expr.builtins import COMPARISONS, CONNECTIVES
from lumpwise_dsl.expr.exact import exact_value
from lumpwise_dsl.expr.graph import TIME, ZERO, Expr, Rational, add, call, name
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.model import Event, Model
from lumpwise_dsl.model.dependencies import Dependencies

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


class Jump(NamedTuple):
    """An event in the engine's terms. `timing` has its trigger, and its delay and priority where it has them."""

    timing: dict[str, Terms]
    values: dict[str, Terms]
    delayed: bool


def jump_of(event: Event, delayed: bool, normalize: Normalizer) -> Jump:
    timing = {"trigger": balanced(event.trigger), "delay": event.delay, "priority": event.priority}
    return Jump(
        {part: normalize(value) for part, value in timing.items() if value is not None},
        {target: normalize(value) for target, value in event.assignments},
        delayed,
    )


def balanced(trigger: Expr) -> Expr:
    """The same condition, with `a - b > 0` for `a > b`: it needs only the difference."""

    def rewrite(node: Expr, args: list[Expr]) -> Expr:
        if node.kind == "call" and node.text in CONNECTIVES:
            return call(node.text, args)
        if node.kind == "call" and node.text in COMPARISONS:
            return call(node.text, (node.args[0] - node.args[1], ZERO))
        return call("!=", (node, ZERO))

    return fold(trigger, rewrite)


def delayed_events(model: Model) -> list[bool]:
    """For each event, whether the values that it took may be out of date when it takes effect."""
    events = model.events
    if not any(event.values_from_trigger for event in events):
        return [False] * len(events)
    dependencies = Dependencies({d.name: d.value for d in model.definitions}, model.functions)
    changing = {s.name for s in model.species} | model.assigned_names()
    times = list(map(_effect_times, events))
    targets = [{target for target, _ in event.assignments} for event in events]

    def read_by(roots: Iterable[Expr]) -> set[str]:
        """Time is the empty name."""
        reached = dependencies.reached(roots)
        return {
            each.text for each in reached if each is TIME or (each.kind == "name" and each.text in changing)
        }

    def is_delayed(index: int, event: Event) -> bool:
        read = read_by(value for _, value in event.assignments)
        if not event.values_from_trigger or not read or event.delay is not None:
            return event.values_from_trigger and bool(read)
        own = times[index]
        written = {
            target
            for other, when in enumerate(times)
            if other != index and (own is None or when is None or own & when)
            for target in targets[other]
        }
        # Others may switch its trigger off and on while it waits, so that it follows itself.
        if written & read_by([event.trigger]):
            written |= targets[index]
        return bool(written & read)

    return [is_delayed(index, event) for index, event in enumerate(events)]


def evaluating_at_effect(model: Model) -> Model:
    """The same model, in which only the events that need it take their values when they fire."""
    pairs = zip(model.events, delayed_events(model), strict=True)
    return replace(
        model, events=tuple(event._replace(values_from_trigger=delayed) for event, delayed in pairs)
    )


def event_words(events: Sequence[Event], index: int) -> str:
    return f"the event `{events[index].name}`" if events[index].name else f"event {index + 1}"


def _effect_times(event: Event) -> set[Rational] | None:
    """None unless the trigger only compares time with numbers, and the delay is one."""
    try:
        delay = 0 if event.delay is None else exact_value(event.delay)
        rises = fold(event.trigger, _rises)
    except ZeroDivisionError:
        return None
    return None if delay is None or rises is None else {max(time, 0) + max(delay, 0) for time in rises}


def _rises(node: Expr, args: list[set[Rational] | None]) -> set[Rational] | None:
    """The times at which a condition may turn true."""
    if node.kind == "call" and node.text in ("and", "or"):
        known = [times for times in args if times is not None]
        return set().union(*known) if len(known) == len(args) else None
    if node.kind != "call" or node.text not in COMPARISONS or TIME not in node.args:
        return None
    is_left = node.args[0] is TIME
    bound = exact_value(node.args[is_left])
    relation = node.text if is_left else _MIRRORED.get(node.text, node.text)
    if bound is None:
        return None
    return {0} if relation in ("<", "<=") else {0, bound} if relation == "!=" else {bound}


def inputs_behind(
    jumps: Sequence[Jump], labels: Mapping[int, str], normalize: Normalizer
) -> dict[str, list[Terms]]:
    """For each input, all that decides its course. `labels` names the inputs' atoms in `jumps`."""
    direct: dict[str, list[Terms]] = {label: [] for label in labels.values()}
    for jump in jumps:
        for target in direct.keys() & jump.values.keys():
            direct[target] += [*jump.timing.values(), jump.values[target]]
    uses = {
        key: add(name(labels[atom]) for atom in normalize.algebra.atoms_in(parts) if atom in labels)
        for key, parts in direct.items()
    }
    dependencies = Dependencies(uses)
    return {
        key: [part for each in dependencies.reached([name(key)]) for part in direct[each.text]]
        for key in direct
    }
